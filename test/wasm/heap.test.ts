import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Heap } from '../../src/wasm/heap.js';
import { createMemory, MAX_PAGES } from '../../src/wasm/loader.js';

const newHeap = () => new Heap(createMemory(1).memory, MAX_PAGES);

it('never hands out a byte twice, and merges all that is freed', () => {
  const heap = newHeap();
  const whole = heap.freeBytes;
  const steps = fc.array(fc.record({ bytes: fc.nat(1e6), free: fc.option(fc.nat()) }), { maxLength: 60 });
  const holds = (actions) => {
    const live = [];
    for (const { bytes, free } of actions) {
      const start = heap.allocate(bytes);
      expect(start % 64).toBe(0);
      expect(start + bytes).toBeLessThanOrEqual(heap.memory.buffer.byteLength);
      expect(live.filter((other) => other.start < start + bytes && start < other.end)).toEqual([]);
      live.push({ start, end: start + bytes });
      if (free !== null) heap.free(live.splice(free % live.length, 1)[0].start);
    }
    for (const { start } of live) heap.free(start);
    heap.free(heap.allocate(whole));
  };
  fc.assert(fc.property(steps, holds), { seed: 3 });
});

it('says what to lower when the addresses run out', () => {
  expect(() => newHeap().allocate(2 ** 32)).toThrow(/4 GB.*lower k/);
});
