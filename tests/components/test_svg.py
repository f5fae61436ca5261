from xml.etree import ElementTree

from components.shared.svg import plot


def test_a_band_a_line_points_and_a_level_are_placed_over_dates():
    dates, line = ["2021-01-01", "2021-01-11"], {"color": "blue", "width": 2}
    figure = {
        "data": [
            {"x": dates, "y": [0, 10], "mode": "none"},
            {"x": dates, "y": [20, 50], "mode": "none", "fill": "tonexty", "fillcolor": "pink"},
            {"x": dates, "y": [10, 30], "mode": "lines", "line": line, "name": "<script>"},
            {"x": ["2021-01-06"], "y": [25], "mode": "markers"}
            | {"marker": {"color": "red", "size": 4}},
        ],
        "layout": {
            "xaxis": {"type": "date", "range": dates},
            "yaxis": {"range": [0, 100]},
            "annotations": [
                {"text": words, "xref": "paper", "x": 0, "y": 9, "font": {"color": "red"}}
                | {"xanchor": "left", "yanchor": "top"}
                for words in ("<b>Deaths</b>", "<b>Cost</b>  &#36;")
            ],
            "shapes": [{"xref": "paper", "x0": 0, "x1": 1, "y0": 40, "y1": 40, "line": line}],
        },
    }
    root = ElementTree.fromstring(f"<svg>{plot(figure, 0, 0, 200, 100)}</svg>")
    assert (
        root.find(".//path[@fill='pink']").get("d") == "M0.0 80.0L200.0 50.0L200.0 90.0L0.0 100.0Z"
    )
    assert [path.get("d") for path in root.findall(".//path[@stroke='blue']")] == [
        "M0.0 90.0L200.0 70.0",
        "M0.0 60.0L200.0 60.0",
    ]
    assert root.find(".//circle").attrib == {"cx": "100.0", "cy": "75.0", "r": "1.6"}
    assert {"2 Jan", "100", "<script>", "Deaths", "Cost, $"} <= {*root.itertext()}
