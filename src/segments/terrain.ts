// From a shell's triangles to the two graphs that it is cut on: the triangles themselves, and patches of them.
import { indexRange, renumber } from '../mesh/indices.js';
import type { Surface } from '../mesh/types.js';
import { bisect } from './bisect.js';
import type { Graph } from './graph.js';
import { openKernels, record, type Work } from './kernels.js';

/** Of the patches. */
export interface Terrain extends Graph {
  patchOfFace: Uint32Array;
  /** Three per patch: its centroid, and the sum of its triangles' areas times their normals. */
  centres: Float64Array;
  vectorAreas: Float64Array;
  /** Per patch: the integral of twice the mean curvature, positive where it is convex; the mean price of its links, by length. */
  curvature: Float64Array;
  price: Float64Array;
  /** Three per link: the middle of the border, and the sum of its edges as they run round the link's first patch. */
  middles: Float64Array;
  chords: Float64Array;
  /** Per link, its length without the zigzag of the triangles' edges. */
  span: Float64Array;
}

/** The most of the largest shell that a patch may weigh. It gives about 2,700 patches; half as many again gained nothing. */
const PATCH_WEIGHT = 1 / 2000;

/** Two or three patches long. A longer triangle is halved, and goes with the patch at its centre. */
const LONGEST_EDGE = 0.053;

/** Room for a graph with this many links at most. */
function reserveGraph(work: Work, size: number, links: number) {
  const [ends, firstArc, arcs] = [2 * links, size + 1, 2 * links].map((count) => work.reserve(count, 4));
  const [area, length, bend] = [size, links, links].map((count) => work.reserve(count, 8));
  return {
    address: record(work, size, links, ends, firstArc, arcs, area, length, bend),
    size,
    links,
    ends,
    firstArc,
    arcs,
    area,
    length,
  };
}

type Placed = ReturnType<typeof reserveGraph>;

const readGraph = (
  work: Work,
  { size, links, ends, firstArc, arcs, area }: Placed,
  step: number,
  cost: number,
): Graph => ({
  size,
  ends: work.integers(ends, 2 * links),
  firstArc: work.integers(firstArc, size + 1),
  arcs: work.integers(arcs, 2 * links),
  area: work.doubles(area, size),
  step: work.doubles(step, links),
  cost: work.doubles(cost, links),
});

function placeFaces(work: Work, surface: Surface, shell: Uint32Array, scale: number) {
  const edgeCount = surface.edges.length / 2;
  const [triangles, triangleEdges, perEdge] = [3 * shell.length, 3 * shell.length, edgeCount].map((count) =>
    work.reserve(count, 4),
  );
  const stored = [work.put(surface.triangles), work.put(surface.triangleEdges), edgeCount];
  const links = work.kernels.gatherFaces(
    ...stored,
    work.put(shell),
    shell.length,
    triangles,
    triangleEdges,
    perEdge,
  );
  const graph = reserveGraph(work, shell.length, links);
  const faces = record(
    work,
    graph.address,
    work.put(surface.positions),
    triangles,
    work.reserve(3 * shell.length, 8),
    work.reserve(links, 4),
  );
  work.kernels.normalize(faces, surface.positions.length / 3, scale);
  work.kernels.linkFaces(faces, triangleEdges, edgeCount, perEdge);
  return { faces, graph };
}

/** Pairs nodes up, round after round, until few can grow. */
function placePatches(work: Work, fine: Placed) {
  const linkOf = work.reserve(fine.links, 4);
  const scratch = [0, 1, 2].map(() => work.reserve(fine.size + 1, 4));
  const groupOf = work.reserve(fine.size, 4);
  const weights = [work.reserve(fine.size, 8), work.reserve(fine.size, 8)];
  const contract = (graph: Placed, groups: number, size: number, mostLinks: number) => {
    const coarse = reserveGraph(work, size, Math.min(mostLinks, (size * (size - 1)) / 2));
    return {
      ...coarse,
      links: work.kernels.contract(graph.address, groups, coarse.address, linkOf, ...scratch),
    };
  };
  const rounds: Uint32Array[] = [];
  let graph = fine;
  work.kernels.weighFaces(fine.address, weights[0]);
  for (let size = Infinity; graph.size <= 0.8 * size; weights.reverse()) {
    size = graph.size;
    const groups = work.kernels.pairUp(graph.address, weights[0], PATCH_WEIGHT, groupOf, weights[1]);
    rounds.push(work.integers(groupOf, size));
    graph = contract(graph, groupOf, groups, graph.links);
  }
  const patchOfSource = rounds.reduceRight((coarser, finer) => renumber(finer, coarser));
  const placed = work.put(patchOfSource);
  return { graph: contract(fine, placed, graph.size, graph.links), patchOfSource, placed, linkOf };
}

/** `shell` lists connected triangles of a surface that faces outwards. `scale` brings the largest shell to area 1. */
export function survey(
  surface: Surface,
  shell: Uint32Array,
  scale: number,
): { faces: Graph; terrain: Terrain } {
  const work = openKernels();
  const { faces, graph: fine } = placeFaces(work, surface, shell, scale);
  const isCoarse = new Float64Array(work.buffer, fine.length, fine.links).some(
    (length) => length > LONGEST_EDGE,
  );
  const finer = isCoarse ? bisect(surface, shell, LONGEST_EDGE / scale) : null;
  const source = finer
    ? placeFaces(work, finer.surface, indexRange(finer.surface.triangles.length / 3), scale)
    : { faces, graph: fine };
  const { graph, patchOfSource, placed, linkOf } = placePatches(work, source.graph);
  const patchOfFace = finer ? renumber(finer.middleOf, patchOfSource) : patchOfSource;
  const { size, links } = graph;
  const doubles = (...counts: number[]) => counts.map((count) => work.reserve(count, 8));

  const [centres, vectorAreas, middles, chords, bending] = doubles(
    3 * size,
    3 * size,
    3 * links,
    3 * links,
    6 * size,
  );
  const patches = record(work, graph.address, placed, centres, vectorAreas, middles, chords, bending);
  work.kernels.measurePatches(source.faces, patches, linkOf);
  const [step, span, cost, price, curvature, valleys] = doubles(links, links, links, size, size, 3 * size);
  const terrain = record(work, patches, step, span, cost, price, curvature, valleys);
  work.kernels.priceLinks(terrain, work.reserve(6 * size, 8));
  const [fineStep, fineCost] = doubles(fine.links, fine.links);
  work.kernels.priceEdges(faces, work.put(patchOfFace), valleys, fineStep, fineCost);
  return {
    faces: readGraph(work, fine, fineStep, fineCost),
    terrain: {
      ...readGraph(work, graph, step, cost),
      patchOfFace,
      centres: work.doubles(centres, 3 * size),
      vectorAreas: work.doubles(vectorAreas, 3 * size),
      curvature: work.doubles(curvature, size),
      price: work.doubles(price, size),
      middles: work.doubles(middles, 3 * links),
      chords: work.doubles(chords, 3 * links),
      span: work.doubles(span, links),
    },
  };
}
