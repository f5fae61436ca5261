// Menus whose choice runs the action of the same name.
import { useStore } from "../store/state.js";
import { send } from "../store/steps.js";
import { undo } from "../store/undo.js";
import { isUndoKey } from "./frame.js";
import { register } from "./render.js";

const { createElement: h, useLayoutEffect, useRef, useState } = React;

// The selected value, which is the last one chosen until the server answers.
// If no option is true of the scenario, there is only the server's text.
function useMenu(name) {
  const { value, text } = useStore((state) => state.menus[name]) ?? {};
  const [chosen, setChosen] = useState(null);
  async function choose(key) {
    const mine = { key };
    setChosen(mine);
    await send({ action: name, payload: { name: key } });
    setChosen((latest) => (latest === mine ? null : latest));
  }
  return { value: chosen?.key ?? value, text, choose };
}

function Menu({ name, label, options }) {
  const { value, text, choose } = useMenu(name);
  const item = ([key, inner]) =>
    Array.isArray(inner)
      ? h("optgroup", { key, label: key }, inner.map(item))
      : h("option", { key, value: key }, inner);
  const onChange = ({ target }) => choose(target.value);
  return h(
    "select",
    { id: name, "aria-label": label, value: value ?? "", onChange },
    // Safari lists a hidden option all the same.
    !value && h("option", { value: "", hidden: true, disabled: true }, text),
    options.map(item),
  );
}

const plain = (text) => text.normalize("NFKD").replace(/[^\p{L}\p{N}|]/gu, "").toLowerCase();

// A whole name comes first, then a title's start, then any part of any name.
function matching(options, typed) {
  const query = plain(typed);
  const named = options.map((option) => [option, plain(`|${option[1]}|${option[2]}|`)]);
  const tests = [
    (names) => query.length > 2 && names.includes(`|${query}|`),
    (names) => names.startsWith(`|${query}`),
    (names) => names.includes(query),
  ];
  const found = tests.flatMap((test) => named.filter(([, names]) => test(names)));
  return [...new Set(found.map(([option]) => option))];
}

// Options are [key, title, other names joined by "|"]. Nothing is chosen until Enter or a click.
function SearchMenu({ name, label, options, missing }) {
  const { value, text, choose } = useMenu(name);
  const [open, setOpen] = useState(null); // Any text typed, and the place that is highlighted.
  const found = open?.typed ? matching(options, open.typed) : options;
  const selected = options.findIndex(([key]) => key === value);
  const active = open && found.length ? `${name}-${found[open.at][0]}` : undefined;
  const box = useRef(null);
  useLayoutEffect(() => {
    document.getElementById(active)?.scrollIntoView({ block: "nearest" });
    // While the box shows the choice, typing replaces all of it.
    if (document.activeElement === box.current && open?.typed === undefined) box.current.select();
  });

  function take(key) {
    setOpen(null);
    if (key !== value) choose(key);
  }
  function move(by) {
    const within = (at) => Math.max(0, Math.min(at + by, found.length - 1));
    setOpen((now) => ({ ...now, at: within(now?.at ?? selected) }));
  }
  function onKeyDown(event) {
    const by = { ArrowDown: 1, ArrowUp: -1, PageDown: 10, PageUp: -10 }[event.key];
    if (by || isUndoKey(event)) event.preventDefault();
    if (by) move(by);
    if (isUndoKey(event) && !open) undo();
    if (isUndoKey(event) || event.key === "Escape") setOpen(null);
    const taken = event.key === "Enter" || (event.key === "Tab" && open?.typed);
    if (taken && active) take(found[open.at][0]);
  }
  const onChange = ({ target }) => setOpen({ typed: target.value, at: 0 });
  const shown = open?.typed ?? options[selected]?.[1] ?? text ?? "";
  const input = h("input", {
    id: name,
    type: "text",
    role: "combobox",
    value: shown,
    autoComplete: "off",
    spellCheck: false,
    "aria-label": label,
    "aria-expanded": Boolean(open),
    "aria-controls": `${name}-options`,
    "aria-activedescendant": active,
    ref: box,
    onFocus: ({ target }) => target.select(),
    onClick: () => move(0),
    onChange,
    onBlur: () => setOpen(null),
    onKeyDown,
  });
  const item = ([key, title], at) => {
    const props = { key, id: `${name}-${key}`, role: "option", "aria-selected": at === open.at };
    return h("div", { ...props, onClick: () => take(key) }, title);
  };
  const onMouseDown = (event) => event.preventDefault(); // The box keeps the focus.
  const role = found.length ? "listbox" : "alert";
  const props = { id: `${name}-options`, role, "aria-label": label, tabIndex: -1, onMouseDown };
  const list = open && h("div", props, found.length ? found.map(item) : h("p", null, missing));
  return h("div", { className: "search-menu" }, input, list);
}

register({ Menu, SearchMenu });
