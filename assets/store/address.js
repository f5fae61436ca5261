// The address, which always holds the document, and the browser's Back and Forward.
import { notify, sameBut } from "./state.js";
import { isUsers, onReply, send } from "./steps.js";

const LONGEST_TRAVEL_MS = 500; // A browser forgets old entries, and then goes nowhere.

/** @type {WeakMap<object, number>} The entry of the history in which each document stood. */
const entries = new WeakMap();
let entry = 0;
let rested = null; // The last document outside a drag.
let broken = false; // The address holds a link that could not be opened; keep it for mending.
/** @type {{writes: Function[], timer: any} | null} While going back for Undo. */
let travel = null;

/** Whether this page wrote the current entry, so that it is being reloaded or come back to. */
export const isRevisit = () => Number.isInteger(history.state?.entry);

async function openAddress(revisit) {
  const payload = { link: location.search + location.hash, revisit };
  const first = !rested;
  const { error } = await send({ action: "open-link", payload }, { quiet: true, from: "address" });
  if (!error) return;
  if (first) send({ action: "open-link", payload: { link: "" } }, { follows: true });
  const shown = first ? "the opening scenario instead" : "the scenario you had";
  notify(`This link could not be opened. ${error} You are seeing ${shown}.`, "error");
}

// History cannot be written while it is going back, so writes queue until it has arrived.
function inTurn(write) {
  if (travel) travel.writes.push(write);
  else write();
}

// Undo steps back through the history too. If it added an entry, Back would redo the change.
function goBack(count) {
  travel = { writes: [], timer: setTimeout(arrive, LONGEST_TRAVEL_MS) };
  history.go(-count);
}

function arrive() {
  const { writes, timer } = travel;
  clearTimeout(timer);
  travel = null;
  writes.forEach(inTurn);
}

// Back and Forward move between scenarios, and leave the pins and Compare's base as they are.
function onPopState() {
  if (travel) return arrive();
  entry = isRevisit() ? history.state.entry : entry + 1;
  openAddress(isRevisit());
}

const withoutBase = (document) => ({ ...document, view: { ...document.view, base: "" } });
const isSamePlace = (a, b) => sameBut(withoutBase(a), withoutBase(b), "pins");

function write({ document, link }, steps, own) {
  const last = steps.findLast(isUsers);
  const undoneTo = last?.action === "restore" ? entries.get(last.payload.document) : undefined;
  const passedOver = last ? last.from === "address" : steps.some((step) => step.follows);
  const moved = own && rested && !passedOver && !isSamePlace(rested, document);
  const adds = moved && !(undoneTo <= entry);
  const back = moved && !adds ? entry - undoneTo : 0;
  if (back) inTurn(() => goBack(back));
  entry += adds ? 1 : -back;
  const mark = { entry };
  inTurn(() => history[adds ? "pushState" : "replaceState"](mark, "", link));
}

/** Open the address, and keep it up to date. In a frame the history is not the page's `own`. */
export function keepAddress(own) {
  if (isRevisit()) entry = history.state.entry;
  onReply((state, _before, steps) => {
    const opened = steps.findLast((step) => step.from === "address");
    if (steps.some(isUsers)) broken = Boolean(opened?.error);
    if (state.duringDrag) return;
    if (!broken) write(state, steps, own);
    rested = state.document;
    entries.set(rested, entry);
  });
  addEventListener("popstate", onPopState);
  openAddress(false);
}
