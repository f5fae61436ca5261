// A Plotly figure that holds still during a drag, with its table and exports.
import { axisNames, purge } from "../adapter.js";
import { useStore } from "../store/state.js";
import { edit, send } from "../store/steps.js";
import { Marks } from "../widgets/job.js";
import { register } from "../widgets/render.js";
import { enlarged, unmarked } from "./figure.js";
import { saveImage, saveSlide } from "./image.js";
import { Painter } from "./painter.js";
import { editFor, Picker } from "./picker.js";
import { Readout } from "./readout.js";
import { DataTable, tabulated } from "./table.js";

const { createElement: h, useState, useEffect, useLayoutEffect, useMemo, useRef } = React;
const PRESENTING_SCALE = 1.4;

function listen(plot, latest, setZoom) {
  plot.on("plotly_relayout", (changes) => {
    const moved = Object.keys(changes).filter((key) => key.includes(".range"));
    const ranges = moved.map((key) => key.split(".")[0]).map((n) => [n, plot.layout[n].range]);
    if (ranges.length) setZoom((zoom) => ({ ...zoom, ...Object.fromEntries(ranges) }));
  });
  const announce = (detail) => plot.dispatchEvent(new CustomEvent("readout", { detail }));
  plot.on("plotly_hover", ({ points }) => announce(points));
  plot.on("plotly_unhover", () => announce(null));
  plot.on("plotly_doubleclick", () => setZoom(null));
  // Plotly takes a tap as a click, and would take the mouse events that follow it as another.
  const once = (event) => latest.current.click && event.cancelable && event.preventDefault();
  plot.addEventListener("touchend", once);
  plot.on("plotly_click", ({ points: [point] }) => {
    const changes = editFor(latest.current.click, point);
    if (changes) edit(changes);
  });
}

function usePlot(figure, click) {
  const marks = React.useContext(Marks);
  const presenting = useStore((state) => state.values.presenting);
  const pace = useStore((state) => (state.moving ? "moving" : state.dragging || state.duringDrag));
  const scenarioChanges = useStore((state) => state.scenarioChanges);
  const [zoom, setZoom] = useState(null);
  const plot = useRef(null);
  const painter = useRef(null);
  const latest = useRef(null);
  // A reply brings new objects even for a figure that has not changed.
  const content = useMemo(() => JSON.stringify([figure, marks]), [figure, marks]);
  const whole = { data: [...figure.data, ...marks], layout: figure.layout ?? {} };

  function repaint() {
    painter.current ??= new Painter(plot.current, () => listen(plot.current, latest, setZoom));
    painter.current.show(presenting ? enlarged(whole, PRESENTING_SCALE) : whole, zoom);
  }
  latest.current = { click, repaint };
  useLayoutEffect(repaint, [content, zoom, presenting]);
  useLayoutEffect(() => {
    if (pace !== "moving") repaint();
  }, [pace]);
  const axesMeaning = axisNames(figure.layout).map((axis) => figure.layout[axis].title?.text);
  // A zoom outlasts a drag, but might hide all that matters in another scenario.
  useEffect(() => setZoom(null), [scenarioChanges, figure.layout?.uirevision ?? String(axesMeaning)]);
  useEffect(() => {
    const element = plot.current;
    const observer = new ResizeObserver(() => latest.current.repaint());
    observer.observe(element);
    return () => {
      observer.disconnect();
      purge(element);
    };
  }, []);
  return { plot, whole, zoom, setZoom };
}

function Chart(props) {
  const { name, title, figure, height, rows, caption, click, inputs } = props;
  const [tableOpen, setTableOpen] = useState(false);
  const { plot, whole, zoom, setZoom } = usePlot(figure, click);

  const readout = figure.layout?.meta?.readout;
  const table = () => rows ?? tabulated(figure);
  const saveTable = () => send({ action: "export-table", payload: { name, rows: table(), inputs } });
  const tool = (text, onClick) => h("button", { onClick, "aria-label": `${text}: ${title}` }, text);
  const image = { ...props, figure: whole };
  const savePanel = ({ target }) => saveSlide(plot.current, image, Number(target.value));
  // A stack of plots would be too small on a slide, so one is chosen.
  const slide = readout
    ? h(
        "select",
        { "aria-label": `Slide: ${title}`, value: "", onChange: savePanel },
        h("option", { value: "", hidden: true, disabled: true }, "Slide"),
        readout.map((panel, at) => h("option", { key: at, value: at }, unmarked(panel.title))),
      )
    : tool("Slide", () => saveSlide(plot.current, image));
  return h(
    "figure",
    { className: `chart ${click ? "clickable" : ""}` },
    h(
      "div",
      { className: "plot-room", style: { height } },
      h("div", { id: name, ref: plot, role: "img", "aria-label": title }),
      readout && h(Readout, { plot, columns: readout }),
      click && h(Picker, { plot, click, title }),
    ),
    h(
      "div",
      { className: "exports" },
      zoom && tool("Reset zoom", () => setZoom(null)),
      tool("Table", () => setTableOpen(true)),
      tool("CSV", saveTable),
      tool("PNG", () => saveImage(plot.current, image, "png")),
      tool("SVG", () => saveImage(plot.current, image, "svg")),
      slide,
    ),
    caption && h("figcaption", null, caption),
    tableOpen && h(DataTable, { title, rows: table(), onClose: () => setTableOpen(false) }),
  );
}

register({ Chart });
