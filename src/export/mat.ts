// MAT-file level 5, uncompressed.
import type { CompressedRows } from '../sparse/matrix.js';
import { bytesOf } from '../support/arrays.js';
import { joinBytes, encodeText, STAMP } from './bytes.js';
import { checkSize, type NumericVariable, type Variables } from './variables.js';

const TYPE = { int8: 1, uint8: 2, int32: 5, uint32: 6, double: 9, matrix: 14, utf16: 17 };
const CLASS = { char: 4, sparse: 5, double: 6, logical: 0x0209 };
/** Version 0x0100, then "MI" as a little-endian number. */
const VERSION_AND_BYTE_ORDER = Uint8Array.of(0, 1, 0x49, 0x4d);

/** A tag, the data, and padding to a multiple of eight bytes. */
function element(type: number, ...data: ArrayBufferView[]): Uint8Array[] {
  const length = data.reduce((sum, chunk) => sum + chunk.byteLength, 0);
  return [bytesOf(Uint32Array.of(type, length)), ...data.map(bytesOf), new Uint8Array(-length & 7)];
}

/** Column-major, with indices counted from 1 and held as doubles, as MATLAB's own functions expect them. */
function encodeNumbers({ kind, shape: [rows = 1, columns = 1], values }: NumericVariable) {
  const data = kind === 'mask' ? new Uint8Array(values.length) : new Float64Array(values.length);
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) {
      const value = values[row * columns + column];
      data[column * rows + row] = kind === 'index' ? value + 1 : value;
    }
  }
  const [flags, type] = kind === 'mask' ? [CLASS.logical, TYPE.uint8] : [CLASS.double, TYPE.double];
  return { flags: [flags, 0], size: [rows, columns], elements: element(type, data) };
}

function encodeString(text: string) {
  const data = new Uint16Array(text.length).map((_, at) => text.charCodeAt(at));
  return { flags: [CLASS.char, 0], size: [1, text.length], elements: element(TYPE.utf16, data) };
}

/** MATLAB compresses columns, which for a symmetric matrix are the rows. */
function encodeSparse({ rowStart, columns, values }: CompressedRows) {
  const elements = [
    ...element(TYPE.int32, new Int32Array(columns)),
    ...element(TYPE.int32, new Int32Array(rowStart)),
    ...element(TYPE.double, new Float64Array(values)),
  ];
  return { flags: [CLASS.sparse, values.length], size: [rowStart.length - 1, rowStart.length - 1], elements };
}

function matrix(name: string, variable: Variables[string]): Uint8Array[] {
  const { flags, size, elements } =
    typeof variable === 'string'
      ? encodeString(variable)
      : 'kind' in variable
        ? encodeNumbers(variable)
        : encodeSparse(variable);
  return element(
    TYPE.matrix,
    ...element(TYPE.uint32, Uint32Array.from(flags)),
    ...element(TYPE.int32, Int32Array.from(size)),
    ...element(TYPE.int8, encodeText(name)),
    ...elements,
  );
}

export function writeMat(variables: Variables): Uint8Array {
  checkSize(variables);
  const matrices = Object.entries(variables).flatMap(([name, variable]) => matrix(name, variable));
  return joinBytes([
    `MATLAB 5.0 MAT-file, ${STAMP}`.padEnd(116),
    new Uint8Array(8),
    VERSION_AND_BYTE_ORDER,
    ...matrices,
  ]);
}
