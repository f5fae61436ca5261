// The time plots at each stop of one slider, fetched while the pointer or the focus rests on it.
//
// A drag then paints without waiting for the server. Each picture is the solution at one stop.
import { post } from "./requests.js";
import { same, state, subscribe, update } from "./state.js";
import { isPaced, onReply, showAtOnce } from "./steps.js";

const REST_MS = 150; // A pointer that only passes over a slider asks for nothing.
const RETRY_MS = 5000; // After a busy server has refused.
const FIRST_PASS = 60; // Pictures across the whole slider, before the stops between them.
const A_REQUEST = 2; // Few, since a drag abandons the requests in flight.
const LANES = 4; // Requests in flight, so that every worker solves while replies travel.
const PRECEDENCE_MS = 5000; // The longest that this page's own curve waits to be refined.

/** @type {{name: string, stops: number[]} | null} */
let attended = null;
let kept = { name: "", pictures: new Map() };
/** @type {AbortController | null} */
let fetching = null;

/** Fetch this slider's pictures from now on; or, with null, nobody's. */
export function attend(slider) {
  if (same(slider, attended)) return;
  attended = slider;
  restart();
}

/** Show the picture of the last of these stops that has one, until the server answers the move. */
export function showPassed(name, passed) {
  const stop = passed.findLast((each) => kept.name === name && kept.pictures.get(each));
  if (stop !== undefined) showAtOnce(kept.pictures.get(stop));
}

/** Outwards from the thumb, and then again for the stops that were passed over. */
function inOrder({ name, stops }) {
  const thumb = stops.findLastIndex((stop) => stop <= state.values[name]);
  const outwards = [...stops.keys()].sort((a, b) => Math.abs(a - thumb) - Math.abs(b - thumb));
  const isFirst = (at) => at % Math.round(stops.length / FIRST_PASS) === 0;
  return outwards.sort((a, b) => Number(isFirst(b)) - Number(isFirst(a))).map((at) => stops[at]);
}

async function fetchPictures(slider, signal, precedes) {
  if (kept.name !== slider.name) kept = { name: slider.name, pictures: new Map() };
  const { pictures } = kept;
  const wanted = inOrder(slider).filter((stop) => !pictures.has(stop));
  const options = { signal, onWait: () => restart(RETRY_MS) };
  async function lane() {
    for (let stops; (stops = wanted.splice(0, A_REQUEST)).length; ) {
      const reply = await post("ahead", { slider: slider.name, stops }, options);
      stops.forEach((stop, at) => pictures.set(stop, reply[at]));
    }
  }
  update({ fetchingAhead: precedes && wanted.length > 0 });
  const yielding = setTimeout(update, PRECEDENCE_MS, { fetchingAhead: false });
  await Promise.allSettled(Array.from({ length: LANES }, lane));
  clearTimeout(yielding);
  update({ fetchingAhead: false });
}

function restart(ms = REST_MS) {
  fetching?.abort();
  if (!attended || !state.settled || isPaced() || !state.parts.plots?.children) return;
  const [slider, { signal }] = [attended, (fetching = new AbortController())];
  setTimeout(() => signal.aborted || fetchPictures(slider, signal, ms === REST_MS), ms);
}

let wasSettled = false;
subscribe(() => {
  if (wasSettled === state.settled) return;
  wasSettled = state.settled;
  restart();
});

// Pictures outlast their own slider's moves, unless one of those has moved another value for good.
onReply((_state, before, steps) => {
  const scene = ({ document, parts }) => [document, parts.plots?.digest];
  const here = !state.duringDrag && kept.pictures.get(state.values[kept.name]);
  const outdated = steps.some((step) => step.slot !== kept.name)
    ? !same(scene(before), scene(state))
    : here && !same(here.texts, state.texts);
  if (outdated) kept = { name: "", pictures: new Map() };
});
