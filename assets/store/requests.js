// Asking the server until it answers.
import { state } from "./state.js";

const PATIENCE_MS = 30000;
const SLOWEST_UPLOAD_BYTES_A_MS = 100;

export const BUSY = "The server is busy. Trying again…";
const AWAY = "Waiting for the server. Your scenario is safe here; trying again…";
const SIGNED_OUT = "You seem to be signed out. Reload the page: its address holds your scenario.";
const UNREAD =
  "The server did not finish reading this file, so nothing has changed. " +
  "Try again, or try a smaller file.";

/** Asking again would not help. */
class Refusal extends Error {}

// The random part keeps a whole class from retrying at the same moment.
export function backOff(tries) {
  const ms = Math.min(250 * 2 ** tries, 2000) * (0.7 + 0.6 * Math.random());
  return new Promise((resolve) => setTimeout(resolve, ms));
}

function today() {
  const now = Date.now();
  return new Date(now - 60000 * new Date(now).getTimezoneOffset()).toISOString().slice(0, 10);
}

/** A file travels under the name "base64". */
export const holdsFile = (data) =>
  Object(data) === data && ("base64" in data || Object.values(data).some(holdsFile));

/**
 * Post until there is an answer, telling `onWait` why there is none yet. A file is sent again only
 * if the server was too busy to start on it, since it may be the file that stalls the server.
 * @param {"draw" | "job" | "ahead"} route
 * @param {object} body
 * @param {{signal?: AbortSignal, onWait: (reason: string) => void}} options
 */
export async function post(route, body, { signal, onWait }) {
  const here = { address: location.origin + location.pathname, today: today() };
  for (let tries = 0; ; tries++) {
    const text = JSON.stringify({ document: state.document, local: state.local, ...here, ...body });
    let reason = AWAY;
    try {
      const { reply, busy } = await attempt(`api/${route}`, text, signal);
      if (reply) return reply;
      if (busy) reason = BUSY;
    } catch (error) {
      if (error instanceof Refusal || signal?.aborted) throw error;
    }
    if (reason === AWAY && holdsFile(body)) throw new Refusal(UNREAD);
    onWait(reason);
    await backOff(tries);
  }
}

async function attempt(path, body, signal) {
  signal?.throwIfAborted();
  const controller = new AbortController();
  const abort = () => controller.abort();
  const timer = setTimeout(abort, PATIENCE_MS + body.length / SLOWEST_UPLOAD_BYTES_A_MS);
  signal?.addEventListener("abort", abort);
  try {
    const headers = { "Content-Type": "application/json" };
    // A redirect leads to a sign-in page. Followed, it would fail just as an outage does.
    const options = { method: "POST", headers, body, signal: controller.signal };
    return await read(await fetch(path, { ...options, redirect: "manual" }));
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener("abort", abort);
  }
}

/** @param {Response} response */
async function read(response) {
  const { ok, status, type, headers } = response;
  const signInPage = ok && headers.get("Content-Type")?.startsWith("text/html");
  if (signInPage || type === "opaqueredirect" || [401, 403].includes(status)) {
    throw new Refusal(SIGNED_OUT);
  }
  if (ok) return { reply: await response.json() };
  if (status > 500 || status === 429) return { busy: [429, 503].includes(status) };
  const { message } = await response.json().catch(() => ({}));
  throw new Refusal(message ?? `The server refused this (${status}).`);
}
