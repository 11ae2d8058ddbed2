// A software adapter runs few invocations at once, and mostly in order, so its results cannot show a race.
import { expect, it, onTestFinished } from 'vitest';
import { scheduleSolve } from '../../src/backend/gpu/solve-schedule.js';
import { Runtime } from '../../src/wasm/runtime.js';
import { randomFactor } from './random-factor.js';

const run = (first, end, stride = 1) =>
  Array.from({ length: Math.max(0, (end - first) / stride) }, (_, i) => first + i * stride);

/** The rows and slots that each item of a level reads and writes, in the phases that barriers part. */
function phasesOf(table, direction, [firstTarget, firstStrip, end]) {
  const slot = (index) => -1 - index;
  const targets = run(firstTarget, firstStrip, 3).map((at) => ({
    reads: run(table[at + 1], table[at + 2]).map(slot),
    writes: [table[at]],
  }));
  const strips = run(firstStrip, end, 6).map((at) => {
    const [, own, left, firstRow, terms, list] = table.subarray(at, at + 6);
    const sums = run(0, Math.min(4, left));
    return direction === 'forward'
      ? { reads: run(firstRow, firstRow + terms), writes: sums.map((i) => slot(table[list + i])) }
      : {
          reads: table.subarray(list, list + terms - own),
          writes: sums.map((i) => firstRow + own - left + i),
        };
  });
  return [targets, strips];
}

/** Counts the places that are written twice, or read by what does not come after their writer. */
function races(table, direction, launches) {
  const items = launches.flatMap(({ firstGroup, groups }, launch) =>
    run(firstGroup, firstGroup + 2 * groups, 2).flatMap((group) =>
      run(table[group], table[group + 1], 4)
        .flatMap((level) => phasesOf(table, direction, table.subarray(level)))
        .flatMap((phaseItems, phase) => phaseItems.map((item) => ({ ...item, launch, group, phase }))),
    ),
  );
  const writers = new Map(items.flatMap((item) => item.writes.map((place) => [place, item])));
  let count = items.flatMap(({ writes }) => writes).length - writers.size;
  for (const { reads, launch, group, phase } of items) {
    for (const place of reads) {
      const writer = writers.get(place);
      if (!writer) count += Number(place < 0);
      else count += Number(!(writer.launch < launch || (writer.group === group && writer.phase < phase)));
    }
  }
  return count;
}

/** The first rows that the strips of these launches read. */
const firstRows = (table, launches) =>
  launches
    .flatMap(({ firstGroup, groups }) => run(firstGroup, firstGroup + 2 * groups, 2))
    .flatMap((group) => run(table[group], table[group + 1], 4))
    .flatMap((level) => run(table[level + 1], table[level + 2], 6).map((strip) => table[strip + 3]));

it.each([2 ** 27, 2 ** 20])('schedules a solve without races, in chunks of %i bytes', async (chunkBytes) => {
  const runtime = await Runtime.create(1);
  const arena = runtime.arena();
  onTestFinished(() => [arena, runtime].forEach((each) => each.dispose()));
  let slices = 0;
  for (const seed of [1, 2, 3]) {
    const factor = randomFactor({ seed, nodes: 200, wideRows: 400 });
    for (const { table, forward, backward } of scheduleSolve(runtime, arena, factor, 16, chunkBytes)) {
      slices += firstRows(table, forward).filter((row) => !factor.firstRow.includes(row)).length;
      expect(races(table, 'forward', forward)).toBe(0);
      expect(races(table, 'backward', backward)).toBe(0);
      if (backward.length > 1) expect(races(table, 'backward', backward.toReversed())).toBeGreaterThan(0);
    }
  }
  expect(slices).toBeGreaterThan(0);
});
