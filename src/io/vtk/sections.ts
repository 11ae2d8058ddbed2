import { grown } from '../arrays.js';
import { BinaryCursor, isScalarType, type NumberArray, type ScalarType } from '../binary.js';
import { checkClaim, checkLimit, cutOff, malformed, quoted } from '../failures.js';
import { TextScanner } from '../text/scanner.js';
import type { Cells } from './cells.js';

/** The sections of a legacy VTK file that hold geometry. */
export interface Sections {
  dataset: string;
  dimensions?: number[];
  points?: NumberArray;
  polygons?: Cells;
  triangle_strips?: Cells;
  cells?: Cells;
  cellTypes?: NumberArray;
  scanner: TextScanner;
}

const C_TYPES = new Map<string, string>([
  ['char', 'int8'],
  ['short', 'int16'],
  ['int', 'int32'],
  ['vtkidtype', 'int32'],
  ['long', 'int64'],
  ['float', 'float32'],
  ['double', 'float64'],
]);

/** The heading of each section that is read. All else, such as FIELD and METADATA, is passed over line by line. */
const HEADING = new RegExp(
  `^(${[
    'ascii|binary',
    'dataset (polydata|\\w+_grid|structured_points)',
    'dimensions \\d+ \\d+ \\d+',
    'points \\d+ [a-z]\\w+',
    '(vertices|lines|polygons|triangle_strips|cells) \\d+ \\d+',
    '(cell_types|point_data|cell_data) \\d+',
  ].join('|')})(?= |$)`,
);

class SectionReader {
  readonly scanner: TextScanner;
  isBinary = false;

  constructor(bytes: Uint8Array) {
    this.scanner = new TextScanner(bytes);
    this.scanner.freeFormat = true;
  }

  /** Moves past the next heading that `pattern` matches, and returns its words. Numbers may follow on its line. */
  nextHeading(pattern: RegExp): string[] | undefined {
    const { scanner } = this;
    for (; scanner.seekWord(); scanner.skipToLineEnd()) {
      const words = this.heading(pattern);
      if (words) return words;
    }
    return undefined;
  }

  array(typeName: string, count: number): NumberArray {
    const { scanner } = this;
    if (!this.isBinary) {
      checkClaim(scanner, `${count} numbers`, 2 * count, scanner.bytesLeft);
      return /float|double/.test(typeName) ? scanner.coordinates(count) : scanner.integers(count);
    }
    scanner.skipLine();
    const cursor = new BinaryCursor(scanner.bytes, false, scanner.offset);
    const values = cursor.array(this.scalarType(typeName), count);
    scanner.offset = cursor.offset;
    return values;
  }

  /** Version 5 stores OFFSETS and CONNECTIVITY. Earlier ones put each cell's number of corners before them. */
  cells(count: number, size: number): Cells {
    const { scanner } = this;
    const start = scanner.offset;
    scanner.seekWord();
    const offsetsHeading = this.heading(/^offsets \w+/);
    if (offsetsHeading) {
      const offsets = this.array(offsetsHeading[1], count);
      const cornersHeading = this.nextHeading(/^connectivity \w+/);
      if (!cornersHeading) throw cutOff(scanner.place, 'no CONNECTIVITY follows the OFFSETS');
      if (offsets.some((offset, at) => !(offset >= (offsets[at - 1] ?? 0) && offset <= size))) {
        throw scanner.failure('the OFFSETS before this line do not fit the CONNECTIVITY');
      }
      return { offsets, corners: this.array(cornersHeading[1], size) };
    }
    scanner.offset = start;
    return this.isBinary ? this.binaryCells(count, size) : this.textCells(count);
  }

  private binaryCells(count: number, size: number): Cells {
    const place = `byte ${this.scanner.offset}`;
    const stored = this.array('int', size);
    checkClaim(place, `${count} cells`, 4 * count, 4 * size);
    let at = 0;
    return collectCells(count, () => {
      if (!(stored[at] >= 0)) throw malformed(place, 'the cells do not fit their stated size');
      return stored[at++];
    });
  }

  /** The stated size is not needed, and hand-written exporters often get it wrong. */
  private textCells(count: number): Cells {
    const { scanner } = this;
    checkClaim(scanner, `${count} cells`, 2 * count, scanner.bytesLeft);
    const cells = collectCells(count, () => scanner.count());
    if (scanner.seekWord() && scanner.bytes[scanner.offset] <= 57)
      throw scanner.failure(`more numbers follow the ${count} cells that the file counts`);
    return cells;
  }

  private heading(pattern: RegExp): string[] | undefined {
    const { scanner } = this;
    const start = scanner.offset;
    if (!(scanner.bytes[start] >= 65)) return undefined;
    const words = pattern.exec(scanner.wordsInLine().join(' ').toLowerCase())?.[0].split(' ');
    scanner.offset = start;
    words?.forEach(() => scanner.skipValue());
    return words;
  }

  private scalarType(name: string): ScalarType {
    const plain = name.replace(/^(vtktype|(un)?signed_)/, '');
    const type = (name.startsWith('unsigned') ? 'u' : '') + (C_TYPES.get(plain) ?? plain);
    if (!isScalarType(type)) throw this.scanner.failure(`${quoted(name)} is not a number type of VTK`);
    return type;
  }
}

function collectCells(count: number, next: () => number): Cells {
  checkLimit('triangles', count);
  const offsets = new Uint32Array(count + 1);
  let corners = new Float64Array(3 * count);
  let length = 0;
  for (let cell = 1; cell <= count; cell++) {
    for (let left = next(); left > 0; left--) {
      if (length === corners.length) corners = grown(corners, length + 1);
      corners[length++] = next();
    }
    offsets[cell] = length;
  }
  return { offsets, corners };
}

export function readSections(bytes: Uint8Array): Sections {
  const reader = new SectionReader(bytes);
  const sections: Omit<Sections, 'scanner'> = { dataset: '' };
  for (let words; (words = reader.nextHeading(HEADING));) {
    const [keyword, count, size] = [words[0], Number(words[1]), Number(words[2])];
    // The title line comes first, and may start like a heading.
    if (sections.dataset === '' && (keyword === 'ascii' || keyword === 'binary'))
      reader.isBinary = keyword === 'binary';
    if (keyword === 'dataset') sections.dataset = words[1];
    if (sections.dataset === '') continue;
    if (keyword === 'point_data' || keyword === 'cell_data') {
      if (sections.polygons ?? sections.triangle_strips ?? sections.cellTypes) break;
    } else if (keyword === 'dimensions') sections.dimensions = words.slice(1).map(Number);
    else if (keyword === 'points')
      sections.points = reader.array(reader.isBinary ? words[2] : 'double', 3 * count);
    else if (keyword === 'cell_types') sections.cellTypes = reader.array('int', count);
    else if (keyword === 'polygons' || keyword === 'triangle_strips' || keyword === 'cells') {
      sections[keyword] = reader.cells(count, size);
    } else if (reader.isBinary && sections.points && (keyword === 'vertices' || keyword === 'lines')) {
      // Unused, but the next heading may follow their last byte with no line end.
      reader.cells(count, size);
    }
  }
  if (sections.dataset === '')
    throw cutOff(reader.scanner.place, 'the file has no DATASET line of a known kind');
  return { ...sections, scanner: reader.scanner };
}
