import { asComputeBackend, createBackendFor } from '../backend/create-backend.js';
import type { Backend } from '../backend/public-types.js';
import { meshArea } from '../mesh/geometry.js';
import { isCloud, toMeshOrCloud, type MeshInput } from '../mesh/mesh-input.js';
import { repairMesh } from '../mesh/repair.js';
import type { Mesh } from '../mesh/types.js';
import { enclosedVolume } from '../mesh/volume.js';
import { faultOfBoundary, targetOf } from '../operators/spectrum.js';
import { MeshMserError } from '../support/errors.js';
import { Call } from './call.js';
import { detectRegions } from './detection/detection.js';
import { subjectOf } from './detection/subject.js';
import { SpectrumStore } from './eigenpairs/spectrum-store.js';
import {
  diffusionMass,
  givenOptions,
  shapeOptions,
  type AnalyzeOptions,
  type DetectOptions,
  type Options,
  type SegmentOptions,
} from './options.js';
import { prepareParts } from './preparation/parts.js';
import type { PreparedMesh } from './preparation/prepared-mesh.js';
import type { Detection, Inspection } from './result-types.js';
import { Segmenter, type Segmentation } from './segmentation.js';
import { firstNeed, settingsOf } from './settings.js';
import type { Shape } from './shape-types.js';
import { AnalyzedShape } from './shape.js';

/** About the vertices times the eigenpairs that these options will be solved for. */
function basisEntries(mesh: Mesh, options: Options): number {
  const area = options.time === undefined && !options.times ? 1 : meshArea(mesh);
  const vertices = Math.min(mesh.positions.length / 3, options.maxVertices ?? Infinity);
  return vertices * targetOf(firstNeed(area, options)).expected;
}

async function openBackend(mesh: Mesh, options: Options): Promise<Backend> {
  const { backend, precision, threads, device } = options;
  if (typeof backend !== 'object')
    return createBackendFor(basisEntries(mesh, options), { backend, precision, threads, device });
  if (precision === undefined || precision === backend.precision) return backend;
  throw new MeshMserError(
    'incompatible-options',
    `precision is ${precision}, but the back end computes in ${backend.precision}. Pass it to createBackend.`,
  );
}

/** Checks a mesh and opens its back end. `free` is then the caller's to call. */
async function open(input: MeshInput, options: Options, call: Call) {
  options.signal?.throwIfAborted();
  const mesh = toMeshOrCloud(input);
  call.lap('repair');
  // The back end comes first, so that its threads start while this one repairs the mesh.
  const backend = await openBackend(mesh, options);
  const spectra = new SpectrumStore(asComputeBackend(backend), options);
  const free = () => {
    spectra.dispose();
    if (backend !== options.backend) backend.dispose();
  };
  call.lap('backend');
  return { mesh, spectra, free };
}

/** Takes a mesh as far as its operators. Once this has succeeded, `free` is the caller's to call. */
async function prepare(input: MeshInput, options: Options, call: Call) {
  const { mesh, spectra, free } = await open(input, options, call);
  try {
    await call.checkpoint('repair');
    const repaired = repairMesh(mesh, options);
    if (repaired.caveat) call.warn('caveat', repaired.caveat);
    call.lap('repair');
    const parts = await prepareParts(repaired, options, call);
    const prepared: PreparedMesh = {
      mesh,
      repairs: repaired.repairs,
      caveat: repaired.caveat,
      parts,
      spectra,
      get backend() {
        return spectra.backend;
      },
    };
    return { prepared, free };
  } catch (error) {
    free();
    throw error;
  }
}

/** Finds the stable regions of a mesh. */
export async function detect(
  mesh: MeshInput,
  options: AnalyzeOptions & DetectOptions = {},
): Promise<Detection> {
  const given: Options = { convergence: 'weighted', ...givenOptions(options) };
  diffusionMass(given);
  const call = new Call(given);
  const { prepared, free } = await prepare(mesh, given, call);
  return prepared.spectra.withFallback(call, () => detectRegions(prepared, given, call)).finally(free);
}

/** Cuts a mesh as people would: every triangle goes to one connected segment. */
export async function segment(
  input: MeshInput,
  options: SegmentOptions &
    Pick<AnalyzeOptions, 'backend' | 'precision' | 'threads' | 'device' | 'weld' | 'weldTolerance'> = {},
): Promise<Segmentation> {
  const given = givenOptions(options);
  const call = new Call(given);
  const { mesh, spectra, free } = await open(input, given, call);
  return spectra.withFallback(call, () => new Segmenter(mesh, spectra).segment(given, call)).finally(free);
}

/** Solves for the spectrum that these options need, and keeps it for many questions. Call `dispose` when done. */
export async function analyze(mesh: MeshInput, options: Options = {}): Promise<Shape> {
  const given = shapeOptions(options);
  const call = new Call(given);
  const { prepared, free } = await prepare(mesh, given, call);
  const needsSpectrum = typeof given.weight !== 'object' || given.k !== undefined;
  try {
    // Beside one that has a boundary to hold, a closed component is refused only when it is asked for.
    const solvable = prepared.parts.filter(({ laplacian }) => !faultOfBoundary(laplacian));
    for (const part of needsSpectrum ? (solvable.length > 0 ? solvable : prepared.parts) : []) {
      // Its regions come from a mended copy, and nothing else may ever be asked for.
      if (given.convergence === 'weighted' && subjectOf(part, given, settingsOf(given)).mending) continue;
      const need = firstNeed(part.laplacian.area, given);
      await prepared.spectra.withFallback(call, () => prepared.spectra.ensure(part, need, call));
    }
  } catch (error) {
    free();
    throw error;
  }
  return new AnalyzedShape(prepared, given, call, free);
}

/** A shape that has solved nothing yet, from options that are known to be valid. */
export async function prepareShape(mesh: MeshInput, options: Options, call: Call): Promise<AnalyzedShape> {
  const { prepared, free } = await prepare(mesh, options, call);
  return new AnalyzedShape(prepared, options, call, free);
}

/** Measures a mesh as it is stored, and reports what repair would do to it. It solves nothing. */
export function inspect(
  input: MeshInput,
  options: Pick<Options, 'weld' | 'weldTolerance' | 'mask'> = {},
): Inspection {
  const given = givenOptions(options);
  const mesh = toMeshOrCloud(input);
  const { components, repairs, caveat, whole } = repairMesh(mesh, given);
  const [vertices, triangles] = [mesh.positions.length / 3, mesh.triangles.length / 3];
  return {
    vertices,
    triangles,
    area: meshArea(isCloud(mesh) ? whole : mesh),
    volume: repairs.boundaryEdges > 0 ? null : enclosedVolume(whole),
    components,
    repairs,
    ...(caveat && { warnings: [caveat] }),
  };
}
