// The places that the server's replies fill, and folds and tables to put in them.
import { useStore } from "../store/state.js";
import { redraw, send, unfolded } from "../store/steps.js";
import { register, render } from "./render.js";

const { createElement: h, useState, useEffect, useMemo, useRef } = React;

// The server draws a `folded` part only while it is on screen.
function Part({ name, folded }) {
  const part = useStore((state) => state.parts[name]);
  useEffect(() => {
    if (!folded) return;
    unfolded.add(name);
    redraw();
    return () => void unfolded.delete(name);
  }, [name]);
  return useMemo(() => render(part?.children ?? null), [part]);
}

function Fold({ title, children }) {
  const [open, setOpen] = useState(false);
  const onToggle = (event) => event.target === event.currentTarget && setOpen(event.target.open);
  const summary = useRef(null);
  useEffect(() => {
    const panel = summary.current.closest("#controls");
    if (open) panel?.scrollTo({ top: summary.current.offsetTop - 4 });
  }, [open]);
  const body = open && h("div", { className: "fold-body" }, children);
  return h("details", { className: "fold", onToggle }, h("summary", { ref: summary }, title), body);
}

function Table({ caption, header, rows, data, stacked }) {
  const table = useRef(null);
  function row(cells, index) {
    const [first, ...rest] = cells.map(render);
    const span = (at) => (at === rest.length - 1 ? header.length - rest.length : 1);
    const named = (at) => ({ "data-name": (span(at) === 1 && stacked?.[at + 1]) || null });
    const others = rest.map((cell, at) => h("td", { key: at, colSpan: span(at), ...named(at) }, cell));
    return h("tr", { key: index }, h("th", { scope: "row", ...named(-1) }, first), others);
  }
  function onClick() {
    const text = (cell) => cell.innerText.replace(/\s+/g, " ").trim();
    const cells = [...table.current.rows].map((each) => [...each.cells].map(text));
    const name = caption.toLowerCase().replace(/[^a-z0-9]+/g, "-").slice(0, 40);
    send({ action: "export-table", payload: { name, rows: data ?? cells } });
  }
  const heads = header.map((cell, key) =>
    cell ? h("th", { key, scope: "col" }, render(cell)) : h("td", { key }),
  );
  const body = [h("thead", null, h("tr", null, heads)), h("tbody", null, rows.map(row))];
  const scrolling = { className: "scroll", tabIndex: 0, role: "group", "aria-label": caption };
  const save = h("button", { onClick, "aria-label": `CSV of ${caption}` }, "CSV");
  return h(
    "div",
    { className: stacked ? "table stacked" : "table" },
    h("div", scrolling, h("table", { ref: table, "aria-label": caption }, ...body)),
    h("div", { className: "exports" }, save),
  );
}

const Unless = ({ name, children }) => (useStore((state) => state.values[name]) ? null : children);
const When = ({ name, children }) => (useStore((state) => state.values[name]) ? children : null);

register({ Part, Fold, Table, Unless, When });
