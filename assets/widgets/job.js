// Slow work, drawn step by step.
import { post } from "../store/requests.js";
import { useStore } from "../store/state.js";
import { send } from "../store/steps.js";
import { register, render } from "./render.js";

const { createElement: h, useState, useEffect, useMemo, useRef } = React;
const SLOW_STEP_MS = 2500; // Several times what a step takes, unless it has to queue.
const CROWDED = "The server is busy";

/** Traces that a job's charts add to their own. */
export const Marks = React.createContext([]);

// Asks for one step after another, but only while the page is at rest.
function Job({ name, identity, label, marks, start, height }) {
  const link = useStore((state) => state.link);
  const [asked, setAsked] = useState(null);
  const [shown, setShown] = useState(/** @type {any} */ ({ done: 0 }));
  const [waiting, setWaiting] = useState("");
  const [crowded, setCrowded] = useState(false);
  const last = useRef(/** @type {any} */ ({}));
  const refining = last.current.identity === identity && last.current.state?.outlining === false;
  const settled = useStore((state) => state.settled && !(refining && state.fetchingAhead));
  const wanted = !start || asked === identity;

  // A job that a button starts needs a new press when its inputs change.
  function disarm() {
    if (!start) return;
    last.current = {};
    setAsked(null);
  }

  useEffect(() => {
    if (!settled || !wanted) return;
    if (last.current.identity !== identity) last.current = { identity };
    if (last.current.finishedAt === link) return;
    const controller = new AbortController();
    const options = { signal: controller.signal, onWait: setWaiting };
    let slow;
    (async () => {
      for (let done = 0; done < 1; ) {
        slow = setTimeout(setCrowded, SLOW_STEP_MS, true);
        const step = await post("job", { job: name, state: last.current.state }, options);
        clearTimeout(slow);
        if (controller.signal.aborted) return;
        done = step.done;
        setCrowded(Boolean(step.busy) && done < 1);
        last.current = { identity, state: step.state, finishedAt: done >= 1 && link };
        setWaiting("");
        setShown((old) => ({ identity, link, done, children: step.children ?? old.children }));
        if (done >= 1) disarm();
        if (step.edit || step.local) send({ edit: step.edit, local: step.local, job: name });
      }
    })().catch((error) => {
      clearTimeout(slow);
      if (controller.signal.aborted) return;
      setShown({ identity, link, done: 1, error: error.message });
      disarm();
    });
    return () => controller.abort();
  }, [settled, wanted, identity, link]);

  const current = shown.identity === identity;
  const done = current ? shown.done : 0;
  const running = wanted && (start ? true : done < 1 || shown.link !== link);
  const content = useMemo(() => render(shown.children ?? null), [shown.children]);
  function onClick() {
    last.current = {};
    setShown({ done: 0 });
    setAsked(running ? null : identity);
  }
  const style = { minHeight: height };
  return h(
    "div",
    { className: "job", "data-job": name, "data-running": running, "data-current": current },
    start && h("button", { className: "button", onClick }, running ? "Stop" : start),
    h(
      "div",
      { className: "job-progress", hidden: !running || done >= 1 },
      h("progress", { value: done, "aria-label": label }),
      h("small", null, waiting || `${crowded ? CROWDED : label}… ${Math.floor(100 * done)}%`),
    ),
    current && shown.error && h("p", { className: "note error" }, shown.error),
    h(Marks.Provider, { value: marks }, h("div", { className: "job-body", style }, content)),
  );
}

register({ Job });
