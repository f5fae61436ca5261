// Plan's own controls. The curve of deaths against money picks a plan with no trip to the server.
import { drawnAxes, isDrawn, widgets } from "../adapter.js";
import { useStore } from "../store/state.js";
import { edit, send } from "../store/steps.js";
import { register } from "../widgets/render.js";

const { createElement: h, cloneElement, useState, useEffect, useRef } = React;
const KEYS = { ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1, Home: -1e3, End: 1e3 };
const KEY_PAUSE_MS = 300;

// Plan folds the Greek sliders away. They stay in place, and plan.css hides them while this is shut.
function GreekFold({ title }) {
  const planning = useStore((state) => state.values.view === "plan");
  return planning && h("details", { className: "fold greek" }, h("summary", null, title));
}

// `level` is a text where the value lies on no level.
function LevelMenu({ label, names, level, step }) {
  const onChange = ({ target }) => send({ ...step, payload: { ...step.payload, text: target.value } });
  const items = names.map((name, key) => h("option", { key, value: key }, name));
  const other = typeof level === "string" && h("option", { disabled: true }, level);
  return h("select", { "aria-label": label, value: level, onChange }, other, items);
}

function nearest(dots, { clientX, clientY }) {
  const plot = document.getElementById("curve");
  if (!isDrawn(plot)) return null;
  const [{ xaxis, yaxis }, { left, top }] = [drawnAxes(plot), plot.getBoundingClientRect()];
  const away = ({ marker: { x, y } }) =>
    Math.hypot(left + xaxis.toPixel(x[0]) - clientX, top + yaxis.toPixel(y[0]) - clientY);
  return dots.reduce((a, b) => (away(b) < away(a) ? b : a));
}

function Handle({ dots, dot, show, keep }) {
  const at = dots.indexOf(dot);
  const pause = useRef(null);
  useEffect(() => () => clearTimeout(pause.current), []);
  const follow = (event) => show((nearest(dots, event) ?? dot).key);
  function onKeyDown(event) {
    if (!KEYS[event.key] || event.altKey || event.metaKey) return;
    event.preventDefault();
    const { key } = dots[Math.min(Math.max(at + KEYS[event.key], 0), dots.length - 1)];
    show(key);
    clearTimeout(pause.current);
    pause.current = setTimeout(keep, KEY_PAUSE_MS, key);
  }
  return h("div", {
    ...{ className: "handle", role: "slider", tabIndex: 0, "aria-label": "Plan, by output lost" },
    ...{ "aria-valuemin": 0, "aria-valuemax": dots.length - 1, "aria-valuenow": at },
    ...{ "aria-valuetext": `${dot.headline} ${dot.row[1][0]} deaths.`, onKeyDown },
    onPointerDown(event) {
      event.currentTarget.setPointerCapture(event.pointerId);
      follow(event);
    },
    onPointerMove: (event) => event.currentTarget.hasPointerCapture(event.pointerId) && follow(event),
    onLostPointerCapture: () => keep(dot.key),
  });
}

function PlanPicker({ dots, listed, picked, header, data, news, children: [patients, curve] }) {
  const [shown, show] = useState(picked);
  useEffect(() => show(picked), [picked]);
  const dot = dots.find(({ key }) => key === shown) ?? dots.find(({ key }) => key === picked);
  const pick = (key) => ({ plan_pick: key === listed[0] ? "" : key });
  function keep(key) {
    show(key);
    edit(pick(key));
  }

  const { traces, across, up } = dot.fan;
  const { layout, data: fixed } = patients.props.figure;
  const axes = { xaxis: { ...layout.xaxis, range: across }, yaxis: { ...layout.yaxis, range: up } };
  const fan = { layout: { ...layout, ...axes }, data: [...traces, ...fixed] };
  const marked = { ...curve.props.figure, data: [...curve.props.figure.data, dot.marker] };

  const cell = ([text, small]) => [h("span", { key: 0 }, text), " ", h("small", { key: 1 }, small)];
  const rows = [...new Set([...listed, dot.key])].map((key) => {
    const [name, ...figures] = dots.find((each) => each.key === key).row.map(cell);
    const press = { type: "button", "aria-pressed": key === dot.key, onClick: () => keep(key) };
    return [h("button", press, name), ...figures.map((each) => h("div", null, each))];
  });
  const adopted = dot.key === "adopted";
  const adopt = () => send({ action: "adopt", payload: { option: adopted ? "" : dot.key } });
  const brief = () => edit({ ...pick(dot.key), plan_step: "briefing" });
  return h(
    "div",
    { className: "picker-panel" },
    h(
      "div",
      { className: "decision" },
      h("h2", { id: "advice" }, dot.headline),
      h("button", { className: adopted ? "button" : "button primary", onClick: adopt }, adopted ? "Drop this plan" : "Adopt"),
      h("button", { className: "button", onClick: brief }, "Briefing"),
    ),
    h("p", { id: "advice-words" }, dot.words),
    news && h("p", { id: "update", className: "note" }, news),
    h(
      "div",
      { className: "pictures" },
      cloneElement(patients, { figure: fan }),
      h("div", null, cloneElement(curve, { figure: marked }), h(Handle, { dots, dot, show, keep })),
    ),
    h("div", { className: "options-table" }, h(widgets.Table, { caption: "Options", header, rows, data, stacked: header })),
  );
}

register({ GreekFold, LevelMenu, PlanPicker });
