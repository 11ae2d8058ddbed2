// Overlap is the area of intersection over union, measured on the null shape.
//
// Each matching pair of vertices stands for a patch of the null shape: its null vertex's area, plus that of
// the unmatched vertices nearest to it, shared among the pairs that name the same null vertex. Both regions
// are read at the pairs, so equal regions overlap fully however sparse or many-to-one the ground truth is.
// Only what lies beyond the rim of a new hole belongs to no pair: as in the paper, it lowers the overlap.
import { vertexAreas } from '../../mesh/geometry.js';
import { indexRange } from '../../mesh/indices.js';
import type { MeshInput } from '../../mesh/mesh-input.js';
import { arrayOf, checkFields, checkValue, NUMBERS, optional, REGION } from '../../support/check-options.js';
import { MeshMserError } from '../../support/errors.js';
import { MeshGraph } from '../../mesh/shortest-paths.js';
import { welded } from '../welded.js';

/** Matching vertices of a transformed shape and its null shape, one pair per row, counted from 0. */
export interface GroundTruth {
  /** The transformed shape's vertex in each row. Without it, row i is vertex i. */
  vertices?: ArrayLike<number>;
  /** The null shape's vertex in each row. */
  nullVertices: ArrayLike<number>;
  /** Its mirror image. With it, an overlap is the better of the direct and the mirrored one. */
  mirroredNullVertices?: ArrayLike<number>;
}

type Regions = readonly { vertices: ArrayLike<number> }[];

/** One row per region of the transformed shape, one column per region of the null shape. */
export type RegionTable = Float64Array[];

interface Patches {
  nullVertices: Uint32Array;
  areaOfRow: Float64Array;
  /** Per null vertex, the area that it adds to a null region. */
  areaOfNullVertex: Float64Array;
}

const wrongTruth = (cause: string) =>
  new MeshMserError('invalid-mesh', `The ground truth ${cause}. Check that it belongs to these two meshes.`);

/** One shape of a pair. `column` checks its column of the ground truth, and moves it onto the welded vertices. */
function sideOf(input: MeshInput, role: string) {
  const { mesh, firstCopy } = welded(input);
  const column = (indices: ArrayLike<number>, rows: number): Uint32Array => {
    if (rows === 0) throw wrongTruth('is empty');
    if (indices.length !== rows)
      throw wrongTruth(`has ${indices.length} rows for the ${role} shape, not ${rows}`);
    return Uint32Array.from(indices, (vertex) => {
      if (Number.isInteger(vertex) && vertex >= 0 && vertex < firstCopy.length) return firstCopy[vertex];
      throw wrongTruth(
        `names vertex ${vertex} of the ${role} shape, which has vertices 0 to ${firstCopy.length - 1}`,
      );
    });
  };
  return { graph: new MeshGraph(mesh), column };
}

function patchesOf(
  nullShape: MeshGraph,
  shape: MeshGraph,
  vertices: Uint32Array,
  nullVertices: Uint32Array,
): Patches {
  const rowCount = new Uint32Array(nullShape.vertexCount);
  const isRim = new Uint8Array(nullShape.vertexCount);
  nullVertices.forEach((nullVertex, row) => {
    rowCount[nullVertex]++;
    if (shape.isOnBoundary(vertices[row]) && !nullShape.isOnBoundary(nullVertex)) isRim[nullVertex] = 1;
  });
  const { source } = nullShape.spread(nullVertices);
  const areaOfNullVertex = new Float64Array(nullShape.vertexCount);
  vertexAreas(nullShape.mesh).forEach((area, vertex) => {
    const nearest = source[vertex];
    areaOfNullVertex[nearest < 0 || isRim[nearest] ? vertex : nearest] += area;
  });
  const areaOfRow = Float64Array.from(nullVertices, (vertex) => areaOfNullVertex[vertex] / rowCount[vertex]);
  return { nullVertices, areaOfRow, areaOfNullVertex };
}

/** Per vertex, the regions that hold it. Regions nest, so there may be several. */
function regionsOfVertices(regions: Regions): (number[] | undefined)[] {
  const holders: (number[] | undefined)[] = [];
  regions.forEach(({ vertices }, region) => {
    for (let at = 0; at < vertices.length; at++) (holders[vertices[at]] ??= []).push(region);
  });
  return holders;
}

/** As `overlapMeasure`, with a table for the direct map and, if there is one, another for the mirrored map. */
export function overlapsByMap(
  nullMesh: MeshInput,
  mesh: MeshInput,
  truth: GroundTruth,
): (nullRegions: Regions, regions: Regions) => RegionTable[] {
  checkFields('truth', truth, {
    nullVertices: NUMBERS,
    vertices: optional(NUMBERS),
    mirroredNullVertices: optional(NUMBERS),
  });
  const nullSide = sideOf(nullMesh, 'null');
  const side = sideOf(mesh, 'transformed');
  const givenVertices = truth.vertices ?? indexRange(side.graph.vertexCount);
  const rows = givenVertices.length;
  const vertices = side.column(givenVertices, rows);
  const maps = [truth.nullVertices, truth.mirroredNullVertices]
    .filter((map) => map !== undefined)
    .map((map) => patchesOf(nullSide.graph, side.graph, vertices, nullSide.column(map, rows)));

  return (nullRegions, regions) => {
    for (const given of [nullRegions, regions]) checkValue('The regions', given, arrayOf(REGION));
    const nullHolders = regionsOfVertices(nullRegions);
    const holders = regionsOfVertices(regions);
    return maps.map(({ nullVertices, areaOfRow, areaOfNullVertex }) => {
      const nullAreas = new Float64Array(nullRegions.length);
      areaOfNullVertex.forEach((area, vertex) => nullHolders[vertex]?.forEach((i) => (nullAreas[i] += area)));
      const imageAreas = new Float64Array(regions.length);
      const shared = regions.map(() => new Float64Array(nullRegions.length));
      areaOfRow.forEach((area, row) => {
        for (const j of holders[vertices[row]] ?? []) {
          imageAreas[j] += area;
          for (const i of nullHolders[nullVertices[row]] ?? []) shared[j][i] += area;
        }
      });
      // Sums in different orders can put the ratio a rounding error above 1.
      return shared.map((areas, j) =>
        areas.map((area, i) => area && Math.min(1, area / (nullAreas[i] + imageAreas[j] - area))),
      );
    });
  };
}

export const bestOfMaps = (tables: RegionTable[]): RegionTable =>
  tables[0].map((row, j) => row.map((_, i) => Math.max(...tables.map((table) => table[j][i]))));

/** Prepares a pair of shapes once. The function returned gives the overlaps of any regions on them. */
export function overlapMeasure(
  nullMesh: MeshInput,
  mesh: MeshInput,
  truth: GroundTruth,
): (nullRegions: Regions, regions: Regions) => RegionTable {
  const tablesOf = overlapsByMap(nullMesh, mesh, truth);
  return (nullRegions, regions) => bestOfMaps(tablesOf(nullRegions, regions));
}
