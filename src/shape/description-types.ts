import type { RecordedOptions } from './options.js';

export interface PointDescriptors {
  options: RecordedOptions;
  /** Numbers per vertex. */
  dimension: number;
  /** Row-major, vertices × dimension. NaN at vertices that were left out. */
  values: Float64Array;
}

export interface RegionDescriptor {
  /** Compare two by their Euclidean distance. */
  descriptor: number[];
  /** The region's share of its part's area. */
  share: number;
  /** Indices of the separate regions that look the same, such as the other hand. */
  twins: number[];
}

/** Plain data: store it with `JSON.stringify`. */
export interface Description {
  formatVersion: 1;
  options: RecordedOptions;
  /** In the order in which they were given. */
  regions: RegionDescriptor[];
}

export interface VocabularyOptions {
  /** How many words to find. */
  words?: number;
  /** Unless set, the median distance from a point to its nearest word. */
  sigma?: number;
  seed?: number;
}

/** A dense map between two shapes, and the regions that were described on each. */
export interface RegionMap {
  /** What `correspond` gave, from the first shape to the second. */
  correspondence: {
    map: ArrayLike<number>;
    areas: ArrayLike<number>;
    confidence: number;
    ambiguous?: boolean;
  };
  first: readonly { vertices: ArrayLike<number> }[];
  second: readonly { vertices: ArrayLike<number> }[];
}

export interface MatchOptions {
  /** Pairs regions by where a map lays them, which keeps each on its own side. */
  through?: RegionMap;
  /** Unless `false`, no region is used twice, and some may stay unmatched. With `false`, each gets its nearest. */
  oneToOne?: boolean;
}

export interface Match {
  /** An index into the first shape's regions. */
  region: number;
  /** An index into the second shape's regions. */
  match: number;
  distance: number;
  /** One of the two has a twin, and no sure map tells left from right. */
  ambiguous: boolean;
  /** The twins of an ambiguous `match`, which fit as well. */
  alternatives: number[];
  /** From 0 to 1: how well the two overlap under the map, or without one, how alike their descriptors are. */
  confidence: number;
  /** The confidence is under 0.5. */
  doubtful: boolean;
}

export interface SearchOptions {
  /** How many hits to return. */
  count?: number;
  /** The name of a shape to leave out, such as the query's own. */
  exclude?: string;
}

export interface SearchHit {
  name: string;
  region: number;
  distance: number;
}
