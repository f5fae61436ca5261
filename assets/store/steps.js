// The pump that keeps one request for the document in flight.
//
// Controls call `send` with a step. Steps queue while a request is out, and leave the queue only
// when the server has answered them, so the last value always wins and a fault loses nothing.
import { BUSY, backOff, holdsFile, post } from "./requests.js";
import { notify, sameBut, state, update } from "./state.js";

/**
 * @typedef {object} Step The server takes `local`, then `edit`, then `action` with `payload`.
 * @property {Record<string, any>} [local]
 * @property {Record<string, any>} [edit]
 * @property {Record<string, string | null>} [typed] Boxes' texts. Null withdraws a refused one.
 * @property {string} [action]
 * @property {Record<string, any>} [payload]
 * @property {string} [job] The job that made it, where the user did not.
 *
 * @typedef {object} Handling What only the browser needs to know about a step.
 * @property {boolean} [quiet] Its error is not shown at the top of the page.
 * @property {string} [slot] It is part of a drag, and replaces a queued step of the same slot.
 * @property {boolean} [follows] It is not the user's own, so Undo and Back pass over it.
 * @property {"address" | "storage"} [from]
 *
 * @typedef {{error?: string, message?: string, download?: any}} Outcome
 * @typedef {Step & Handling & Outcome} Answered
 */

const SLOW_MS = 700;
// In a drag the time plots follow every step. The rest is drawn this often, and at any pause.
const WORDS_EVERY_MS = 500;
const PAUSE_MS = 300;
const COVERED_MS = 80; // A drag is covered while pictures that were fetched ahead come this often.
const PACED = "The server is busy, so the plots follow more slowly.";

/** The names of the folded parts that are on screen. */
export const unfolded = new Set();
const replyListeners = [];
const queue = [];
let stale = false;
let inFlight = false;
let wordsDrawnAt = 0;
let pause = null;
let pace = 0; // The least time between the requests of a drag, which a crowded server sets.
let askedAt = 0;
let hurry = () => {};
let early = null; // A picture on screen that is newer than the request in flight.
let earlyAt = -Infinity;

/**
 * @param {Step} step
 * @param {Handling} handling
 * @returns {Promise<Outcome>}
 */
export function send(step, handling = {}) {
  return new Promise((resolve) => {
    if (handling.slot && queue.at(-1)?.handling.slot === handling.slot) queue.pop().resolve({});
    queue.push({ step, handling, resolve });
    redraw();
  });
}

/** @param {Handling} [handling] */
export const edit = (changes, handling) => send({ edit: changes }, handling);

/** Resolves once all that has been sent so far, such as a value just typed, is in the document. */
export const caughtUp = () => (state.settled ? Promise.resolve({}) : send({}));

/** Run a one-step job on the document as it will be once all steps are in, and return its state. */
export async function askJob(job) {
  await caughtUp();
  const onWait = (waiting) => update({ waiting });
  return (await post("job", { job }, { onWait }).finally(() => onWait(""))).state;
}

/** @param {(state: typeof import("./state.js").state, before: typeof state, steps: Answered[]) => void} listener */
export const onReply = (listener) => void replyListeners.push(listener);

/** @param {Answered} step */
export const isUsers = (step) => acts(step) && !step.follows;
const acts = (step) => Boolean(step.edit || step.typed || step.action);

export function redraw() {
  stale = true;
  update({ settled: false });
  if (!onlyMoves(queue)) hurry();
  queueMicrotask(pump);
}

/** While true, axes hold still, jobs pause and the history gains no entries. */
export function setDragging(dragging) {
  if (dragging === state.dragging) return;
  update({ dragging, settled: false });
  wordsDrawnAt = performance.now();
  if (!dragging) redraw();
}

export const isPaced = () => pace > 0;

/** Show what the server has said that a move just sent will draw: its plots, texts and readings. */
export function showAtOnce(picture) {
  early = picture;
  earlyAt = performance.now();
  update(withEarly(state));
}

const withEarly = (shown) =>
  early ? { ...shown, ...early, parts: { ...shown.parts, ...early.parts }, moving: true } : shown;

async function pump() {
  if (inFlight || !stale) return;
  inFlight = true;
  clearTimeout(pause);
  for (let tries = 0; stale; ) {
    if (pace && onlyMoves(queue)) await keepPace();
    while (isCovered()) await new Promise((resolve) => setTimeout(resolve, COVERED_MS / 4));
    const taken = nextSteps();
    stale = queue.length > 0;
    if (await exchange(taken)) tries = 0;
    else {
      stale = true;
      await backOff(tries++);
    }
  }
  inFlight = false;
  if (state.moving) pause = setTimeout(redraw, PAUSE_MS);
  update({ settled: !state.dragging });
}

const onlyMoves = (steps) => state.dragging && steps.every(({ handling }) => handling.slot);

// The server need not race the pictures that are here already, except to bring the words.
function isCovered() {
  const now = performance.now();
  const midDrag = state.duringDrag && onlyMoves(queue);
  return midDrag && now - earlyAt < COVERED_MS && now - askedAt < WORDS_EVERY_MS;
}

function keepPace() {
  return new Promise((resolve) => {
    hurry = () => resolve(null);
    setTimeout(resolve, askedAt + pace - performance.now());
  });
}

// A file goes alone, so that if it fails it takes no other step with it.
function nextSteps() {
  const file = queue.findIndex(({ step }) => holdsFile(step));
  const count = file < 0 ? queue.length : Math.max(file, 1);
  return queue.splice(0, Math.min(count, state.limits.steps ?? count));
}

// Returns false if the server took the steps but was too busy to draw.
async function exchange(taken) {
  const slow = setTimeout(() => state.waiting || update({ waiting: "Solving…" }), SLOW_MS);
  const moving = taken.length > 0 && onlyMoves(taken);
  askedAt = performance.now();
  early = null;
  const body = {
    steps: taken.map(({ step }) => step),
    dragging: state.dragging,
    plots_only: moving && (pace > 0 || askedAt - wordsDrawnAt < WORDS_EVERY_MS),
    folds: [...unfolded],
    have: Object.fromEntries(Object.entries(state.parts).map(([n, part]) => [n, part.digest])),
  };
  try {
    const reply = await post("draw", body, { onWait: (waiting) => update({ waiting }) });
    if (!body.plots_only) wordsDrawnAt = performance.now();
    accept({ ...reply, duringDrag: body.dragging, moving }, taken);
    return !reply.busy;
  } catch (error) {
    notify(error.message, "error");
    update({ moving: false, duringDrag: false, waiting: "" });
    taken.forEach(({ resolve }) => resolve({ error: error.message }));
    return true;
  } finally {
    clearTimeout(slow);
  }
}

function accept({ outcomes, parts, busy, layout, pace_ms, ...fields }, taken) {
  pace = pace_ms ?? 0;
  const before = { ...state };
  const steps = taken.map(({ step, handling }, at) => ({ ...step, ...handling, ...outcomes[at] }));
  const { view, presenting } = fields.values;
  const changed =
    steps.some((step) => !step.slot && acts(step)) &&
    !sameBut(before.document, fields.document, "view", "pins");
  const changes = {
    ...fields,
    parts: { ...state.parts, ...parts },
    drawn: busy ? state.drawn : { view, layout, presenting },
    scenarioChanges: state.scenarioChanges + Number(changed),
    waiting: busy ? BUSY : pace && fields.duringDrag ? PACED : "",
  };
  // In a drag the next request leaves first, so that the server solves while the page draws.
  update(withEarly(changes), { later: fields.moving && queue.length > 0 });
  if (steps.some(isUsers) && state.notice?.kind === "error") notify(null);
  for (const { error, quiet, message } of steps) {
    if (error && !quiet) notify(error, "error");
    if (message) notify(message);
  }
  taken.forEach(({ resolve }, at) => resolve(outcomes[at]));
  replyListeners.forEach((listener) => listener(state, before, steps));
}
