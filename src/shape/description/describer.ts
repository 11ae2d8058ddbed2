import type { Channels } from '../../descriptors/point-descriptors.js';
import { findTwins, type DescribedRegion } from '../../descriptors/twins.js';
import { FORMATS } from '../../stored/formats.js';
import { checkValue, isObject } from '../../support/check-options.js';
import type { Call } from '../call.js';
import type { Description, PointDescriptors } from '../description-types.js';
import { mergeOptions, type Options, type RecordedOptions } from '../options.js';
import type { Part } from '../preparation/parts.js';
import { vertexCountOf, type PreparedMesh } from '../preparation/prepared-mesh.js';
import type { Detection } from '../result-types.js';
import { descriptorNeed, timesOf, usesTimeUnit } from '../settings.js';
import { warnOfHksTimes, warnOfUnit } from '../time-warnings.js';
import { evaluateDescriptor, pooling } from './descriptor-kinds.js';
import { placeRegions } from './patches.js';
import { checkComparable, recordDetectOptions, recordPointOptions } from './recorded-options.js';

type Regions = Detection | readonly { vertices: ArrayLike<number> }[];

/** The point descriptor that these options ask for. A vocabulary fills in the settings that it was trained with. */
function pointOptions(options: Options): RecordedOptions {
  const trained = options.vocabulary?.options;
  if (!trained) return recordPointOptions(options);
  const { descriptor, hksTimes, frequencies, energies } = trained;
  const recorded = recordPointOptions({ descriptor, hksTimes, frequencies, energies, ...options });
  checkComparable(trained, recorded, 'the vocabulary and this shape');
  return recorded;
}

/** Computes a shape's descriptors. It keeps the latest ones, as many sets of regions are often described by one. */
export class Describer {
  private readonly prepared: PreparedMesh;
  private latest = { key: '', channels: new Map<Part, Channels>() };

  constructor(prepared: PreparedMesh) {
    this.prepared = prepared;
  }

  async points(given: Options, call: Call): Promise<PointDescriptors> {
    const options = pointOptions(given);
    const byPart: Channels[] = [];
    for (const part of this.prepared.parts) byPart.push(await this.channels(part, options, call));
    const dimension = byPart[0].length;
    const values = new Float64Array(vertexCountOf(this.prepared) * dimension).fill(NaN);
    this.prepared.parts.forEach(({ map }, part) =>
      map.forEach((vertex, row) => {
        for (let i = 0; i < dimension; i++) values[vertex * dimension + i] = byPart[part][i][row];
      }),
    );
    call.lap('descriptors');
    return { options, dimension, values };
  }

  /** A detection's own options stand between the shape's and the call's. */
  async regions(source: Regions, shapeOptions: Options, given: Options, call: Call): Promise<Description> {
    checkValue('The regions', source, {
      expected: 'a detection, or an array of { vertices }',
      holds: (value) =>
        Array.isArray(value) || (isObject(value) && Array.isArray(value.regions) && isObject(value.options)),
    });
    const found = 'regions' in source ? recordDetectOptions(source.options) : {};
    const merged = [found, given].reduce(mergeOptions, shapeOptions);
    const options = pointOptions(merged);
    const { vocabulary } = merged;
    const placed = placeRegions(this.prepared, 'regions' in source ? source.regions : source);

    const described: (DescribedRegion & { share: number })[] = [];
    for (const part of new Set(placed.map((region) => region.part))) {
      const pool = pooling(part, await this.channels(part, options, call), { ...options, vocabulary });
      placed.forEach(({ vertices, patch, part: own }, index) => {
        if (own === part) described[index] = { vertices, area: patch.area, ...pool(patch) };
      });
    }
    const twins = findTwins(described, vertexCountOf(this.prepared));
    call.lap('descriptors');
    // One set of options cannot find regions by a scale and describe them by a time, or the reverse.
    const isOneUnit = timesOf(found).givenAs === timesOf(options).givenAs;
    return {
      formatVersion: FORMATS.description.version,
      options: { ...options, ...(isOneUnit && found), ...(vocabulary && { vocabulary }) },
      regions: described.map(({ descriptor, share }, index) => ({ descriptor, share, twins: twins[index] })),
    };
  }

  forget(): void {
    this.latest.channels.clear();
  }

  private async channels(part: Part, options: RecordedOptions, call: Call): Promise<Channels> {
    const modes = await this.prepared.spectra.modes(part, descriptorNeed(options), call);
    if (usesTimeUnit(options)) warnOfUnit(modes.area, timesOf(options), call);
    if (options.hksTimes) warnOfHksTimes(modes, options.hksTimes, timesOf(options), call);
    const key = JSON.stringify([timesOf(options).givenAs, { ...options, scale: undefined, time: undefined }]);
    if (key !== this.latest.key) this.latest = { key, channels: new Map() };
    await call.checkpoint('descriptors');
    const channels = this.latest.channels.get(part) ?? (await evaluateDescriptor(part, modes, options));
    this.latest.channels.set(part, channels);
    return channels;
  }
}
