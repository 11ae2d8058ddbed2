import { BinaryCursor, type NumberArray, type ScalarType, sizeOf } from '../binary.js';
import { checkLimit, malformed, unsupported } from '../failures.js';
import { Inflater } from '../inflate.js';
import type { Table } from '../tables.js';
import { decodeText } from '../text/encoding.js';

const HEADER_BYTES = 128;
const ELEMENT = { matrix: 14, compressed: 15 };
const CLASS = { cell: 1, struct: 2, object: 3, firstNumeric: 6, lastNumeric: 15 };
const COMPLEX_FLAG = 0x800;
const STORAGE_TYPES: Record<number, ScalarType | undefined> = {
  1: 'int8',
  2: 'uint8',
  3: 'int16',
  4: 'uint16',
  5: 'int32',
  6: 'uint32',
  7: 'float32',
  9: 'float64',
  12: 'int64',
  13: 'uint64',
};

interface DataElement {
  type: number;
  body: BinaryCursor;
}

function nextElement(cursor: BinaryCursor): DataElement {
  const tag = cursor.scalar('uint32');
  // Up to four bytes of data share eight bytes with their tag.
  const isSmall = tag >>> 16 !== 0;
  const type = tag & 0xffff;
  const length = isSmall ? tag >>> 16 : cursor.scalar('uint32');
  const start = cursor.skip(length);
  const body = new BinaryCursor(cursor.bytes.subarray(0, cursor.offset), cursor.littleEndian, start);
  const padding = type === ELEMENT.compressed ? 0 : ((isSmall ? 4 : 0) - length) & 7;
  cursor.skip(Math.min(padding, cursor.bytesLeft));
  return { type, body };
}

function numbersOf({ type, body }: DataElement): NumberArray {
  const storage = STORAGE_TYPES[type];
  if (!storage)
    throw malformed(body.place, `an array has the unknown storage type ${type}`, 'save the file again');
  return new BinaryCursor(body.bytes, body.littleEndian, body.offset).array(
    storage,
    Math.floor(body.bytesLeft / sizeOf(storage)),
  );
}

const textOf = (bytes: Uint8Array): string => decodeText(bytes.subarray(0, 256)).split('\0')[0];

function readFieldNames(cursor: BinaryCursor): string[] {
  const [width] = numbersOf(nextElement(cursor));
  const { body } = nextElement(cursor);
  const names = [];
  while (width >= 1 && body.bytesLeft >= width) names.push(textOf(body.take(width)));
  return names;
}

/** Finds the numeric arrays in one element, at any depth. Text, sparse and opaque arrays are skipped. */
function collect(
  element: DataElement,
  scope: string,
  field: string | undefined,
  depth: number,
  found: Table[],
): void {
  const { body } = element;
  if (element.type !== ELEMENT.matrix || body.bytesLeft === 0) return;
  checkLimit('nesting', depth);
  const flags = nextElement(body).body.scalar('uint32');
  const arrayClass = flags & 0xff;
  if (arrayClass > CLASS.lastNumeric) return;
  const dimensions = numbersOf(nextElement(body));
  const [rows, columns] = dimensions;
  const storedName = nextElement(body).body;
  const name = field ?? textOf(storedName.take(storedName.bytesLeft));

  if (arrayClass >= CLASS.firstNumeric) {
    if (dimensions.length !== 2 || flags & COMPLEX_FLAG) return;
    const data = nextElement(body);
    const values = (): NumberArray => {
      const numbers = numbersOf(data);
      if (numbers.length === rows * columns && rows >= 0) return numbers;
      throw malformed(
        data.body.place,
        `an array of ${rows}×${columns} holds ${numbers.length} values`,
        'save the file again',
      );
    };
    found.push({ scope, name, rows, columns, values });
  } else if (arrayClass === CLASS.cell) {
    for (let cell = 1; body.bytesLeft > 0; cell++)
      collect(nextElement(body), scope + name, `{${cell}}`, depth + 1, found);
  } else if (arrayClass === CLASS.struct || arrayClass === CLASS.object) {
    if (arrayClass === CLASS.object) nextElement(body);
    const fields = readFieldNames(body);
    for (let at = 0; fields.length > 0 && body.bytesLeft > 0; at++) {
      const item = rows * columns > 1 ? `(${Math.floor(at / fields.length) + 1})` : '';
      collect(nextElement(body), `${scope}${name}${item}.`, fields[at % fields.length], depth + 1, found);
    }
  }
}

/** The real, full arrays of a level 5 MAT file, which `save -v6` and `save -v7` write. */
export async function readMatrices(bytes: Uint8Array): Promise<Table[]> {
  const byteOrder = decodeText(bytes, HEADER_BYTES - 2, HEADER_BYTES);
  const resave = "load it in MATLAB and save it with save(name, '-v7')";
  if (decodeText(bytes, 0, 10) === 'MATLAB 7.3')
    throw unsupported('this is a MATLAB v7.3 (HDF5) file', resave);
  const cursor = new BinaryCursor(bytes, byteOrder === 'IM');
  cursor.skip(HEADER_BYTES);
  if (byteOrder !== 'IM' && byteOrder !== 'MI')
    throw unsupported('this is not a MATLAB v5, v6 or v7 file', resave);

  const inflater = new Inflater();
  const found: Table[] = [];
  while (cursor.bytesLeft >= 8) {
    const { place } = cursor;
    let element = nextElement(cursor);
    if (element.type === ELEMENT.compressed) {
      const unpacked = await inflater.inflate(element.body.take(element.body.bytesLeft), place);
      element = nextElement(new BinaryCursor(unpacked, cursor.littleEndian));
    }
    collect(element, '', undefined, 1, found);
  }
  return found;
}
