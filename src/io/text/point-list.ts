import { grown, trimmed } from '../arrays.js';
import { checkLimit } from '../failures.js';
import { PlainRows } from './plain-rows.js';
import type { TextScanner } from './scanner.js';

/** Collects the vertices of a format that does not count them in advance. */
export class PointList {
  count = 0;
  private readonly scanner: TextScanner;
  private readonly plainRows: PlainRows;
  private positions = new Float64Array(3072);

  constructor(scanner: TextScanner) {
    this.scanner = scanner;
    this.plainRows = new PlainRows(scanner);
  }

  /** Reads the three numbers under the cursor. */
  read(): void {
    const at = this.makeRoom();
    this.scanner.point(this.positions, at);
  }

  add(x: number, y: number, z: number): void {
    const at = this.makeRoom();
    this.positions[at] = x;
    this.positions[at + 1] = y;
    this.positions[at + 2] = z;
  }

  /** Reads as many plain rows as follow, and as there is room for. */
  readRun(lead: '' | 'v'): void {
    this.count = this.plainRows.points(this.positions, 3 * this.count, lead) / 3;
  }

  /** Likewise, the corners of plain STL facets. */
  readFacetRun(): void {
    this.count = this.plainRows.facets(this.positions, 3 * this.count) / 3;
  }

  toPositions(): Float64Array {
    return trimmed(this.positions, 3 * this.count);
  }

  /** Counts one more point, and returns where it goes. */
  private makeRoom(): number {
    const at = 3 * this.count++;
    if (at === this.positions.length) {
      checkLimit('vertices', this.count);
      this.positions = grown(this.positions, at + 3);
    }
    return at;
  }
}
