// The documents that Undo goes back to. A whole drag is one change.
import { afterChange } from "./pins.js";
import { refusedIn, sameBut, state, update } from "./state.js";
import { caughtUp, isUsers, onReply, send } from "./steps.js";

const MOST_UNDOS = 100;
/** @type {{document: any, after: any}[]} Each change, as the documents on either side of it. */
const changes = [];
let rested = null; // The last document outside a drag.
let lastTyped = []; // The boxes of the user's last step.

/** If the last thing that the user did was refused, then that is what is undone. */
export async function undo() {
  await caughtUp();
  const refused = Object.keys(refusedIn(state));
  const boxes = changes.length ? lastTyped.filter((box) => refused.includes(box)) : refused;
  if (boxes.length) await send({ typed: Object.fromEntries(boxes.map((box) => [box, null])) });
  else if (changes.length) await send({ action: "restore", payload: changes.pop() });
}

// A lesson's steps and reviews may share a scenario, and Undo must still go between them.
const differs = (from, to) =>
  !sameBut(from, to, "view") ||
  (to.view.lesson && ["step", "reviews"].some((name) => from.view[name] !== to.view[name]));

onReply((state, before, steps) => {
  const own = steps.filter(isUsers);
  if (own.length) lastTyped = Object.keys(own.at(-1).typed ?? {});
  else if (rested && steps.some((step) => step.from === "storage")) {
    // What another tab did to the pins is not this tab's to undo.
    const [old, now] = [before.document.pins, state.document.pins];
    const follow = (document) => ({ ...document, pins: afterChange(document.pins, old, now) });
    for (const change of changes) {
      Object.assign(change, { document: follow(change.document), after: follow(change.after) });
    }
  }
  if (state.duringDrag) return;
  const restored = own.findLast((step) => step.action === "restore");
  const from = restored?.payload.document ?? rested;
  const passedOver = own.length ? own.at(-1) === restored : steps.some((step) => step.follows);
  if (from && !passedOver && differs(from, state.document)) {
    changes.push({ document: from, after: state.document });
  }
  changes.splice(0, changes.length - MOST_UNDOS);
  rested = state.document;
  update({ undos: changes.length });
});
