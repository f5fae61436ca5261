// The store on its own, with a small server, a history and a local storage that a test can see.
import { cpSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";

const OPENING = { version: 2, parameters: { alpha: 1 }, view: { view: "overview" }, pins: [] };

export const tick = () => new Promise((resolve) => setTimeout(resolve));

export async function until(holds) {
  for (const deadline = Date.now() + 20000; !holds(); await tick()) {
    if (Date.now() > deadline) throw new Error(`Timed out: ${holds}`);
  }
}

const withAlpha = (document, alpha) => ({ ...document, parameters: { alpha } });
const migrated = (pin) => ({ ...pin, migrated: true });
const ACTIONS = {
  "open-link": (document, { link }) => withAlpha(document, Number(link.split("=")[1] ?? 1)),
  pin: (document, pin) => ({ ...document, pins: [...document.pins, pin] }),
  unpin: (document, { name }) => ({
    ...document,
    pins: document.pins.filter((pin) => pin.name !== name),
  }),
  "recall-pins": (document, { version, pins, only }) => ({
    ...document,
    pins: [...(only ? [] : document.pins), ...(version === 1 ? pins.map(migrated) : pins)],
  }),
  restore: (document, payload) => ({ ...payload.document, view: document.view }),
  upload: (document) => document,
};

function drawn({ document, local, steps }) {
  document ??= OPENING;
  for (const { edit, typed, action, payload } of steps) {
    if (edit?.view || edit?.base) document = { ...document, view: { ...document.view, ...edit } };
    else if (edit) document = withAlpha(document, edit.alpha);
    if (typed) local = typed.alpha === null ? {} : { refused: { alpha: { text: typed.alpha } } };
    if (action) document = ACTIONS[action](document, payload);
  }
  const link = `?alpha=${document.parameters.alpha}`;
  const values = { ...document.parameters, ...document.view };
  const outcomes = steps.map(() => ({}));
  return { document, local, link, values, outcomes, limits: { steps: 3 }, ...picture(document) };
}

function picture({ parameters: { alpha }, view: { base = "" } }) {
  const digest = `${base}${alpha}`;
  return { texts: { alpha }, parts: { plots: { digest, children: digest } } };
}

const ahead = ({ document, stops }) => stops.map((stop) => picture(withAlpha(document, stop)));

function fakeHistory(events) {
  const history = {
    entries: [{ state: null, link: "" }],
    at: 0,
    get state() {
      return history.entries[history.at].state;
    },
    replaceState: (state, _title, link) => (history.entries[history.at] = { state, link }),
    pushState: (state, _title, link) => history.entries.splice(++history.at, Infinity, { state, link }),
    go(count) {
      history.at += count;
      setTimeout(() => events.dispatchEvent(new Event("popstate")));
    },
  };
  return history;
}

// Modules keep state, and Node loads each address once, so every page gets its own copy.
async function freshStore() {
  const folder = mkdtempSync(join(tmpdir(), "epipolicy-store-"));
  cpSync(new URL("../../assets/store", import.meta.url), folder, { recursive: true });
  writeFileSync(join(folder, "package.json"), '{"type": "module"}');
  const modules = {};
  for (const name of ["state", "steps", "requests", "undo", "pins", "address", "ahead"]) {
    modules[name] = await import(pathToFileURL(join(folder, `${name}.js`)));
  }
  rmSync(folder, { recursive: true });
  return modules;
}

let last = null;

/**
 * Open a page as start.js does. Each function pushed to `page.next` answers one request in the
 * server's place, and is given the answer that the server would have made.
 */
export async function openPage({ kept, framed } = {}) {
  // Pages share the globals, so the last must be still before the next takes them over.
  last?.setDragging(false);
  await last?.settle();
  const events = new EventTarget();
  const history = fakeHistory(events);
  let stored = kept ? JSON.stringify({ version: 2, pins: kept }) : null;
  const [requests, next] = [[], []];
  Object.assign(globalThis, {
    history,
    addEventListener: events.addEventListener.bind(events),
    localStorage: { getItem: () => stored, setItem: (_key, text) => (stored = text) },
    location: {
      ...{ origin: "http://page.test", pathname: "/", hash: "" },
      get search() {
        return history.entries[history.at].link;
      },
    },
    async fetch(path, { body }) {
      requests.push(JSON.parse(body));
      const reply = (path === "api/ahead" ? ahead : drawn)(requests.at(-1));
      await tick();
      return (next.shift() ?? Response.json)(reply);
    },
  });
  const store = await freshStore();
  const page = {
    ...{ ...store.steps, ...store.undo, ...store.requests, ...store.ahead, requests, next, history },
    state: () => store.state.state,
    alpha: () => page.state().values.alpha,
    pins: () => page.state().document.pins.map((pin) => pin.name),
    kept: () => JSON.parse(stored).pins.map((pin) => pin.name),
    act: (action, payload) => page.send({ action, payload }),
    async settle() {
      await tick();
      await until(() => page.state().settled);
      await tick(); // For the history to arrive.
    },
    stored: () => JSON.parse(stored),
    /** Another tab writes the pins. This one may not have been told yet. */
    async keptByAnotherTab(names, { version = 2, told = true } = {}) {
      stored = JSON.stringify({ version, pins: names.map((name) => ({ name })) });
      if (!told) return;
      events.dispatchEvent(Object.assign(new Event("storage"), { key: "epipolicy.pins" }));
      await page.settle();
    },
    async drag(...values) {
      page.setDragging(true);
      for (const alpha of values) await page.edit({ alpha }, { slot: "alpha" });
      page.setDragging(false);
      await page.settle();
    },
  };
  store.address.keepAddress(!framed);
  store.pins.keepPins(false);
  await page.settle();
  requests.length = 0;
  return (last = page);
}
