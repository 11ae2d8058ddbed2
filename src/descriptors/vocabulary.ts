// A vocabulary of point descriptors: its words by k-means, and each point as a bag of them.
import { squaredDistance } from './distance.js';
import type { Channels } from './point-descriptors.js';

const MAX_ROUNDS = 100;

/** The index of the centre nearest to a point, the first of equals. */
export function nearestCentre(point: ArrayLike<number>, centres: readonly ArrayLike<number>[]): number {
  let nearest = 0;
  let least = Infinity;
  for (let centre = 0; centre < centres.length; centre++) {
    const squared = squaredDistance(point, centres[centre]);
    if (squared < least) [nearest, least] = [centre, squared];
  }
  return nearest;
}

/** k-means++: each next centre is a point, drawn in proportion to its squared distance from the centres so far. */
function seedCentres(points: readonly Float64Array[], count: number, random: () => number): Float64Array[] {
  const centres = [points[Math.floor(random() * points.length)]];
  let odds = points.map((point) => squaredDistance(point, centres[0]));
  while (centres.length < count) {
    let draw = random() * odds.reduce((sum, odd) => sum + odd);
    const centre = points.find((_, point) => (draw -= odds[point]) < 0);
    if (!centre) break;
    centres.push(centre);
    odds = odds.map((odd, point) => Math.min(odd, squaredDistance(points[point], centre)));
  }
  return centres;
}

/** Lloyd's algorithm. There are fewer than `count` centres if there are fewer distinct points. */
export function kMeans(points: readonly Float64Array[], count: number, random: () => number): Float64Array[] {
  let centres = seedCentres(points, count, random);
  let owners: number[] = [];
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const nearest = points.map((point) => nearestCentre(point, centres));
    if (nearest.every((centre, point) => centre === owners[point])) break;
    owners = nearest;
    const sums = centres.map((centre) => new Float64Array(centre.length));
    const sizes = new Uint32Array(centres.length);
    points.forEach((point, index) => {
      const sum = sums[nearest[index]];
      for (let i = 0; i < point.length; i++) sum[i] += point[i];
      sizes[nearest[index]]++;
    });
    centres = centres.map((old, index) =>
      sizes[index] ? sums[index].map((sum) => sum / sizes[index]) : old,
    );
  }
  return centres;
}

/** Each point's distribution over the words, in proportion to e^(−d² / 2σ²): all on the nearest word if σ = 0. */
export function assignToWords(channels: Channels, words: readonly number[][], sigma: number): Channels {
  const rows = channels[0].length;
  const shares = words.map(() => new Float64Array(rows));
  const point = new Float64Array(channels.length);
  const odds = new Float64Array(words.length);
  for (let row = 0; row < rows; row++) {
    for (let i = 0; i < point.length; i++) point[i] = channels[i][row];
    let nearest = 0;
    for (let word = 0; word < odds.length; word++) {
      odds[word] = squaredDistance(point, words[word]);
      if (odds[word] < odds[nearest]) nearest = word;
    }
    // Relative to the nearest word, so that a point far from all of them does not underflow.
    const least = odds[nearest];
    let total = 0;
    for (let word = 0; word < odds.length; word++) {
      const excess = (odds[word] - least) / sigma / sigma;
      total += odds[word] = word === nearest ? 1 : sigma > 0 ? Math.exp(-excess / 2) : 0;
    }
    for (let word = 0; word < odds.length; word++) shares[word][row] = odds[word] / total;
  }
  return shares;
}
