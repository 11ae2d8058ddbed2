import { repairMesh, type RepairedMesh } from '../mesh/repair.js';
import type { Repairs } from '../mesh/repair-report.js';
import type { Mesh } from '../mesh/types.js';
import type { Hierarchy } from '../segments/hierarchy.js';
import type { SoundSurface } from '../segments/surface.js';
import { FORMATS } from '../stored/formats.js';
import { MeshMserError } from '../support/errors.js';
import type { Timings } from '../support/task.js';
import type { Call } from './call.js';
import type { SpectrumStore } from './eigenpairs/spectrum-store.js';
import type { Options } from './options.js';
import { DEFAULTS } from './settings.js';

export interface Segment {
  /** In the file's units. */
  area: number;
  /** How many of `faceLabels` name it. */
  triangles: number;
  /** Its place in the hierarchy, which no count changes: a count of n gives the ids below n. Colour by it. */
  id: number;
  /** The shell that it lies on, largest first. A count below `naturalCount` may add smaller shells to it. */
  shell: number;
}

export interface Segmentation {
  formatVersion: 1;
  backend: 'gpu' | 'cpu';
  options: { count: number | null; weld: boolean; weldTolerance?: number; precision: 'f32' | 'f64' };
  /** Of the call that made this result, with `total`. */
  timings: Timings;
  repairs: Repairs;
  warnings: string[];
  /** How many segments there are unless `count` is set. */
  naturalCount: number;
  /** Largest first. */
  segments: Segment[];
  /** Per triangle of the mesh, its index in `segments`. */
  faceLabels: Int32Array;
}

/** Fewer small shells than this need no advice. */
const MANY_SMALL_SHELLS = 10;

/** Finds a mesh's hierarchy of segments once, and gives any level of it. */
export class Segmenter {
  private held?: Pick<SoundSurface, 'faceOfTriangle'> &
    Pick<RepairedMesh, 'repairs' | 'caveat'> & { hierarchy: Hierarchy };

  constructor(
    private readonly mesh: Mesh,
    private readonly spectra: SpectrumStore,
  ) {}

  async segment(options: Options, call: Call): Promise<Segmentation> {
    const { hierarchy, faceOfTriangle, repairs, caveat } = (this.held ??= await this.build(options, call));
    const { naturalCount, smallShellCount, areas } = hierarchy;
    const { count = naturalCount, weld = DEFAULTS.weld, weldTolerance } = options;
    const { labels, shells } = await hierarchy.level(count, call.task);

    const segments = shells.map((shell, id) => ({ area: 0, triangles: 0, id, shell }));
    for (let face = 0; face < labels.length; face++) segments[labels[face]].area += areas[face];
    // Mirror twins differ by rounding alone, which must not decide their order.
    for (const segment of segments) segment.area = Number(segment.area.toPrecision(11));
    segments.sort((a, b) => b.area - a.area);
    const indexOfId = new Int32Array(segments.length);
    segments.forEach(({ id }, index) => (indexOfId[id] = index));
    const faceLabels = new Int32Array(faceOfTriangle.length);
    for (let triangle = 0; triangle < faceLabels.length; triangle++) {
      segments[(faceLabels[triangle] = indexOfId[labels[faceOfTriangle[triangle]]])].triangles++;
    }

    if (caveat) call.warn('caveat', caveat);
    if (segments.length < count)
      call.warn('count', `count was lowered to ${segments.length}, the number of sound triangles.`);
    if (options.count === undefined && smallShellCount >= MANY_SMALL_SHELLS) {
      const advice = `A count of ${naturalCount - smallShellCount} joins each to the segment nearest to it.`;
      call.warn('shells', `${smallShellCount} segments are shells with under 1% of the area. ${advice}`);
    }
    call.lap('borders');
    const { kind, precision } = this.spectra.backend;
    return {
      formatVersion: FORMATS.segmentation.version,
      backend: kind,
      options: {
        count: options.count ?? null,
        weld,
        ...(weldTolerance !== undefined && { weldTolerance }),
        precision,
      },
      timings: call.timings,
      repairs,
      warnings: call.warnings,
      naturalCount,
      segments,
      faceLabels,
    };
  }

  forget(): void {
    this.held = undefined;
  }

  private async build(options: Options, call: Call) {
    const { Hierarchy, soundSurface } = await import('../segments/hierarchy.js');
    if (this.mesh.triangles.length === 0)
      throw new MeshMserError(
        'invalid-mesh',
        'Segments label triangles, and a point cloud has none. Use detect for its parts.',
      );
    if (options.mask)
      throw new MeshMserError('incompatible-options', 'Segments cover every triangle. Leave out the mask.');
    await call.checkpoint('repair');
    const repaired = repairMesh(this.mesh, options);
    const { surface, faceOfTriangle } = soundSurface(this.mesh, repaired);
    call.lap('repair');
    const hierarchy = await Hierarchy.build(surface, this.spectra.backend, call.task, call);
    return { hierarchy, faceOfTriangle, repairs: repaired.repairs, caveat: repaired.caveat };
  }
}
