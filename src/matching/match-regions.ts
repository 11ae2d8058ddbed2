import { distance, greedyPairs } from '../descriptors/distance.js';
import type { Description, Match, MatchOptions, RegionMap } from '../shape/description-types.js';
import { checkComparable } from '../shape/description/recorded-options.js';
import { DEFAULTS } from '../shape/settings.js';
import { DESCRIPTION } from '../stored/descriptions.js';
import {
  arrayOf,
  BOOLEAN,
  checkedOptions,
  checkValue,
  NOT_NEGATIVE,
  NUMBERS,
  withFields,
} from '../support/check-options.js';
import { MeshMserError } from '../support/errors.js';

/** Regions that a map lays over each other by less than this are no pair. */
const LEAST_OVERLAP = 0.05;
/**
 * Where descriptors give a confidence of a half, in units of the usual distance between two regions of one shape: for a pair,
 * and for the median region and its nearest, which is up to 0.1 between poses or people and from 0.25 between kinds.
 */
const DOUBTFUL = { pair: 0.3, median: 0.18 };

const REGIONS = arrayOf(withFields('a region', { vertices: NUMBERS }));
const REGION_MAP = withFields(
  '{ correspondence, first, second }: what correspond gave, and the regions of each shape',
  {
    correspondence: withFields('a map', { map: NUMBERS, areas: NUMBERS, confidence: NOT_NEGATIVE }),
    first: REGIONS,
    second: REGIONS,
  },
);

const leastAt = (costs: Float64Array) =>
  costs.reduce((best, cost, at) => (cost < costs[best] ? at : best), 0);

/** The root of the mean squared distance between a shape's regions, twins aside. Failing those, a descriptor's length. */
function spreadOf(descriptions: Description[]): number {
  const squares = descriptions.flatMap(({ regions }) =>
    regions.flatMap(({ descriptor, twins }, index) =>
      regions
        .slice(0, index)
        .flatMap((other, at) => (twins.includes(at) ? [] : distance(descriptor, other.descriptor) ** 2)),
    ),
  );
  const spread = Math.sqrt(squares.reduce((sum, square) => sum + square, 0) / squares.length);
  return spread || Math.hypot(...descriptions[1].regions[0].descriptor);
}

/** Gives the confidence of a pair by its distance. Between unlike shapes, even a close pair is chance. */
function likenessOf(first: Description, second: Description, distances: Float64Array[]) {
  const columns = second.regions.map((_, match) => Float64Array.from(distances, (row) => row[match]));
  const nearest = [...distances, ...columns].map((line) => line[leastAt(line)]).sort((a, b) => a - b);
  const median = nearest[nearest.length >> 1] / DOUBTFUL.median;
  const spread = spreadOf([first, second]);
  return (apart: number) => 1 / (1 + (Math.max(apart / DOUBTFUL.pair, median) / spread || 0) ** 4);
}

/**
 * Per region of the first shape, its intersection over union by area with what maps into each region of the second; null
 * if it lies where nothing is mapped.
 */
function overlapsUnder({
  correspondence: { map, areas },
  first,
  second,
}: RegionMap): (Float64Array | null)[] {
  const holders = new Map<number, number[]>();
  second.forEach(({ vertices }, region) => {
    for (const vertex of Array.from(vertices))
      if (!holders.get(vertex)?.push(region)) holders.set(vertex, [region]);
  });
  const measure = (vertices: Iterable<number>) => {
    const shared = new Float64Array(second.length);
    let area = 0;
    for (const vertex of vertices) {
      area += areas[vertex];
      for (const region of holders.get(map[vertex]) ?? []) shared[region] += areas[vertex];
    }
    return { area, shared };
  };
  const theirs = measure(Array.from(map).keys()).shared;
  return first.map(({ vertices }) => {
    const { area, shared } = measure(Array.from(vertices));
    if (Number.isNaN(area))
      throw new MeshMserError(
        'invalid-option',
        'A region has vertices that the map lacks. Pass the map of the same mesh.',
      );
    return area > 0 ? shared.map((common, region) => common / (area + theirs[region] - common)) : null;
  });
}

/**
 * Pairs the regions of two shapes, in the order of the first shape's regions: by their descriptors, or given a map between
 * the shapes, by where it lays them. To label a shape by a template, pass the template second, with `oneToOne: false`.
 */
export function matchRegions(first: Description, second: Description, options: MatchOptions = {}): Match[] {
  const { oneToOne = DEFAULTS.oneToOne, through } = checkedOptions(options, {
    oneToOne: BOOLEAN,
    through: REGION_MAP,
  });
  for (const description of [first, second]) checkValue('Each side of a match', description, DESCRIPTION);
  checkComparable(first.options, second.options, 'the two descriptions');
  if (
    through &&
    (through.first.length !== first.regions.length || through.second.length !== second.regions.length)
  )
    throw new MeshMserError(
      'invalid-option',
      'through must have the regions that were described, in their order.',
    );
  if (second.regions.length === 0) return [];
  const distances = first.regions.map(({ descriptor }) =>
    Float64Array.from(second.regions, (other) => distance(descriptor, other.descriptor)),
  );
  const overlaps = through ? overlapsUnder(through) : distances.map(() => null);
  // Every pair that the map makes comes before any other. A region that it gives no partner takes none by its looks, which
  // could be on the other side of the body, unless each must have one.
  const costs = distances.map((row, region) =>
    row.map((apart, match) => {
      const overlap = overlaps[region]?.[match];
      if (overlap === undefined) return apart;
      return overlap >= LEAST_OVERLAP ? -overlap : oneToOne ? Infinity : apart;
    }),
  );
  const pairs = oneToOne
    ? greedyPairs(costs).sort(([a], [b]) => a - b)
    : costs.map((row, region) => [region, leastAt(row)]);

  const likeness = likenessOf(first, second, distances);
  return pairs.map(([region, match]) => {
    const overlap = overlaps[region]?.[match];
    const confidence = Math.min(
      overlap ?? likeness(distances[region][match]),
      through?.correspondence.confidence ?? 1,
    );
    const doubtful = confidence < 0.5;
    const isSideKnown = overlap !== undefined && !doubtful && !through?.correspondence.ambiguous;
    const alternatives = isSideKnown ? [] : [...second.regions[match].twins];
    const ambiguous = !isSideKnown && (alternatives.length > 0 || first.regions[region].twins.length > 0);
    return {
      region,
      match,
      distance: distances[region][match],
      ambiguous,
      alternatives,
      confidence,
      doubtful,
    };
  });
}
