import assert from "node:assert/strict";
import test from "node:test";

import { openPage, tick, until } from "./page.js";

const STOPS = Array.from({ length: 121 }, (_, at) => at);
const fetched = (page) => page.requests.flatMap(({ stops }) => stops ?? []);
const shown = (page) => page.state().parts.plots.digest;

async function rest(page, stops = STOPS) {
  page.attend({ name: "alpha", stops });
  await until(() => page.state().fetchingAhead);
  await until(() => !page.state().fetchingAhead);
  page.attend(null);
  return page;
}

function move(page, ...passed) {
  page.setDragging(true);
  const answered = page.edit({ alpha: passed.at(-1) }, { slot: "alpha" });
  page.showPassed("alpha", passed);
  return answered;
}

test("every other stop comes first, outwards from the thumb, and each comes once", async () => {
  const page = await openPage();
  await page.edit({ alpha: 40 });
  const order = fetched(await rest(page));
  assert.deepEqual(order.slice(0, 5), [40, 38, 42, 36, 44]);
  assert.ok(order.slice(0, 61).every((stop) => stop % 2 === 0));
  assert.deepEqual(order.toSorted((a, b) => a - b), STOPS);
});

test("a late answer never puts an older picture back", async () => {
  const page = await rest(await openPage());
  const first = move(page, 10);
  assert.equal(shown(page), "10");
  await Promise.resolve();
  move(page, 20);
  await first;
  assert.deepEqual([page.alpha(), shown(page), page.state().texts.alpha], [10, "20", 20]);
});

test("a stop with no picture shows the last one passed, until it is answered", async () => {
  const page = await rest(await openPage(), STOPS.slice(0, 40));
  const answered = move(page, 38, 39, 40, 41);
  assert.equal(shown(page), "39");
  await answered;
  assert.equal(shown(page), "41");
});

test("pictures outlast their own slider's drag, and no other change", async () => {
  const page = await rest(await openPage());
  await page.drag(5, 6);
  await page.send({ local: { found: 1 } });
  move(page, 7);
  assert.equal(shown(page), "7");
  await page.drag();
  await page.edit({ base: "other " });
  move(page, 8);
  assert.equal(shown(page), "other 7");
});

test("pictures go once a drag has left another value changed", async () => {
  const page = await rest(await openPage());
  page.setDragging(true);
  await page.edit({ alpha: 5 }, { slot: "alpha" });
  page.next.push((reply) => Response.json({ ...reply, texts: { alpha: 5, other: 1 } }));
  await page.drag();
  move(page, 7);
  assert.equal(shown(page), "5");
});

test("a drag stops the fetching, and so does a busy server", async () => {
  for (const interrupt of [
    (page) => page.setDragging(true),
    (page) => page.next.push(() => Response.json({}, { status: 503 })),
  ]) {
    const page = await openPage();
    page.next.push((reply) => (interrupt(page), Response.json(reply)));
    assert.ok(fetched(await rest(page)).length <= 12);
  }
});

test("moves that have their pictures are not sent one by one, and the last still is", async (t) => {
  const page = await rest(await openPage());
  let now = performance.now();
  t.mock.method(performance, "now", () => now);
  await move(page, 10);
  page.requests.length = 0;
  let last;
  for (const stop of [20, 30, 40]) {
    last = move(page, stop);
    for (let turn = 0; turn < 5; turn++) await tick();
  }
  now += 1000;
  await last;
  assert.deepEqual(page.requests.flatMap(({ steps }) => steps), [{ edit: { alpha: 40 } }]);
});
