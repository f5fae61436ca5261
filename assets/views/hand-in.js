// A student's predictions and designs, which only this browser keeps, and the file to hand in.
import { notify, same, state } from "../store/state.js";
import { onReply, send } from "../store/steps.js";
import { register } from "../widgets/render.js";

const { createElement: h, useState, useId } = React;
const KEY = "epipolicy.work";
// These actions bring phases that the student did not just design.
const BRINGS_PHASES = /^(lesson|open-|preset$|reset$)/;
const FOUND = "best found"; // No lesson has this name.
const MOST_FOUND = 40;
let unsaved = null; // The work, if the browser will not store it.
let warned = false;
const recorded = new Map(); // For Undo: the design on record while given phases were on screen.

/** @returns {Record<string, any>} By lesson, then by step. */
function kept() {
  try {
    return unsaved ?? JSON.parse(localStorage.getItem(KEY)) ?? {};
  } catch {
    return {};
  }
}

function keep(work) {
  try {
    localStorage.setItem(KEY, JSON.stringify(work));
  } catch {
    if (state.values.lesson && !warned) {
      warned = true;
      notify("This browser keeps nothing, so download your work before you leave.");
    }
    unsaved = work;
  }
}

const searched = (steps) => steps.some(({ job, edit }) => job && edit?.phases);
const place = ({ lesson, step, phases }) => JSON.stringify([lesson, step, phases]);

/** What a change of phases adds to `done`, the step's record. */
function afterNewPhases(done, { values, document }, before, steps) {
  const did = (pattern) => steps.some(({ action }) => pattern.test(action ?? ""));
  const { phases, helped } = done;
  if (did(/^restore$/) || steps.some(({ payload }) => payload?.revisit)) {
    return recorded.get(place(values));
  }
  if (!before.duringDrag) recorded.set(place(before.values), { phases, helped });
  if (did(/^lesson-(answer|next)$/)) return { shown: true };
  // A design may be finished in Plan, but only for the scenario that the lesson set.
  const forLesson = values.view === "learn" || same(document.parameters, done.parameters);
  if (!forLesson || did(BRINGS_PHASES)) return null;
  return searched(steps) ? { shown: true } : { phases: values.phases, helped: done.shown };
}

onReply((_, before, steps) => {
  const [now, then] = [state.values, before.values];
  if (searched(steps)) {
    const found = { parameters: state.document.parameters, phases: now.phases };
    keep({ ...kept(), [FOUND]: [found, ...(kept()[FOUND] ?? [])].slice(0, MOST_FOUND) });
  }
  const { lesson, step } = now;
  if (!lesson || lesson !== then.lesson || step !== then.step) return;
  const work = kept();
  const old = work[lesson]?.[step] ?? {};
  const done = { ...old };
  // Only the first prediction counts, since any later one may follow the answer.
  if (now.prediction !== null && then.prediction === null) done.prediction ??= now.prediction;
  const leaves = then.view === "learn" && now.view !== "learn";
  if (leaves && then.phases.length) done.parameters = before.document.parameters;
  if (!same(now.phases, then.phases)) Object.assign(done, afterNewPhases(done, state, before, steps));
  if (!same(done, old)) keep({ ...work, [lesson]: { ...work[lesson], [step]: done } });
});

function HandIn() {
  const id = useId();
  const [student, setStudent] = useState("");
  function onSubmit(event) {
    event.preventDefault();
    send({ action: "hand-in", payload: { student, work: kept() } });
  }
  function forget() {
    if (!confirm("Forget the predictions and designs that this browser has kept?")) return;
    keep({});
    notify("This browser has forgotten the work done in the lessons.");
  }
  const onChange = ({ target }) => setStudent(target.value);
  return h(
    "form",
    { className: "row hand-in", onSubmit },
    h("label", { htmlFor: id }, "Your name"),
    h("input", { id, type: "text", maxLength: 60, autoComplete: "name", value: student, onChange }),
    h("button", { className: "button" }, "Download my work"),
    h("button", { type: "button", className: "button quiet", onClick: forget }, "Start afresh"),
  );
}

register({ HandIn });
