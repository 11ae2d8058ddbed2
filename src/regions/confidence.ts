import type { CrossSection } from './cross-sections.js';
import { stoutnessOf } from './profiles.js';

const logistic = (logOdds: number) => 1 / (1 + Math.exp(-logOdds));

export function neckConfidence(section: CrossSection, depth: number, crowding: number): number {
  return logistic(3 + 5 * depth - 3 * Math.log(stoutnessOf(section)) - 15 * section.missing - crowding);
}
