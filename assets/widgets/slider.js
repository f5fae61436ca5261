// A slider with a box beside it.
import { DashSlider, travelIn } from "../adapter.js";
import { attend, showPassed } from "../store/ahead.js";
import { useStore } from "../store/state.js";
import { setDragging } from "../store/steps.js";
import { useBound } from "./binding.js";
import { Reading, small, useTypedSetting } from "./boxes.js";
import { follow, followFinger, holdInSight } from "./grip.js";
import { register } from "./render.js";

const { createElement: h, useEffect, useRef } = React;
const KEY_REST_MS = 250;
const RESTED_ON = ".slider .track:is(:hover, :focus-within)";

function nearest(stops, value) {
  const distances = stops.map((stop) => Math.abs(stop - value));
  return distances.indexOf(Math.min(...distances));
}

// A slider grows to hold a value beyond its span, so that a touch does not make the value jump.
// It shrinks only when the scenario is a preset again; otherwise the thumb would jump on release.
function useStops(value, span, [below, above]) {
  const edited = useStore((state) => state.dragging || Boolean(state.readings.preset));
  const grown = useRef({ low: Infinity, high: false });
  const reach = Math.min(edited ? grown.current.low : Infinity, span[0]);
  const low = value < (below.find((stop) => stop >= reach) ?? reach) ? value / 5 : reach;
  const high = value > span.at(-1) || (edited && grown.current.high);
  grown.current = { low, high };
  return [...below.filter((stop) => stop >= low), ...span, ...(high ? above : [])];
}

// Dash's slider moves over the positions of `stops`, which is how it gets a logarithmic scale.
function Slider({ name, stops: span, beyond, label, help, sliderId, children }) {
  const [value, choose] = useBound(name);
  const stops = useStops(value, span, beyond);
  const { input, problem } = useTypedSetting(name);
  const track = useRef(null);
  const held = useRef(null);
  const rest = useRef(null);
  const position = nearest(stops, value ?? stops[0]);
  const latest = useRef(null);
  latest.current = stops[position] === value ? position : null; // A typed value lies between stops.

  function moveTo(next) {
    if (next === undefined || next === latest.current) return;
    const from = latest.current ?? position;
    const passed = next > from ? stops.slice(from + 1, next) : stops.slice(next + 1, from).reverse();
    latest.current = next;
    setDragging(true);
    choose(stops[next], { slot: name });
    showPassed(name, [...passed, stops[next]]);
    clearTimeout(rest.current);
    if (held.current) held.current.onMove();
    else rest.current = setTimeout(() => setDragging(false), KEY_REST_MS);
  }
  function onPointerDownCapture(event) {
    const byFinger = event.pointerType === "touch";
    let letGo = null;
    held.current = { onMove: () => (letGo ??= holdInSight(track.current, byFinger)) };
    function release() {
      held.current = null;
      setDragging(false);
      letGo?.();
    }
    if (!byFinger) return follow(event, () => {}, release);
    event.stopPropagation(); // Dash's slider would move at the first touch.
    const last = stops.length - 1;
    const toShare = (share) => moveTo(Math.round(share * last));
    followFinger(event, travelIn(track.current), position / last, toShare, release);
  }
  // A finger gives no warning, and its owner may pay for every megabyte.
  const onArrive = () => matchMedia("(hover: none)").matches || attend({ name, stops });
  const onLeave = () => track.current.matches(":hover, :focus-within") || attend(null);
  const attention = {
    ...{ onPointerMove: onArrive, onFocus: onArrive },
    ...{ onPointerLeave: onLeave, onBlur: onLeave },
  };
  // A slider that is removed, as a lesson's is, hears no pointer or focus leave it.
  const onRemove = () => void (document.querySelector(RESTED_ON) || attend(null));
  useEffect(() => onRemove, []);
  const setProps = ({ value: moved }) => moveTo(moved);
  // The thumb loads late, has no name, and would announce its position instead of its value.
  useEffect(() => {
    function describe() {
      const thumb = track.current?.querySelector("[role=slider]");
      thumb?.setAttribute("aria-label", label);
      thumb?.setAttribute("aria-valuetext", input.value);
    }
    describe();
    const observer = new MutationObserver(describe);
    observer.observe(track.current, { childList: true, subtree: true });
    return () => observer.disconnect();
  }, [label, input.value]);

  const slider = h(DashSlider, {
    ...{ id: sliderId ?? undefined, min: 0, max: stops.length - 1, step: 1, value: position },
    ...{ marks: null, updatemode: "drag", allow_direct_input: false, setProps },
  });
  return h(
    "div",
    { className: "field slider", "data-control": name },
    h("label", { htmlFor: input.id }, label, "\u00a0", h("i", { className: "symbol" }, children)),
    h("input", input),
    h("div", { className: "track", ref: track, onPointerDownCapture, ...attention }, slider),
    problem,
    small(help, "help", `${input.id}-help`),
    h(Reading, { name }),
  );
}

register({ Slider });
