import { eigenfunction, SIGN_THRESHOLD, signVertex } from '../../diffusion/eigenfunction.js';
import type { Call } from '../call.js';
import { DEFAULTS } from '../settings.js';
import type { SpectrumOptions } from '../options.js';
import type { Part } from '../preparation/parts.js';
import { blankField, vertexCountOf, type PreparedMesh } from '../preparation/prepared-mesh.js';
import type { Spectrum } from '../result-types.js';
import type { HeldSpectrum } from './spectrum-store.js';

const STIFFNESS = {
  cotangent: 'W is positive semi-definite, with (cot α + cot β) / 2 per edge and free boundaries.',
  delaunay:
    'W is positive semi-definite, with (cot α + cot β) / 2 per edge of the intrinsic Delaunay triangulation and free boundaries.',
};

const MASS = {
  barycentric: "A is diagonal, with a third of each triangle's area at each corner.",
  voronoi: 'A is diagonal, with mixed Voronoi areas.',
};

function conventions({ laplacian = DEFAULTS.laplacian, mass = DEFAULTS.mass }: SpectrumOptions) {
  return {
    problem: "Wφ = λAφ in the file's units, ascending from λ = 0, with ΦᵀAΦ = I.",
    laplacian: STIFFNESS[laplacian],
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
  held?.eigenvalues.slice(0, k).map((eigenvalue) => eigenvalue / laplacian.area) ?? new Float64Array(0);

export async function copySpectrum(
  prepared: PreparedMesh,
  part: Part,
  held: HeldSpectrum,
  options: SpectrumOptions,
): Promise<Spectrum> {
  const eigenvalues = fileEigenvalues(part, held, options.k);
  const k = eigenvalues.length;
  const { vertexCount: rows, count } = held.basis;
  const values = await held.basis.read();
  const constant = 1 / Math.sqrt(part.laplacian.area);
  const factors = new Float64Array(k - 1).map((_, mode) => {
    const row = signVertex(rows, (vertex) => Math.abs(values[vertex * count + mode]));
    return Math.sign(values[row * count + mode]) * constant;
  });
  const eigenvectors = new Float64Array(vertexCountOf(prepared) * k);
  part.map.forEach((vertex, row) => {
    eigenvectors[vertex * k] = constant;
    for (let mode = 0; mode < k - 1; mode++) {
      eigenvectors[vertex * k + mode + 1] = factors[mode] * values[row * count + mode];
    }
  });
  const mass = new Float64Array(vertexCountOf(prepared));
  part.map.share(part.laplacian.mass, mass);
  return { eigenvalues, eigenvectors, mass, conventions: conventions(options) };
}

/** `k` is what to solve for on a part that does not hold this eigenfunction yet. A part too small to have it stays NaN. */
export async function eigenfunctionField(prepared: PreparedMesh, index: number, k: number, call: Call) {
  const { parts, spectra } = prepared;
  const field = blankField(prepared);
  for (const part of parts.filter(({ map }) => index < map.rowCount)) {
    if (index === 0) {
      part.map.forEach((vertex) => (field[vertex] = 1 / Math.sqrt(part.laplacian.area)));
      continue;
    }
    const isHeld = index < (spectra.held(part)?.eigenvalues.length ?? 0);
    const modes = await spectra.modes(part, { k: isHeld ? index + 1 : Math.min(k, part.map.rowCount) }, call);
    part.map.spread(await eigenfunction(modes, index), field);
  }
  return field;
}
