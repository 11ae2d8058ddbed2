import { describe, expect, it } from 'vitest';
import { paperRegions, stabilityScores } from '../../src/regions/paper-rule.js';
import { flatLabels, mostConfident } from '../../src/regions/surface-regions.js';
import { pathTree } from './trees.js';

/** A path of `size` vertices that grows from one end, and pauses when it holds each of `pauses` vertices. */
function pausingTree(size, pauses) {
  let level = 0;
  const step = (held) => (pauses.includes(held) ? 1 : 0.001);
  return pathTree(Array.from({ length: size - 1 }, (_, edge) => (level += step(edge + 1))));
}
const sizes = (regions) => regions.map((region) => region.vertices.length);

describe('the paper’s rule', () => {
  it('scores a node by the growth from its largest child to its parent', () => {
    const scores = stabilityScores(pathTree([1, 3, 2, 7], [4, 4, 1, 1, 2]));
    expect([...scores]).toEqual([Infinity, Infinity, (12 - 8) / (7 - 1) / 10, Infinity]);
  });

  it('finds where growth pauses, largest first, with parents', () => {
    const regions = paperRegions(pausingTree(100, [10, 40]));
    expect(sizes(regions)).toEqual([41, 11]);
    expect(regions.map((region) => region.parent)).toEqual([null, 0]);
    expect([...regions[1].vertices]).toEqual([...Array(11).keys()]);
  });

  it('keeps to the cut-off and to 1% to 75% of the area', () => {
    expect(sizes(paperRegions(pausingTree(100, [10, 40]), { maxScore: 0.1 }))).toEqual([41]);
    expect(sizes(paperRegions(pausingTree(1000, [5, 100, 800])))).toEqual([101]);
  });

  it('drops a candidate close to the one above, even if that one is dropped', () => {
    expect(sizes(paperRegions(pausingTree(100, [20, 43, 51, 60])))).toEqual([61, 21]);
  });

  it('finds nothing in a tree with no nodes or one', () => {
    expect(paperRegions(pathTree([]))).toEqual([]);
    expect(paperRegions(pathTree([1, 1, 1]))).toEqual([]);
  });
});

describe('lists of regions', () => {
  const regions = [
    { vertices: Uint32Array.of(0, 1, 2, 3), confidence: 0.8, parent: null },
    { vertices: Uint32Array.of(1, 2, 3), confidence: 0.1, parent: 0 },
    { vertices: Uint32Array.of(3), confidence: 0.9, parent: 1 },
  ];

  it('label each vertex by its smallest region', () => {
    expect([...flatLabels(regions, 5)]).toEqual([0, 1, 1, 2, -1]);
  });

  it('keep the most confident, and mend the parents', () => {
    expect(mostConfident(regions, 2)).toEqual([regions[0], { ...regions[2], parent: 0 }]);
    expect(mostConfident(regions, 1)).toEqual([{ ...regions[2], parent: null }]);
    expect(mostConfident(regions, Infinity)).toEqual(regions);
  });
});
