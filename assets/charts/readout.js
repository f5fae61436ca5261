// One hover for a stack of plots: a row for each line, and a column for each plot.
import { isOnRight } from "../adapter.js";
import { unmarked } from "./figure.js";

const { createElement: h, useState, useEffect } = React;

export function Readout({ plot, columns }) {
  const [points, setPoints] = useState(null);
  useEffect(() => {
    plot.current.addEventListener("readout", ({ detail }) => setPoints(detail));
  }, []);
  if (!points?.length) return null;
  const [{ x, xaxis, data }] = points;
  const figure = (value) => value?.toLocaleString("en", { maximumSignificantDigits: 3 });
  const ordered = points.toSorted((a, b) => a.curveNumber - b.curveNumber);
  const names = new Set(ordered.map((point) => point.data.name));
  const row = (name) => {
    const own = ordered.filter((point) => point.data.name === name);
    const style = { color: own[0].data.line?.color ?? own[0].data.marker?.color };
    const at = ({ series }) => own.find((point) => point.data.meta.series === series)?.y;
    const tidy = (value) => (Math.abs(value) < 1e-6 ? 0 : value);
    const cells = columns.map((column) => h("td", null, figure(tidy(at(column)))));
    const label = h("th", null, h("span", { style }, "● "), unmarked(name));
    return h("tr", { key: name }, label, ...cells);
  };
  const when = xaxis.type === "date" ? String(x).slice(0, 10) : Number(x.toPrecision(4));
  const heads = columns.map(({ title, unit }) => h("th", null, title, h("small", null, unit)));
  const head = h("tr", null, h("th", null, h("b", null, when), h("small", null, data.meta.x)), ...heads);
  const side = isOnRight(points[0]) ? "left" : "right";
  const body = h("tbody", null, [...names].map(row));
  return h("aside", { className: `readout ${side}` }, h("table", null, h("thead", null, head), body));
}
