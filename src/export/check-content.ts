import { toMeshOrCloud } from '../mesh/mesh-input.js';
import {
  checkFields,
  checkValue,
  JSON_DATA,
  NUMBERS,
  OBJECT,
  optional,
  withFields,
} from '../support/check-options.js';
import { MeshMserError } from '../support/errors.js';
import { checkDetection } from './json.js';
import type { ExportContent } from './types.js';

/** What PLY, VTK, NumPy and MATLAB all accept. */
const FIELD_NAME = /^[A-Za-z]\w{0,62}$/;
/** The formats' own names. */
const TAKEN =
  /^([xyz]|red|green|blue|labels?|weight|mass|eigen(function\d+|values|vectors)|positions|triangles|edges|(vertex|edge)Weights|region(Masks|Areas|Scores|Confidences|Parents|Parts)|options|conventions|formatVersion)$/;

const MATRIX = withFields('compressed rows', { rowStart: NUMBERS, columns: NUMBERS, values: NUMBERS });

/** Refuses results that belong to another mesh, as the file would open and show nonsense. */
export function checkContent(content: ExportContent): ExportContent {
  const mesh = toMeshOrCloud(content?.mesh);
  const { detection, spectrum, weights, edges, fields = {} } = content;
  if (detection) checkDetection(detection);
  if (spectrum) {
    checkFields('spectrum', spectrum, {
      eigenvalues: NUMBERS,
      eigenvectors: NUMBERS,
      conventions: JSON_DATA,
      stiffness: optional(MATRIX),
      massMatrix: optional(MATRIX),
      solvedIndex: optional(NUMBERS),
    });
  }
  if (weights) checkFields('weights', weights, { edges: optional(NUMBERS) });
  checkValue('edges', edges, optional(NUMBERS));
  checkValue('fields', fields, OBJECT);
  const checkLength = (
    name: string,
    values: ArrayLike<number> | undefined,
    count = mesh.positions.length / 3,
  ) => {
    checkValue(name, values, optional(NUMBERS));
    if (values?.length === count) return;
    throw new MeshMserError(
      'invalid-option',
      `${name} has ${values?.length ?? 'no'} values where this mesh needs ${count}. Pass the results of the same mesh.`,
    );
  };
  if (detection) checkLength('detection.labels', detection.labels);
  if (spectrum) checkLength('spectrum.mass', spectrum.mass);
  if (weights) checkLength('weights.vertices', weights.vertices);
  if (weights?.edges && edges) checkLength('weights.edges', weights.edges, edges.length / 2);
  for (const [name, values] of Object.entries(fields)) {
    if (!FIELD_NAME.test(name) || TAKEN.test(name)) {
      throw new MeshMserError(
        'invalid-option',
        `A field cannot be named ${JSON.stringify(name)}. Use letters, digits and underscores, and no name that the export uses itself.`,
      );
    }
    checkLength(`fields.${name}`, values);
  }
  return { ...content, mesh };
}
