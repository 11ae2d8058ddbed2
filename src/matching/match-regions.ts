import { distance, greedyPairs } from '../descriptors/distance.js';
import { BOOLEAN, checkedOptions, checkValue } from '../support/check-options.js';
import { DEFAULTS } from '../shape/settings.js';
import type { Description, Match, MatchOptions } from '../shape/description-types.js';
import { DESCRIPTION } from '../stored/descriptions.js';
import { checkComparable } from '../shape/description/recorded-options.js';

/**
 * Pairs the regions of two shapes by their descriptors, in the order of the first shape's regions. To label a shape by a
 * template, pass the template second, with `oneToOne: false`.
 */
export function matchRegions(first: Description, second: Description, options: MatchOptions = {}): Match[] {
  const { oneToOne = DEFAULTS.oneToOne } = checkedOptions(options, { oneToOne: BOOLEAN });
  for (const description of [first, second]) checkValue('Each side of a match', description, DESCRIPTION);
  checkComparable(first.options, second.options, 'the two descriptions');
  if (second.regions.length === 0) return [];
  const distances = first.regions.map(({ descriptor }) =>
    Float64Array.from(second.regions, (other) => distance(descriptor, other.descriptor)),
  );
  const pairs = oneToOne
    ? greedyPairs(distances).sort(([a], [b]) => a - b)
    : distances.map((row, region) => [region, row.indexOf(Math.min(...row))]);
  return pairs.map(([region, match]) => {
    const alternatives = [...second.regions[match].twins];
    const ambiguous = alternatives.length > 0 || first.regions[region].twins.length > 0;
    return { region, match, distance: distances[region][match], ambiguous, alternatives };
  });
}
