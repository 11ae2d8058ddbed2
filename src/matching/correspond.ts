import { asComputeBackend } from '../backend/create-backend.js';
import type { MeshInput } from '../mesh/mesh-input.js';
import { orientOutwards } from '../mesh/orientation.js';
import { prepareShape } from '../shape/analyze.js';
import { Call } from '../shape/call.js';
import { givenOptions, type Options } from '../shape/options.js';
import { blankField, vertexCountOf, type PreparedMesh } from '../shape/preparation/prepared-mesh.js';
import type { Shape } from '../shape/shape-types.js';
import { AnalyzedShape } from '../shape/shape.js';
import { FORMATS } from '../stored/formats.js';
import { BOOLEAN, checkValue, isList, isObject, wholeNumber, type Domain } from '../support/check-options.js';
import { MeshMserError } from '../support/errors.js';
import type { Correspondence, CorrespondOptions } from './correspondence-types.js';
import { confidenceOf } from './fitness.js';
import { siteDistortion, vertexMap } from './lift.js';
import { addRow, zeros } from './matrices.js';
import { forBoth, type Both, type Engine, type SiteMap } from './refine.js';
import { searchMap } from './search.js';
import { mirrored, sitesOf, type Sites } from './sites.js';

/** The constant one included. */
const EIGENPAIRS = 100;
/** Each adds a column to every search. */
const MAX_LANDMARKS = 200;
/** A share of the area that is worth a warning, if it is not mapped. */
const NOTABLE_SHARE = 0.01;
const ROLES = ['mesh', 'template'] as const;

const LANDMARKS: Domain = {
  expected: `a list of up to ${MAX_LANDMARKS} pairs of vertex indices, as in [[12, 340], [77, 5]]`,
  holds: (value) =>
    Array.isArray(value) &&
    value.length <= MAX_LANDMARKS &&
    value.every((pair) => isList(pair) && pair.length === 2 && Array.from(pair).every(wholeNumber(0).holds)),
};

/** A shape's largest connected component, as a map sees it. Its rows are the vertices that are computed on. */
interface Side {
  prepared: PreparedMesh;
  sites: Sites;
  /** Per vertex of the file, its row or −1; and per row, the vertex that stands for it. */
  rowOf: Int32Array;
  vertexOf: Uint32Array;
  areas: Float64Array;
}

/** So that a template is prepared once. */
const sides = new WeakMap<PreparedMesh, Side>();

async function sideOf(prepared: PreparedMesh, { k = EIGENPAIRS }: Options, call: Call): Promise<Side> {
  const known = sides.get(prepared);
  if (known) return known;
  const [part] = prepared.parts;
  const { map, surface, laplacian, fullMass } = part;
  const need = { k: Math.min(k, EIGENPAIRS, map.rowCount) };
  const { eigenvalues, basis } = await prepared.spectra.modes(part, need, call);
  await call.checkpoint('sites');
  const eigenfunctions = await basis.read();
  const sites = sitesOf({ ...orientOutwards(surface), mass: laplacian.mass, eigenvalues, eigenfunctions });
  const rowOf = new Int32Array(vertexCountOf(prepared)).fill(-1);
  map.forEach((vertex, row) => (rowOf[vertex] = row));
  const areas = new Float64Array(rowOf.length);
  map.share(fullMass ?? laplacian.mass, areas);
  const side = { prepared, sites, rowOf, vertexOf: map.representatives(prepared.mesh, surface), areas };
  sides.set(prepared, side);
  call.lap('sites');
  return side;
}

function landmarkRows(
  both: Both<Side>,
  landmarks: NonNullable<CorrespondOptions['landmarks']>,
): Both<number>[] {
  const images = new Map<number, number>();
  landmarks.forEach((pair, index) => {
    const refuse = (reason: string) =>
      new MeshMserError('invalid-option', `Landmark ${index + 1} ${reason}.`);
    const [row, image] = forBoth((side) => {
      const [vertex, { rowOf }] = [pair[side], both[side]];
      const names = `names vertex ${vertex} of the ${ROLES[side]}`;
      if (vertex >= rowOf.length)
        throw refuse(`${names}, whose vertices count from 0 to ${rowOf.length - 1}`);
      if (rowOf[vertex] < 0) throw refuse(`${names}, which is not on its largest connected component`);
      return rowOf[vertex];
    });
    if ((images.get(row) ?? image) !== image)
      throw refuse(`sends vertex ${pair[0]} elsewhere than an earlier one does`);
    images.set(row, image);
  });
  return [...images];
}

async function functionalMapOf({ dense }: Engine, [first, second]: Both<Sites>, { level, forward }: SiteMap) {
  const modes = Math.min(first.basis.columns, second.basis.columns);
  const size = modes + 1;
  const { areas } = first.levels[level];
  const pulled = zeros(forward.length, modes);
  forward.forEach((image, site) => addRow(pulled, site, areas[site], second.basis, image));
  const [product] = await dense.multiply([{ left: first.basis, right: pulled, transposed: true }]);
  const values = new Float64Array(size * size);
  values[0] = 1;
  for (let at = 0; at < pulled.values.length; at++) values[1 + (at % modes)] += pulled.values[at];
  for (let row = 0; row < modes; row++)
    values.set(product.values.subarray(row * modes, (row + 1) * modes), (row + 1) * size + 1);
  return { size, values };
}

function warnOfRest({ prepared }: Side, role: string, call: Call): void {
  const areas = prepared.parts.map(({ laplacian }) => laplacian.area);
  const share = 1 - areas[0] / areas.reduce((sum, area) => sum + area);
  if (prepared.caveat)
    call.warn(`${role} caveat`, role === 'mesh' ? prepared.caveat : `In the template: ${prepared.caveat}`);
  if (share < NOTABLE_SHARE) return;
  const rest = `${Math.round(100 * share)}% of its area is left out`;
  call.warn(role, `Only the largest connected component of the ${role} is mapped: ${rest}.`);
}

async function mapSides(both: Both<Side>, { landmarks = [], mirror }: CorrespondOptions, call: Call) {
  const [first, second] = both;
  const engine = asComputeBackend(first.prepared.backend);
  const shapes = [first.sites, mirror ? mirrored(second.sites) : second.sites] as const;
  const pairs = landmarkRows(both, landmarks);
  const found = await searchMap(engine, shapes, pairs, call);
  const back = { level: found.level, forward: found.backward, backward: found.forward };
  const images = [vertexMap(shapes, found), vertexMap([shapes[1], shapes[0]], back)];
  const distortions = siteDistortion(shapes, images[0]);
  const [map, inverse] = forBoth((side) => {
    const { vertexOf } = both[1 - side];
    for (const pair of pairs) images[side][pair[side]] = pair[1 - side];
    const vertices = both[side].rowOf.map((row) => (row < 0 ? -1 : vertexOf[images[side][row]]));
    for (const pair of landmarks) vertices[pair[side]] = pair[1 - side];
    return vertices;
  });
  const distortion = blankField(first.prepared);
  const { cellOf } = first.sites.levels[found.level];
  first.prepared.parts[0].map.forEach((vertex, row) => (distortion[vertex] = distortions[cellOf[row]]));
  const functionalMap = await functionalMapOf(engine, shapes, found);
  const confidence = confidenceOf(shapes, found);
  call.lap('map');
  return {
    backend: engine.kind,
    confidence,
    ambiguous: found.hasRival,
    map,
    inverse,
    distortion,
    functionalMap,
  };
}

/**
 * Maps each vertex of a mesh to its counterpart on a template, keeping left and right. A template that is passed as a
 * `Shape` is prepared only once. With `mirror`, the template may be `null`.
 */
export async function correspond(
  mesh: MeshInput | Shape,
  template: MeshInput | Shape | null,
  options: CorrespondOptions = {},
): Promise<Correspondence> {
  checkValue('The options', options, { expected: 'an object', holds: isObject });
  const { landmarks, mirror, ...rest } = options;
  const own = { landmarks: landmarks ?? [], mirror: mirror ?? false };
  checkValue('landmarks', own.landmarks, LANDMARKS);
  checkValue('mirror', own.mirror, BOOLEAN);
  const given = givenOptions(rest);
  if (!template && !mirror)
    throw new MeshMserError('invalid-option', 'correspond needs a template, or mirror.');

  const call = new Call(given);
  const absorb = ({ timings, warnings }: Pick<Call, 'timings' | 'warnings'>) => {
    call.lapAs(Object.fromEntries(Object.entries(timings).filter(([stage]) => stage !== 'total')));
    for (const warning of warnings) call.warn(warning, warning);
  };
  const use = <Result>(
    shape: AnalyzedShape,
    work: (prepared: PreparedMesh, all: Options, inner: Call) => Promise<Result>,
  ) =>
    AnalyzedShape.use(
      shape,
      { signal: given.signal, onProgress: given.onProgress },
      async (prepared, all, inner) => {
        const result = await work(prepared, all, inner);
        absorb(inner);
        return result;
      },
    );
  // One back end serves both shapes, unless the options ask for another than a given Shape has.
  const names = given.backend ?? given.precision ?? given.threads ?? given.device;
  let lender = names ? undefined : [mesh, template].find((input) => input instanceof AnalyzedShape);
  const opened: AnalyzedShape[] = [];
  const open = async (input: MeshInput | Shape, mask?: Options['mask']) => {
    if (input instanceof AnalyzedShape) return input;
    const lent = lender && { backend: lender.backend, device: undefined };
    const making = new Call(given);
    const shape = await prepareShape(input as MeshInput, givenOptions({ ...given, ...lent, mask }), making);
    // Its one warning is told below, with the shape that it is about.
    absorb({ timings: making.timings, warnings: [] });
    opened.unshift((lender = shape));
    return shape;
  };
  try {
    const first = await open(mesh, given.mask);
    const second = !template || (template === mesh && !given.mask) ? first : await open(template);
    const both = [await use(first, sideOf), await use(second, sideOf)] as const;
    both.slice(0, first === second ? 1 : 2).forEach((side, index) => warnOfRest(side, ROLES[index], call));
    const { backend, ...found } = await use(first, (_, __, inner) => mapSides(both, own, inner));
    if (found.confidence < 0.5)
      call.warn('confidence', 'The shapes differ too much for a sure map. Check it, or give landmarks.');
    else if (found.ambiguous)
      call.warn('rival', 'A quite different map fits nearly as well. Check this one, or give a landmark.');
    const areas = both[0].areas.slice();
    const { timings, warnings } = call;
    return {
      formatVersion: FORMATS.denseMap.version,
      backend,
      timings,
      repairs: first.repairs,
      warnings,
      ...found,
      areas,
    };
  } finally {
    for (const shape of opened) shape.dispose();
  }
}
