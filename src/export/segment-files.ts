import { toMesh, type MeshInput } from '../mesh/mesh-input.js';
import type { Mesh } from '../mesh/types.js';
import type { Segmentation } from '../shape/segmentation.js';
import { checkValue, isList, oneOf } from '../support/check-options.js';
import { MeshMserError } from '../support/errors.js';
import { encodeText, joinBytes, textLines } from './bytes.js';
import { writeMat } from './mat.js';
import { writePly } from './ply.js';
import { collectVariables, vector, type Variables } from './variables.js';
import { writeVtk } from './vtk.js';

/** Each format's file suffix. */
export const SEGMENT_FORMATS = Object.freeze({
  json: '.segments.json',
  seg: '.segments.seg',
  ply: '.segments.ply',
  glb: '.segments.glb',
  vtk: '.segments.vtk',
  npz: '.segments.npz',
  mat: '.segments.mat',
});

export type SegmentFormat = keyof typeof SEGMENT_FORMATS;

export interface SegmentedMesh {
  mesh: MeshInput;
  segmentation: Segmentation;
}

/** Refuses the segments of another mesh. They may have been through JSON. */
function checkSegmented(content: SegmentedMesh): Mesh {
  const mesh = toMesh(content?.mesh);
  const { faceLabels, segments, options } = content.segmentation ?? {};
  const fits =
    isList(faceLabels) &&
    Array.isArray(segments) &&
    options &&
    3 * faceLabels.length === mesh.triangles.length &&
    faceLabels.every((label) => segments[label] !== undefined);
  if (fits) return mesh;
  throw new MeshMserError(
    'invalid-option',
    `The segmentation does not label this mesh's ${mesh.triangles.length / 3} triangles. Pass what segment gave for the same mesh.`,
  );
}

function variablesOf(
  mesh: Mesh,
  { faceLabels, segments, options }: Segmentation,
  firstIndex: 0 | 1,
): Variables {
  const areas = segments.map(({ area }) => area);
  const indices = `Vertices and segments count from ${firstIndex}. faceLabels has a row per triangle.`;
  return {
    ...collectVariables({ mesh }, firstIndex),
    conventions: JSON.stringify({ indices }),
    faceLabels: vector('index', faceLabels),
    segmentAreas: vector('real', areas),
    options: JSON.stringify(options),
  };
}

const WRITERS: Record<
  SegmentFormat,
  (mesh: Mesh, segmentation: Segmentation) => Uint8Array | Promise<Uint8Array>
> = {
  json: (_, segmentation) =>
    encodeText(`${JSON.stringify({ ...segmentation, faceLabels: Array.from(segmentation.faceLabels) })}\n`),
  seg: (_, { faceLabels }) => joinBytes(textLines(faceLabels.length, (face) => String(faceLabels[face]))),
  ply: (mesh, segmentation) => writePly({ mesh }, segmentation),
  glb: async (mesh, segmentation) => (await import('./glb.js')).writeSegmentsGlb(mesh, segmentation),
  vtk: (mesh, segmentation) => writeVtk({ mesh }, segmentation),
  npz: async (mesh, segmentation) => (await import('./npz.js')).writeNpz(variablesOf(mesh, segmentation, 0)),
  mat: (mesh, segmentation) => writeMat(variablesOf(mesh, segmentation, 1)),
};

/** The bytes of a file that holds a label per triangle, in the mesh's order; or as GLB, a node per segment. */
export async function exportSegments(format: SegmentFormat, content: SegmentedMesh): Promise<Uint8Array> {
  checkValue('The format', format, oneOf(...Object.keys(WRITERS)));
  return WRITERS[format](checkSegmented(content), content.segmentation);
}

/**
 * Each segment as a closed mesh that faces outwards, in the order of `segments`. Neighbours share their caps, and the
 * object's own holes are closed too. A solid that has no inside, such as the floor of a hollow, says so in its `notes`.
 */
export async function segmentSolids(mesh: MeshInput, segmentation: Segmentation): Promise<Mesh[]> {
  const checked = checkSegmented({ mesh, segmentation });
  return (await import('./solids.js')).solidsOf(checked, segmentation);
}
