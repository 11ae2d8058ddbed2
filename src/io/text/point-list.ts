import { grown, trimmed } from '../arrays.js';
import { checkLimit } from '../failures.js';
import type { TextScanner } from './scanner.js';

/** Collects the vertices of a format that does not count them in advance. */
export class PointList {
  count = 0;
  private positions = new Float64Array(3072);

  read(scanner: TextScanner): void {
    const at = 3 * this.count++;
    if (at === this.positions.length) {
      checkLimit('vertices', this.count);
      this.positions = grown(this.positions, at + 3);
    }
    scanner.point(this.positions, at);
  }

  toPositions(): Float64Array {
    return trimmed(this.positions, 3 * this.count);
  }
}
