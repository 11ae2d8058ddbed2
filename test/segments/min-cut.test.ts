import fc from 'fast-check';
import { expect, it } from 'vitest';
import { groupBy } from '../../src/segments/graph.js';
import { Lease, openKernels } from '../../src/segments/kernels.js';
import { Knife } from '../../src/segments/knife.js';

const SIZE = 9;
const node = fc.nat(SIZE - 1);
const link = fc.tuple(node, node, fc.integer({ min: 1, max: 20 })).filter(([from, to]) => from !== to);
/** Keeps the graph connected. */
const CHAIN = Array.from({ length: SIZE - 1 }, (_, at) => [at, at + 1, 1]);

it('finds the cheapest of all cuts between two nodes, also after another has used the workspace', () => {
  fc.assert(
    fc.property(fc.array(link, { minLength: 5, maxLength: 25 }), (more) => {
      const links = [...CHAIN, ...more];
      const ends = Uint32Array.from(links.flatMap(([from, to]) => [from, to]));
      const { first, members } = groupBy(ends, SIZE);
      // The two ends are too heavy to change sides, and too far from the rim to be met before the others.
      const isEnd = (at) => at % (SIZE - 1) === 0;
      const graph = {
        size: SIZE,
        ends,
        firstArc: first,
        arcs: members,
        area: Float64Array.from({ length: SIZE }, (_, at) => (isEnd(at) ? 100 : 1)),
        step: Float64Array.from(links, ([from, to]) => (isEnd(from) || isEnd(to) ? 100 : 1)),
        cost: Float64Array.from(links, ([, , price]) => price / 100),
      };
      const knife = new Knife(graph, new Lease());
      knife.workOn(Uint32Array.from(graph.area.keys()));
      const rough = knife.cutAround(Uint32Array.of(0, 1, 2, 3));
      openKernels().put(new Uint8Array(10_000).fill(255));
      const inside = knife.tighten(rough, Infinity, 0.5);

      const price = (isInside) =>
        links.reduce((sum, [from, to, cost]) => sum + (isInside(from) === isInside(to) ? 0 : cost), 0);
      const all = Array.from({ length: 2 ** (SIZE - 2) }, (_, bits) =>
        price((at) => ((2 * bits + 1) >> at) & 1),
      );
      expect(price((at) => inside.includes(at))).toBe(Math.min(...all));
    }),
    { seed: 1, numRuns: 200 },
  );
});
