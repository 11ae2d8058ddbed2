import type { ComputeBackend, Eigenbasis } from '../../backend/types.js';
import { addWork, noWork } from '../../backend/work.js';
import { NEGLIGIBLE, type Modes } from '../../diffusion/modes.js';
import { solvedCount, solveSpectrum, wantedPairs, type SpectrumTarget } from '../../operators/spectrum.js';
import { MeshMserError } from '../../support/errors.js';
import type { Call } from '../call.js';
import type { AnalyzeOptions, SpectrumCache } from '../options.js';
import type { Part } from '../preparation/parts.js';
import type { Report } from '../result-types.js';
import { DECAY } from '../settings.js';
import { decodeSpectrum, encodeSpectrum, spectrumKey } from './stored-spectrum.js';

export interface HeldSpectrum {
  /** At area 1. The basis lacks the constant φ₀ of a free boundary, and the rows of a fixed one. */
  eigenvalues: Float64Array;
  basis: Eigenbasis;
  /** How many of the eigenvalues have converged in full. The others serve only needs that have a gap. */
  settled: number;
  /** What the function `detect` would have solved. Kept from a first solve on the CPU, so that a shape gives that function's bits. */
  weighted?: HeldSpectrum;
}

const meets = ({ eigenvalues, settled }: HeldSpectrum, need: SpectrumTarget) =>
  wantedPairs(need, eigenvalues.subarray(1)) < (need.gap === undefined ? settled : eigenvalues.length);

const servingOf = (held: HeldSpectrum, need: SpectrumTarget) =>
  need.gap !== undefined && held.weighted && meets(held.weighted, need) ? held.weighted : held;

function release(held: HeldSpectrum | undefined): void {
  held?.basis.dispose();
  held?.weighted?.basis.dispose();
}

/** Holds each part's spectrum on the back end, and solves again only when a need outgrows it. */
export class SpectrumStore {
  readonly report: Report = { solves: 0, cacheHits: 0, steps: 0, restarts: 0, work: noWork() };
  /** Under `auto`, it becomes the CPU once the GPU has refused something. */
  backend: ComputeBackend;
  private readonly cache: SpectrumCache | undefined;
  private readonly isWeighted: boolean;
  private readonly spectra = new Map<Part, HeldSpectrum>();
  /** What each held spectrum was solved for. */
  private readonly needs = new Map<Part, SpectrumTarget>();

  constructor(
    backend: ComputeBackend,
    { cache, convergence }: Pick<AnalyzeOptions, 'cache' | 'convergence'>,
  ) {
    this.backend = backend.fallback?.hasTakenOver ? backend.fallback.cpu : backend;
    this.cache = cache;
    this.isWeighted = convergence === 'weighted';
  }

  /** With a need, the eigenpairs that `modes` takes for it. */
  held(part: Part, need?: SpectrumTarget): HeldSpectrum | undefined {
    const held = this.spectra.get(part);
    return held && need ? servingOf(held, need) : held;
  }

  /** The part's spectrum, which meets the need as far as the part has vertices for it. */
  async ensure(part: Part, need: SpectrumTarget, call: Call): Promise<HeldSpectrum> {
    const rowCount = solvedCount(part.laplacian);
    let held = this.spectra.get(part);
    if (!held || (held.settled < rowCount && !meets(held, need))) {
      // Doubling bounds the work when the time falls in small steps, as under a slider.
      const reached = held ? held.eigenvalues[held.eigenvalues.length - 1] - held.eigenvalues[1] : 0;
      const gap = need.gap === undefined ? undefined : Math.max(need.gap, 2 * reached);
      const larger = await this.obtain(part, { k: need.k, gap }, call);
      release(held);
      this.spectra.set(part, (held = larger));
      this.needs.set(part, { k: need.k, gap });
    }
    if (!meets(held, need)) {
      call.warn(
        'k',
        `k was lowered to ${rowCount} on a connected component that has only ${rowCount} vertices${part.laplacian.isFixed ? ' off its boundary' : ''}.`,
      );
    }
    return held;
  }

  /** The eigenpairs that a need asks for and no more, so that a result does not depend on earlier requests. */
  async modes(part: Part, need: SpectrumTarget, call: Call): Promise<Modes> {
    if (need.k < 2) {
      throw new MeshMserError(
        'invalid-option',
        'k = 1 leaves only the constant eigenfunction. Use at least 2.',
      );
    }
    const { eigenvalues, basis } = servingOf(await this.ensure(part, need, call), need);
    const varying = eigenvalues.subarray(1);
    return {
      basis,
      eigenvalues: varying.subarray(0, wantedPairs(need, varying)),
      area: part.laplacian.area,
      negligible: NEGLIGIBLE[this.backend.precision],
    };
  }

  /** Runs a call's whole work. If the GPU refuses any of it under `auto`, the spectra and the work are redone on the CPU. */
  async withFallback<Result>(call: Call, work: () => Promise<Result>): Promise<Result> {
    const { fallback } = this.backend;
    if (!fallback) return work();
    try {
      return await work();
    } catch (error) {
      const warning = fallback.accept(error);
      if (warning) call.warn('gpu', warning);
    }
    this.dispose();
    this.backend = fallback.cpu;
    for (const [part, need] of this.needs) this.spectra.set(part, await this.obtain(part, need, call));
    return work();
  }

  dispose(): void {
    this.spectra.forEach(release);
    this.spectra.clear();
  }

  private async solve(part: Part, need: SpectrumTarget, call: Call): Promise<HeldSpectrum> {
    const { eigenvalues, basis, settled, weighted, timings, report } = await solveSpectrum(
      this.backend,
      part.laplacian,
      need,
      call.task,
    );
    call.lapAs(timings);
    if (report.redoneInF64)
      call.warn('f64', 'Single precision fell short on this mesh, so the CPU solved it again in f64.');
    this.report.solves++;
    this.report.steps += report.steps;
    this.report.restarts += report.restarts;
    this.report.work = addWork(this.report.work, report.work);
    return { eigenvalues, basis, settled, weighted };
  }

  private async obtain(part: Part, full: SpectrumTarget, call: Call): Promise<HeldSpectrum> {
    const { cache, backend, isWeighted } = this;
    const thenInFull = !isWeighted && !cache && backend.kind === 'cpu' && !this.spectra.has(part);
    const need =
      full.gap && (isWeighted || thenInFull) ? { ...full, decay: DECAY / full.gap, thenInFull } : full;
    if (!cache) return this.solve(part, need, call);
    // A cache that fails, as on a full disk or on an insecure page, which has no Web Crypto, must not cost the result.
    const giveUp = (error: unknown) =>
      call.warn(
        'cache',
        `The spectrum cache could not be used: ${error instanceof Error ? error.message : error}`,
      );
    const key = await spectrumKey(part.laplacian, need, backend).catch(giveUp);
    if (!key) return this.solve(part, need, call);
    const [rows, known] = [solvedCount(part.laplacian), part.laplacian.isFixed ? 0 : 1];
    const read = async () => {
      // A spectrum that has converged in full serves a weighted need too.
      const bytes =
        (await cache.get(key)) ??
        (need.decay ? await cache.get(await spectrumKey(part.laplacian, full, backend)) : undefined);
      return bytes && decodeSpectrum(bytes, rows, known);
    };
    const stored = await read().catch(giveUp);
    call.lap('cache');
    if (stored) {
      const { eigenvalues, eigenvectors, settled } = stored;
      const basis = await backend.loadEigenbasis(rows, eigenvalues.length - known, eigenvectors);
      this.report.cacheHits++;
      call.lap('cache');
      return { eigenvalues, basis, settled };
    }
    const solved = await this.solve(part, need, call);
    const write = async () => {
      const eigenvectors = await solved.basis.read();
      await cache.set(key, await encodeSpectrum({ ...solved, eigenvectors }, rows));
    };
    await write().catch(giveUp);
    call.lap('cache');
    return solved;
  }
}
