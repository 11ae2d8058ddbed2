import { distance } from '../descriptors/distance.js';
import { DEFAULTS } from '../shape/settings.js';
import type { Description, RegionDescriptor, SearchHit, SearchOptions } from '../shape/description-types.js';
import { checkIdentical } from '../shape/description/recorded-options.js';
import { areValidOptions, type RecordedOptions } from '../shape/options.js';
import { areRegionDescriptors, DESCRIPTION } from '../stored/descriptions.js';
import { FORMATS, parseStored } from '../stored/formats.js';
import {
  checkedOptions,
  checkValue,
  isObject,
  showValue,
  TEXT,
  wholeNumber,
  withMethods,
} from '../support/check-options.js';
import { MeshMserError } from '../support/errors.js';

interface StoredIndex {
  formatVersion: 1;
  options: RecordedOptions | null;
  shapes: { name: string; regions: RegionDescriptor[] }[];
}

function isStoredIndex({ options, shapes }: Record<string, unknown>): boolean {
  if (!Array.isArray(shapes)) return false;
  if (options === null) return shapes.length === 0;
  const isShape = (shape: unknown) =>
    isObject(shape) && TEXT.holds(shape.name) && Array.isArray(shape.regions);
  return (
    areValidOptions(options) &&
    shapes.every(isShape) &&
    areRegionDescriptors(shapes.flatMap(({ regions }) => regions))
  );
}

/** The described regions of a collection, to search by likeness. Store it with `JSON.stringify`. */
export class RegionIndex {
  #options: RecordedOptions | null = null;
  readonly #shapes = new Map<string, RegionDescriptor[]>();

  static parse(json: string): RegionIndex {
    const { options, shapes } = parseStored<StoredIndex>(FORMATS.regionIndex, json, isStoredIndex);
    const index = new RegionIndex();
    index.#options = options;
    for (const { name, regions } of shapes) index.#shapes.set(name, regions);
    return index;
  }

  /** What every shape in it was described with; `null` while it is empty. Pass them to `analyze` for a query. */
  get options(): RecordedOptions | null {
    return this.#options;
  }

  /** Of its shapes, sorted, so that the order in which they were added leaves no trace. */
  get names(): string[] {
    return [...this.#shapes.keys()].sort();
  }

  /** The number of regions. */
  get size(): number {
    return [...this.#shapes.values()].reduce((size, regions) => size + regions.length, 0);
  }

  /** Replaces any shape of the same name. */
  add(name: string, description: Description): void {
    checkValue("A shape's name", name, TEXT);
    this.#checkOptions(description, showValue(name));
    this.#options ??= description.options;
    this.#shapes.set(name, description.regions);
  }

  /** Adds every shape of another index, such as another shard's. */
  merge(other: RegionIndex): void {
    checkValue('The index to merge', other, withMethods('a RegionIndex', 'description'));
    for (const name of other.names) this.add(name, other.description(name));
  }

  description(name: string): Description {
    const regions = this.#shapes.get(name);
    if (regions && this.#options)
      return { formatVersion: FORMATS.description.version, options: this.#options, regions };
    throw new MeshMserError(
      'invalid-option',
      `The index has no shape named ${showValue(name)}. Add it first.`,
    );
  }

  /** The regions nearest to one region of a description, nearest first. */
  search(description: Description, region: number, options: SearchOptions = {}): SearchHit[] {
    const { count = DEFAULTS.count, exclude } = checkedOptions(options, {
      count: wholeNumber(1),
      exclude: TEXT,
    });
    this.#checkOptions(description, 'the query');
    if (description.regions.length === 0) {
      throw new MeshMserError('invalid-option', 'The query has no regions to search for. Try another shape.');
    }
    checkValue('region', region, wholeNumber(0, description.regions.length - 1));
    const query = description.regions[region].descriptor;
    const hitsIn = (name: string) =>
      this.description(name).regions.map(({ descriptor }, region) => ({
        name,
        region,
        distance: distance(query, descriptor),
      }));
    return this.names
      .filter((name) => name !== exclude)
      .flatMap(hitsIn)
      .sort((a, b) => a.distance - b.distance)
      .slice(0, count);
  }

  toJSON(): object {
    const shapes = this.names.map((name) => ({ name, regions: this.description(name).regions }));
    return {
      formatVersion: FORMATS.regionIndex.version,
      options: this.#options,
      shapes,
    } satisfies StoredIndex;
  }

  #checkOptions(description: Description, whose: string): void {
    checkValue('A description', description, DESCRIPTION);
    if (this.#options) checkIdentical(this.#options, description.options, `the index and ${whose}`);
  }
}
