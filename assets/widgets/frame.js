// What surrounds the views: tabs, notices and Undo.
import { notify, refusedIn, state, subscribe, useStore } from "../store/state.js";
import { send } from "../store/steps.js";
import { undo } from "../store/undo.js";
import { register } from "./render.js";

const { createElement: h, useEffect } = React;

function Navigation({ tabs }) {
  const view = useStore((state) => state.values.view);
  const pins = useStore((state) => state.document?.pins.length);
  const isShown = ({ name }) => name === view;
  const current = tabs.find(({ pages }) => pages.some(isShown));
  const open = (name) => send({ action: "tab", payload: { name } }).then(() => scrollTo(0, 0));
  const link = (kind, name, isCurrent, ...content) => {
    const props = { key: name, id: `${kind}-${name}`, "aria-current": isCurrent ? "page" : null };
    return h("button", { ...props, onClick: () => open(name) }, ...content);
  };
  const count = pins > 0 && h("span", { className: "count" }, pins);
  const tab = ({ name, title }) =>
    link("tab", name, name === current?.name, title, name === "compare" && count);
  const page = ({ name, title }) => link("page", name, name === view, title);
  const pages =
    current?.pages.length > 1 &&
    h("div", { className: "pages", role: "group", "aria-label": current.title }, current.pages.map(page));
  useEffect(() => {
    const title = current?.pages.find(isShown).title;
    if (title) document.title = `${title} · Epipolicy`;
  }, [view]);
  return h("nav", { "aria-label": "Views" }, tabs.map(tab), pages);
}

function Status() {
  const waiting = useStore((state) => state.waiting);
  const notice = useStore((state) => state.notice);
  useEffect(() => {
    if (notice?.kind !== "info") return;
    const timer = setTimeout(() => notify(null), Math.max(6000, 70 * notice.text.length));
    return () => clearTimeout(timer);
  }, [notice]);
  const close = h("button", { "aria-label": "Dismiss", onClick: () => notify(null) }, "×");
  const toast = (kind) =>
    notice?.kind === kind && h("p", { className: `toast ${kind}` }, notice.text, close);
  return h(
    "div",
    { className: "status" },
    h("div", { id: "waiting", role: "status" }, waiting && h("p", { className: "toast" }, waiting)),
    h("div", { id: "message", role: "status" }, toast("info")),
    h("div", { id: "error", role: "alert" }, toast("error")),
  );
}

function Undo() {
  const disabled = !useStore((state) => state.undos + Object.keys(refusedIn(state)).length);
  // Not truly disabled: the press that leaves a box also sends its text, and should undo that.
  const props = { className: "button quiet", "data-repeats": true, "aria-disabled": disabled };
  return h("button", { ...props, onClick: undo }, "Undo");
}

export const isUndoKey = ({ ctrlKey, metaKey, shiftKey, key }) =>
  (ctrlKey || metaKey) && !shiftKey && key.toLowerCase() === "z";

addEventListener("keydown", (event) => {
  const target = /** @type {Element} */ (event.target);
  // Free text keeps the browser's own undo, and the scenario's boxes handle the key themselves.
  if (!isUndoKey(event) || target.matches?.("input[type=text], textarea")) return;
  event.preventDefault(); // Or the browser would also undo the last typing, in whichever box.
  undo();
});

// The skip link goes to the first results on screen, without changing the address.
addEventListener("click", (event) => {
  if (!(/** @type {Element} */ (event.target).matches?.("a.skip"))) return;
  event.preventDefault();
  const results = ["plots", "view"].map((id) => document.getElementById(id));
  results.find((part) => part.offsetHeight)?.focus();
});

// Styles and tests read these from <html>.
subscribe(() => {
  const { dataset } = document.documentElement;
  for (const [name, value] of Object.entries({ ...state.drawn, settled: state.settled })) {
    if (dataset[name] !== String(value)) dataset[name] = String(value);
  }
});

register({ Navigation, Status, Undo });
