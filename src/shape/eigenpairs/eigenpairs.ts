// From the eigenpairs that a shape holds to what its user gets: the file's vertices and units, and settled signs.
import { eigenfunction, SIGN_THRESHOLD, signVertex } from '../../diffusion/eigenfunction.js';
import { enclosedVolume } from '../../mesh/volume.js';
import { faultOfBoundary, problemOf, solvedCount, solvedRows } from '../../operators/spectrum.js';
import { compressRows } from '../../sparse/matrix.js';
import { MeshMserError } from '../../support/errors.js';
import type { Call } from '../call.js';
import type { PartSpectrumOptions, SpectrumOptions } from '../options.js';
import type { Part } from '../preparation/parts.js';
import { blankField, vertexCountOf, type PreparedMesh } from '../preparation/prepared-mesh.js';
import type { Spectrum } from '../result-types.js';
import { DEFAULTS } from '../settings.js';
import type { HeldSpectrum } from './spectrum-store.js';

type CopyOptions = SpectrumOptions & Pick<PartSpectrumOptions, 'normalize'>;

const MASS = {
  barycentric: "A is diagonal, with a third of each triangle's area at each corner.",
  voronoi: 'A is diagonal, with mixed Voronoi areas.',
  consistent: 'A is the mass matrix of linear finite elements, and `mass` holds its row sums.',
};

function conventions({ laplacian, mass = DEFAULTS.mass, boundary, normalize }: CopyOptions) {
  const isFree = boundary !== 'dirichlet';
  const units = normalize ? `on the shape scaled to ${normalize} 1` : "in the file's units";
  const edges = laplacian === 'delaunay' ? ' of the intrinsic Delaunay triangulation' : '';
  return {
    problem: `Wφ = λAφ ${units}, ascending${isFree ? ' from λ = 0' : ''}, with ΦᵀAΦ = I.`,
    laplacian: `W is positive ${isFree ? 'semi-' : ''}definite, with (cot α + cot β) / 2 per edge${edges} and ${isFree ? 'free boundaries' : 'φ = 0 on the boundary'}.`,
    mass: MASS[mass],
    signs: `An eigenvector is positive at the first vertex where it reaches ${SIGN_THRESHOLD} of its largest magnitude.`,
    vertices:
      "Rows are the file's vertices. Those outside the part are zero; welded or simplified ones share their mass.",
  };
}

/** `k` cuts off the eigenpair that a solve for k = 1 holds beyond it. */
export const fileEigenvalues = (
  { laplacian }: Part,
  held: HeldSpectrum | undefined,
  k?: number,
): Float64Array =>
  held?.eigenvalues
    .slice(0, Math.min(held.settled, k ?? Infinity))
    .map((eigenvalue) => eigenvalue / laplacian.area) ?? new Float64Array(0);

/** The area, in the file's units, that counts as 1. */
function unitArea({ surface, laplacian }: Part, normalize: CopyOptions['normalize']): number {
  if (normalize !== 'volume') return normalize === 'area' ? laplacian.area : 1;
  const volume = enclosedVolume(surface);
  if (volume) return Math.cbrt(volume) ** 2;
  throw new MeshMserError(
    'invalid-option',
    'The surface is not closed, so it has no volume to normalize by. Normalize by area.',
  );
}

export async function copySpectrum(
  prepared: PreparedMesh,
  part: Part,
  held: HeldSpectrum,
  options: CopyOptions,
): Promise<Spectrum> {
  const unit = unitArea(part, options.normalize);
  const eigenvalues = fileEigenvalues(part, held, options.k).map((eigenvalue) => eigenvalue * unit);
  const k = eigenvalues.length;
  const { vertexCount: rows, count } = held.basis;
  const known = held.eigenvalues.length - count;
  const values = await held.basis.read();
  const constant = 1 / Math.sqrt(part.laplacian.area / unit);
  const factors = new Float64Array(k - known).map((_, mode) => {
    const row = signVertex(rows, (vertex) => Math.abs(values[vertex * count + mode]));
    return Math.sign(values[row * count + mode]) * constant;
  });
  const eigenvectors = new Float64Array(vertexCountOf(prepared) * k);
  const solvedIndex = new Int32Array(vertexCountOf(prepared)).fill(-1);
  const rowOf = solvedRows(part.laplacian);
  part.map.forEach((vertex, inPart) => {
    const row = (solvedIndex[vertex] = rowOf[inPart]);
    if (row < 0) return;
    if (known) eigenvectors[vertex * k] = constant;
    for (let mode = 0; mode < k - known; mode++) {
      eigenvectors[vertex * k + known + mode] = factors[mode] * values[row * count + mode];
    }
  });
  const mass = new Float64Array(vertexCountOf(prepared));
  part.map.share(
    part.laplacian.mass.map((area) => area / unit),
    mass,
  );
  return {
    eigenvalues,
    eigenvectors,
    mass,
    ...matricesOf(part, unit),
    solvedIndex,
    conventions: conventions(options),
  };
}

function matricesOf({ laplacian }: Part, unit: number) {
  const { edges, stiffness, mass } = problemOf(laplacian, unit);
  const { weights = new Float64Array(0), rowSums } = mass;
  return {
    stiffness: compressRows({
      edges,
      weights: stiffness.weights,
      rowSums: stiffness.rowSums ?? new Float64Array(rowSums.length),
    }),
    massMatrix: compressRows({ edges: edges.subarray(0, 2 * weights.length), weights, rowSums }),
  };
}

/** `k` is what to solve for on a part that does not hold this eigenfunction yet. A part that cannot have it stays NaN. */
export async function eigenfunctionField(prepared: PreparedMesh, index: number, k: number, call: Call) {
  const { parts, spectra } = prepared;
  const field = blankField(prepared);
  for (const part of parts) {
    const { laplacian, map } = part;
    const rows = solvedCount(laplacian);
    if (index >= rows || faultOfBoundary(laplacian)) continue;
    if (index === 0 && !laplacian.isFixed) {
      map.forEach((vertex) => (field[vertex] = 1 / Math.sqrt(laplacian.area)));
      continue;
    }
    const isHeld = index < (spectra.held(part)?.eigenvalues.length ?? 0);
    const { eigenvalues, basis } = await spectra.ensure(
      part,
      { k: isHeld ? index + 1 : Math.min(k, rows) },
      call,
    );
    const values = await eigenfunction(basis, index - (eigenvalues.length - basis.count), laplacian.area);
    map.spread(
      Float64Array.from(solvedRows(laplacian), (row) => values[row] ?? 0),
      field,
    );
  }
  return field;
}
