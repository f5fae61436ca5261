// A policy's phases as bars to drag. The boxes beside it do the same from the keyboard.
import { edit, setDragging } from "../store/steps.js";
import { register } from "../widgets/render.js";

const { createElement: h, useState, useRef } = React;
const [WIDTH, HEIGHT, LEFT, TOP, BOTTOM, GRIP] = [360, 124, 38, 6, 18, 10];

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const tidy = (value) => Number(value.toPrecision(10));

// A round step that divides `span` into at most `most` parts.
function stepFor(span, most) {
  const power = 10 ** Math.floor(Math.log10(span / most));
  return [1, 2, 5, 10].map((factor) => factor * power).find((step) => span / step <= most);
}

function ticks(low, high, most) {
  const step = stepFor(high - low, most);
  const first = Math.ceil(low / step);
  const length = Math.floor(high / step) - first + 1;
  return Array.from({ length }, (_, index) => tidy((first + index) * step));
}

// The phase after its `part` has moved by `dt` and `push`, in values that are round on screen.
function moved([start, end, strength], part, dt, push, frame) {
  const { horizon, lowest, highest, timeScale, pushScale, levels, standstill } = frame;
  const tick = Math.max(stepFor(horizon * timeScale, 1000), levels ? 1 : 0) / timeScale;
  const notch = stepFor((highest - lowest) * pushScale, 300) / pushScale;
  const snap = (value, step, low, high) => tidy(clamp(Math.round(value / step) * step, low, high));
  const least = Math.min(tick, end - start);
  if (part === "start") return [snap(start + dt, tick, 0, end - least), end, strength];
  if (part === "end") return [start, snap(end + dt, tick, start + least, horizon), strength];
  const away = (level) => Math.abs(level - strength - push);
  const level = levels?.reduce((a, b) => (away(b) < away(a) ? b : a));
  if (part === "strength") return [start, end, level ?? snap(strength + push, notch, standstill, highest)];
  const from = snap(start + dt, tick, 0, horizon - (end - start));
  return [from, tidy(from + end - start), strength];
}

function PhaseTimeline(props) {
  const { guide, colours, timeUnit, pushUnit } = props;
  const [held, setHeld] = useState(null); // During a drag: the scale, which stays put, and bars.
  const drag = useRef(null);
  const svg = useRef(null);
  const { frame, phases } = held ?? props;
  const { horizon, lowest, highest, timeScale, pushScale } = frame;
  const perTime = (WIDTH - LEFT - GRIP) / horizon;
  const sign = frame.levels ? -1 : 1; // A stricter level is drawn higher.
  const perPush = (sign * (HEIGHT - TOP - BOTTOM)) / (highest - lowest);
  const x = (t) => LEFT + t * perTime;
  const y = (eps) => TOP + ((sign > 0 ? highest : lowest) - eps) * perPush;

  function onPointerMove({ clientX, clientY }) {
    if (!drag.current) return;
    const { index, part, from, before, zoom } = drag.current;
    const dt = (clientX - from[0]) / zoom / perTime;
    const push = (from[1] - clientY) / zoom / perPush;
    const next = before.with(index, moved(before[index], part, dt, push, frame));
    if (String(next) === String(phases)) return;
    setHeld({ frame, phases: next });
    drag.current.sent = edit({ phases: next }, { slot: "phases" });
  }
  async function onLostPointerCapture() {
    const sent = drag.current?.sent;
    drag.current = null;
    setDragging(false);
    await sent;
    if (!drag.current) setHeld(null);
  }
  function grip(index, part, box) {
    function onPointerDown({ clientX, clientY, pointerId }) {
      svg.current.setPointerCapture(pointerId);
      const zoom = svg.current.getBoundingClientRect().width / WIDTH;
      drag.current = { index, part, from: [clientX, clientY], before: phases, zoom };
      setHeld({ frame, phases });
      setDragging(true);
    }
    return h("rect", { ...box, className: "grip", "data-part": part, onPointerDown });
  }
  function bar([start, end, strength], index) {
    // A phase keeps its dates, so it may begin or end before the axis does.
    const [left, right, level] = [x(Math.max(start, 0)), x(Math.max(end, 0)), y(strength)];
    const [top, height] = [Math.min(y(0), level), Math.abs(y(0) - level)];
    const body = { x: left, y: top, width: right - left, height };
    const side = (at) => ({ x: at, y: top, width: GRIP, height: Math.max(height, GRIP) });
    const inset = Math.min(GRIP / 2, body.width / 4);
    const middle = (left + right) / 2;
    // A thin bar's number goes across the axis from it, clear of the handle.
    const label = height > 20 ? top + height / 2 : y(0) + (sign * strength < 0 ? -9 : 9);
    return h(
      "g",
      { key: index, "data-phase": index + 1, style: { color: colours[0] } },
      h("rect", { ...body, className: "bar" }),
      h("path", { d: `M${left} ${level}H${right}`, className: "level" }),
      h("circle", { cx: middle, cy: level, r: 3.5 }),
      h("text", { x: middle, y: label + 3, className: "number" }, index + 1),
      grip(index, "whole", body),
      grip(index, "start", side(left + inset - GRIP)),
      grip(index, "end", side(right - inset)),
      grip(index, "strength", { ...body, y: level - GRIP / 2, height: GRIP }),
    );
  }

  const marks = frame.levels
    ? frame.levels.map((eps, level) => [eps, level % 2 ? "" : level])
    : ticks(lowest * pushScale, highest * pushScale, 5).map((n) => [n / pushScale, n + pushUnit]);
  const across = marks.flatMap(([eps, text]) => [
    h("path", { d: `M${LEFT} ${y(eps)}H${WIDTH}`, className: eps ? "" : "zero" }),
    h("text", { x: LEFT - 4, y: y(eps) + 3, textAnchor: "end" }, text),
  ]);
  const along = ticks(0, 0.78 * horizon * timeScale, 5).map((value) =>
    h("text", { x: x(value / timeScale), y: HEIGHT - 4, textAnchor: "middle" }, value),
  );
  const unit = h("text", { x: WIDTH, y: HEIGHT - 4, textAnchor: "end" }, timeUnit);
  const points = guide.map(([t, eps]) => `${x(t)},${y(eps)}`).join(" ");
  return h(
    "svg",
    {
      ...{ ref: svg, className: "timeline", viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img" },
      ...{ "aria-label": "The phases on a timeline", onPointerMove, onLostPointerCapture },
    },
    h("g", { className: "grid" }, ...across, ...along, unit),
    h("polyline", { points, className: "guide", stroke: colours[1] }),
    phases.map(bar),
  );
}

register({ PhaseTimeline });
