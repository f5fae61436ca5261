// All that the page shows. The server's replies fill it, and widgets read it with `useStore`.

/** Only `update` changes it. */
export const state = {
  /** @type {any} The scenario, the view and the pins, as the server last stated them. */
  document: null,
  link: "",
  /** @type {Record<string, any>} What views keep in this browser alone. */
  local: {},
  /** @type {Record<string, any>} Each setting's value, its text, and any remark on it. */
  values: {},
  /** @type {Record<string, string>} */
  texts: {},
  /** @type {Record<string, string>} */
  readings: {},
  /** @type {Record<string, {digest: string, children: any}>} */
  parts: {},
  /** @type {{view?: string, layout?: string, presenting?: boolean}} What the parts were drawn for. */
  drawn: {},
  /** @type {{steps?: number, fileBytes?: number}} The most that the server accepts. */
  limits: {},
  /** @type {Record<string, {value: string | null, text: string}>} What each menu shows. */
  menus: {},
  /** @type {any} The file of observations being read, which never leaves this browser's memory. */
  upload: null,
  undos: 0,
  scenarioChanges: 0, // Counts changes of scenario other than drags. Each resets zooms.
  dragging: false,
  duringDrag: false, // The last reply answered a drag.
  moving: false, // It also answered a move, so more are likely to follow at once.
  settled: false, // Nothing is queued, in flight or being dragged.
  fetchingAhead: false, // A slider's pictures are on their way, so curves wait to be refined.
  waiting: "",
  /** @type {{text: string, kind: string} | null} */
  notice: null,
};
/** @typedef {typeof state} State */

const listeners = new Set();

const announce = () => listeners.forEach((listener) => listener());

/** @param {Partial<State>} changes */
export function update(changes, { later = false } = {}) {
  if (Object.entries(changes).every(([name, value]) => state[name] === value)) return;
  Object.assign(state, changes);
  if (later) setTimeout(announce);
  else announce();
}

/** @param {() => void} listener */
export function subscribe(listener) {
  listeners.add(listener);
  return () => void listeners.delete(listener);
}

/**
 * @template T
 * @param {(state: State) => T} select
 */
export const useStore = (select) => React.useSyncExternalStore(subscribe, () => select(state));

export const notify = (text, kind = "info") => update({ notice: text ? { text, kind } : null });

/** @returns {Record<string, {text: string, message: string}>} Typed texts that wait, by setting. */
export const refusedIn = ({ local }) => local.refused ?? {};

export const same = (a, b) => JSON.stringify(a) === JSON.stringify(b);

/** Whether two documents agree, apart from the sections named. */
export function sameBut(a, b, ...sections) {
  const blanks = Object.fromEntries(sections.map((name) => [name, null]));
  return same({ ...a, ...blanks }, { ...b, ...blanks });
}
