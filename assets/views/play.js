// The play button: a cursor that runs over the time plots, hiding what is still to come.
import { axisName, drawnArea, drawnAxes, isDrawn } from "../adapter.js";
import { numbers, unmarked } from "../charts/figure.js";
import { state, useStore } from "../store/state.js";
import { register } from "../widgets/render.js";

const { createElement: h, useState, useEffect } = React;
const SECONDS = 14;
const POSITIONS = 1000;
const FAINT = 0.5; // Lines that are paler than this are only a backdrop.
/** @type {Intl.DateTimeFormatOptions} */
const DATE = { dateStyle: "medium", timeZone: "UTC" };
const decoded = new WeakMap();

/** NaN before a line starts, as it does among observations. After its end it stays put. */
function valueAt(trace, x) {
  if (!decoded.has(trace)) decoded.set(trace, [trace.x, trace.y].map(numbers));
  const [xs, ys] = decoded.get(trace);
  const slack = 1e-9 * (xs.at(-1) - xs[0]);
  const next = xs.findIndex((each) => each >= x - slack);
  if (next < 0 || xs[next] <= x + slack) return ys.at(next);
  if (next === 0) return NaN;
  const share = (x - xs[next - 1]) / (xs[next] - xs[next - 1]);
  return ys[next - 1] + share * (ys[next] - ys[next - 1]);
}

function moment(x) {
  const { units, calendar } = state.values;
  if (units !== "real") return `t = ${x.toFixed(1)}`;
  if (!calendar) return `Day ${Math.round(x).toLocaleString("en")}`;
  return new Date(Math.round(x)).toLocaleDateString("en-GB", DATE);
}

function percent(share) {
  if (share < 0.00005) return "0%";
  return `${Number((100 * share).toPrecision(2))}%`;
}

// Where each line is at this position: its dot on the plot, and its value.
function readings(plot, position) {
  const axes = drawnAxes(plot);
  const x = axes.xaxis.fromPixel(axes.xaxis.offset + position * axes.xaxis.length);
  const lines = plot.data.filter((trace) => trace.line?.width && !(trace.opacity < FAINT));
  const points = lines.map((trace) => {
    const axis = axes[axisName(trace.yaxis)];
    const value = valueAt(trace, x);
    const down = axis.toPixel(value) - axis.offset;
    const top = down >= 0 && down <= axis.length ? axis.offset + down : null;
    return { trace, value, top };
  });
  return { x, points };
}

// A column for each path. It stands in for the legend, and so covers no curve.
function Population({ x, points }) {
  const share = ({ trace, value }) => (value || 0) / trace.meta.everyone;
  const of = (series) => points.filter(({ trace }) => trace.meta.series === series);
  // Beds that lag infections say nothing of how many are ill at this moment.
  const { units, admission_days, priority_share } = state.values;
  const inBeds = admission_days || priority_share || of("i").some(({ trace }) => !trace.meta.everyone);
  const paths = of("s").map((point) => {
    const own = of("i").find(({ trace }) => trace.name === point.trace.name);
    const ill = own && !inBeds ? share(own) : 0;
    const beds = own?.value || 0;
    const susceptible = share(point);
    const started = Number.isFinite(point.value);
    const immune = started ? Math.max(1 - susceptible - ill, 0) : 0;
    return { trace: point.trace, started, ill, beds, susceptible, immune };
  });
  const part = (className, width) => h("i", { className, style: { width: `${100 * width}%` } });
  const heading = ({ trace, ill, immune }, key) =>
    h(
      "th",
      { key, scope: "col" },
      h("i", { className: "dot", style: { background: trace.line.color } }),
      unmarked(trace.name),
      h("div", { className: "bar" }, part("immune", immune), part("ill", ill)),
    );
  const row = (label, className, text) => {
    const cells = paths.map((path, key) => h("td", { key }, path.started ? text(path) : "–"));
    return h("tr", { className }, h("th", { scope: "row" }, label), cells);
  };
  const patients = units === "real" ? (beds) => Math.round(beds).toLocaleString("en") : percent;
  const sick = inBeds
    ? row("Patients", "ill", ({ beds }) => patients(beds))
    : row("Ill now", "ill", ({ ill }) => percent(ill));
  const well = row("Susceptible", "susceptible", ({ susceptible }) => percent(susceptible));
  const style = { maxWidth: `${6.5 + 9 * paths.length}rem` };
  return h(
    "table",
    { className: "population", style, "aria-label": "The population at this moment" },
    h("thead", null, h("tr", null, h("th", { scope: "col" }, moment(x)), paths.map(heading))),
    h("tbody", null, sick, well),
  );
}

function Cursor({ plot, position }) {
  const { xaxis, ...upright } = drawnAxes(plot);
  const area = drawnArea(plot);
  const left = xaxis.offset + position * xaxis.length;
  const { x, points } = readings(plot, position);
  const veils = Object.values(upright).map(({ offset: top, length: height }, key) => {
    const style = { left, top, height, width: (1 - position) * xaxis.length + 1 };
    return h("i", { key, className: "future", style });
  });
  const dots = points.map(({ trace, top }, key) => {
    const style = { left, top, background: trace.line.color };
    return top !== null && h("i", { key, className: "dot", style });
  });
  return h(
    "div",
    { className: "cursor" },
    veils,
    h("i", { className: "now", style: { left, top: area.top, height: area.height } }),
    dots,
    ReactDOM.createPortal(h(Population, { x, points }), plot.closest(".chart").parentElement),
  );
}

function Play() {
  const [position, setPosition] = useState(null); // Along the time axis, from 0 to 1.
  const [playing, setPlaying] = useState(false);
  const [, refresh] = React.useReducer((count) => count + 1, 0);
  const place = useStore(({ values }) => `${values.view} ${values.lesson} ${values.step}`);
  const plot = /** @type {any} */ (document.getElementById("time-plots"));
  const shown = position !== null && isDrawn(plot);

  function close() {
    setPlaying(false);
    setPosition(null);
  }
  useEffect(close, [place]);
  useEffect(() => {
    if (!shown) return;
    plot.on("plotly_afterplot", refresh);
    return () => plot.removeListener?.("plotly_afterplot", refresh);
  }, [shown, plot]);
  useEffect(() => {
    if (!playing) return;
    const start = performance.now() - position * SECONDS * 1000;
    let frame = requestAnimationFrame(function advance() {
      const next = (performance.now() - start) / (SECONDS * 1000);
      if (next >= 1) return close();
      setPosition(next);
      frame = requestAnimationFrame(advance);
    });
    return () => cancelAnimationFrame(frame);
  }, [playing]);

  function onClick() {
    if (position === null || position === 1) setPosition(0);
    setPlaying(!playing);
  }
  function onChange({ target }) {
    setPlaying(false);
    setPosition(target.value / POSITIONS);
  }
  const icon = h("i", { className: playing ? "pause-icon" : "play-icon" });
  const scrubber = { type: "range", min: 0, max: POSITIONS, step: 2, "aria-label": "Time", onChange };
  return h(
    "div",
    { className: "play" },
    h("button", { className: "button", onClick }, icon, playing ? "Pause" : "Play"),
    shown && h("input", { ...scrubber, value: Math.round(position * POSITIONS) }),
    shown && h("button", { className: "button quiet", "aria-label": "Stop playing", onClick: close }, "×"),
    shown && ReactDOM.createPortal(h(Cursor, { plot, position }), plot.parentElement),
  );
}

register({ Play });
