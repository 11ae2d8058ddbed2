import { exportSegments, segment, SEGMENT_FORMATS, segmentSolids, writeMesh } from '../index.js';
import type { Segmentation, SegmentFormat } from '../index.js';
import type { MeshJob, ResultFile } from './job.js';

export const segmentJob: MeshJob<Segmentation, SegmentFormat> = {
  async compute(mesh, options, { flags: { format: formats = [], solids: kind }, saves }) {
    const segmentation = await segment(mesh, options);
    const solids = kind && saves ? await segmentSolids(mesh, segmentation) : [];
    async function* files(): AsyncGenerator<ResultFile> {
      for (const format of formats) {
        yield [SEGMENT_FORMATS[format], await exportSegments(format, { mesh, segmentation })];
      }
      if (!kind) return;
      for (const [index, solid] of solids.entries())
        yield [`.segment-${index}.${kind}`, writeMesh(solid, kind)];
    }
    const warnings = [...segmentation.warnings, ...solids.flatMap(({ notes = [] }) => notes)];
    return { result: { ...segmentation, warnings }, files };
  },
};
