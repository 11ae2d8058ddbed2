import { isScalarType, type ScalarType } from '../binary.js';
import { cutOff, quoted } from '../failures.js';
import type { TextScanner } from '../text/scanner.js';

export interface Property {
  name: string;
  type: ScalarType;
  /** For a list, the type of its length. */
  lengthType: ScalarType | undefined;
}

export interface Element {
  name: string;
  count: number;
  properties: Property[];
}

const ENCODINGS = ['ascii', 'binary_little_endian', 'binary_big_endian'] as const;

export interface Header {
  encoding: (typeof ENCODINGS)[number];
  elements: Element[];
}

const C_TYPES = new Map<string, ScalarType>([
  ['char', 'int8'],
  ['uchar', 'uint8'],
  ['short', 'int16'],
  ['ushort', 'uint16'],
  ['int', 'int32'],
  ['uint', 'uint32'],
  ['long', 'int64'],
  ['ulong', 'uint64'],
  ['float', 'float32'],
  ['double', 'float64'],
]);

function parseProperty(scanner: TextScanner, words: string[]): Property {
  const typeOf = (name = ''): ScalarType => {
    const type = isScalarType(name) ? name : C_TYPES.get(name);
    if (!type) throw scanner.failure(`${quoted(name)} is not a type of PLY`);
    return type;
  };
  if (words[0] === 'list') return { name: words[3], type: typeOf(words[2]), lengthType: typeOf(words[1]) };
  return { name: words[1], type: typeOf(words[0]), lengthType: undefined };
}

/** Leaves the scanner on the first byte of the body. Lines with other keywords are comments, in practice. */
export function readHeader(scanner: TextScanner): Header {
  let encoding: Header['encoding'] | undefined;
  const elements: Element[] = [];
  for (;;) {
    if (!scanner.seekWord()) throw cutOff(scanner.place, 'the header has no "end_header"');
    const keyword = scanner.word().toLowerCase();
    if (keyword === 'end_header') break;
    if (/^(?!comment|obj_info).+(property|element)|(property|element)[^a-z]/.test(keyword))
      throw scanner.notA('keyword of PLY', keyword);
    if (keyword === 'element') {
      elements.push({ name: scanner.word().toLowerCase(), count: scanner.count(), properties: [] });
    }
    const words = scanner.wordsInLine().map((word) => word.toLowerCase());
    if (keyword === 'format') encoding = ENCODINGS.find((name) => name === words[0]);
    if (keyword === 'property') elements.at(-1)?.properties.push(parseProperty(scanner, words));
  }
  if (!encoding) throw scanner.failure(`the header names none of the formats ${ENCODINGS.join(', ')}`);
  // After a header whose lines end in CR alone, a byte 10 is data.
  const endsInCarriageReturn = scanner.bytes[3] === 13 && scanner.bytes[4] !== 10;
  if (endsInCarriageReturn) scanner.offset++;
  else scanner.skipLine();
  return { encoding, elements };
}
