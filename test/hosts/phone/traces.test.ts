import assert from 'node:assert/strict';
import { test } from 'node:test';
import { epochOf } from '../../../src/client/trace/decode.js';
import { pack } from '../../../src/protocol/bytes.js';
import { DAY_MS, ScriptedLog } from './scripted-log.js';
import { openLibrary, sync } from './store.js';

const EPOCHS_A_DAY = DAY_MS / 30_000;
const slotsOf = (day, count) => Array.from({ length: count }, (_, i) => pack([4, 4], [0, day * EPOCHS_A_DAY + i]));

/** Three nights of 60 epochs. Their slots run on into the empty bed after each. */
async function threeNights() {
  const library = await openLibrary();
  const log = new ScriptedLog().night(0).night(1).night(2);
  await sync(library, log);
  const fetch = () =>
    library.store.appendTrace(
      log.logId,
      [0, 1, 2].flatMap((day) => slotsOf(day, 70)),
      210,
    );
  const keptDays = async () => (await library.database.getAll('traces')).map(({ epoch }) => Math.floor(epoch / EPOCHS_A_DAY));
  await fetch();
  return {
    library,
    fetch,
    counts: async () => (await keptDays()).reduce((sums, day) => sums.with(day, sums[day] + 1), [0, 0, 0]),
  };
}

test("each slot is read at its epoch's place in the night", async () => {
  const { library, counts } = await threeNights();
  assert.deepEqual(await counts(), [60, 60, 60]);
  const trace = await library.store.trace(await library.night(library.shelf.value.nights[1]), 10, 12);
  assert.deepEqual(
    Object.entries(trace).map(([at, slot]) => [Number(at), epochOf(slot) - EPOCHS_A_DAY]),
    [
      [10, 10],
      [11, 11],
    ],
  );
});

test('a deleted night loses its breathing, and a later fetch does not bring it back', async () => {
  const { library, fetch, counts } = await threeNights();
  await library.deleteNight(library.shelf.value.nights[1]);
  assert.deepEqual(await counts(), [60, 0, 60]);
  await fetch();
  assert.deepEqual(await counts(), [60, 0, 60]);
});

test('over the limit, the oldest nights lose their breathing and keep their stages', async () => {
  const { library, counts } = await threeNights();
  await library.store.trimTraces(150);
  assert.deepEqual(await counts(), [0, 60, 60]);
  await library.refresh();
  assert.equal(library.shelf.value.nights.length, 3);
});
