import { squaredDistance } from './distance.js';
import type { Channels } from './point-descriptors.js';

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
