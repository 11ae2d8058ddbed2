import type { Description, Detection, PointDescriptors, Region, RegionDescriptor } from '../../index.js';
import { formatNumber } from '../terminal/format.js';
import { regionTable, RUN_COLUMNS } from './columns.js';
import { detectionFiles } from './exports.js';
import { onShape } from './on-shape.js';
import type { MeshJob } from './types.js';

/** A detection and its description in one. */
export interface DescribeResult extends Omit<Detection, 'regions'> {
  options: Detection['options'] & Pick<Description['options'], 'descriptor'>;
  /** The description's own, with which another mesh can be treated alike. */
  recordedOptions: Description['options'];
  regions: (Region & RegionDescriptor)[];
}

const SHOWN_ENTRIES = 6;

/** Without the vertices, which a collection has no room for. */
export const descriptionOf = ({ formatVersion, recordedOptions, regions }: DescribeResult): Description => ({
  formatVersion,
  options: recordedOptions,
  regions: regions.map(({ descriptor, share, twins }) => ({ descriptor, share, twins })),
});

/** `sihks_0`, `sihks_1`, … */
function fieldsOf({ options, dimension, values }: PointDescriptors): Record<string, Float64Array> {
  const column = (entry: number) =>
    Float64Array.from(
      { length: values.length / dimension },
      (_, vertex) => values[vertex * dimension + entry],
    );
  return Object.fromEntries(
    Array.from({ length: dimension }, (_, entry) => [`${options.descriptor}_${entry}`, column(entry)]),
  );
}

export const job: MeshJob<DescribeResult> = {
  compute: (mesh, given, flags) =>
    onShape(mesh, given, async (shape, task) => {
      const detection = await shape.detect(task);
      const description = await shape.describe(detection, task);
      const regions = detection.regions.map((region, index) => ({
        ...region,
        ...description.regions[index],
      }));
      const options = { ...detection.options, descriptor: description.options.descriptor };
      const fields = async () => fieldsOf(await shape.pointDescriptors(task));
      return {
        result: { ...detection, options, recordedOptions: description.options, regions },
        files: () => detectionFiles(shape, detection, flags, fields),
      };
    }),

  columns: {
    vertices: ({ labels }) => labels.length,
    regions: ({ regions }) => regions.length,
    descriptor: ({ options }) => options.descriptor ?? null,
    ...RUN_COLUMNS,
  },

  details: ({ regions }) =>
    regionTable(regions, {
      twins: ({ twins }) => twins.join(' ') || null,
      descriptor: ({ descriptor }) =>
        descriptor.slice(0, SHOWN_ENTRIES).map(formatNumber).join(' ') +
        (descriptor.length > SHOWN_ENTRIES ? ' …' : ''),
    }),
};
