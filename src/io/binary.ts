import { checkClaim } from './failures.js';

const ARRAY_TYPES = {
  int8: Int8Array,
  uint8: Uint8Array,
  int16: Int16Array,
  uint16: Uint16Array,
  int32: Int32Array,
  uint32: Uint32Array,
  int64: BigInt64Array,
  uint64: BigUint64Array,
  float32: Float32Array,
  float64: Float64Array,
};

export type ScalarType = keyof typeof ARRAY_TYPES;
export type NumberArray =
  Int8Array | Uint8Array | Int16Array | Uint16Array | Int32Array | Uint32Array | Float32Array | Float64Array;

export const isScalarType = (name: string): name is ScalarType => Object.hasOwn(ARRAY_TYPES, name);

export const sizeOf = (type: ScalarType): number => ARRAY_TYPES[type].BYTES_PER_ELEMENT;

export const viewOf = (bytes: Uint8Array): DataView =>
  new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

export function scalarAt(view: DataView, at: number, type: ScalarType, littleEndian: boolean): number {
  switch (type) {
    case 'float32':
      return view.getFloat32(at, littleEndian);
    case 'int32':
      return view.getInt32(at, littleEndian);
    case 'uint8':
      return view.getUint8(at);
    case 'uint32':
      return view.getUint32(at, littleEndian);
    case 'float64':
      return view.getFloat64(at, littleEndian);
    case 'int8':
      return view.getInt8(at);
    case 'int16':
      return view.getInt16(at, littleEndian);
    case 'uint16':
      return view.getUint16(at, littleEndian);
    case 'int64':
      return Number(view.getBigInt64(at, littleEndian));
    case 'uint64':
      return Number(view.getBigUint64(at, littleEndian));
  }
}

/** Reads numbers in one byte order, and never past the end. */
export class BinaryCursor {
  readonly bytes: Uint8Array;
  readonly view: DataView;
  readonly littleEndian: boolean;
  offset: number;

  constructor(bytes: Uint8Array, littleEndian: boolean, offset = 0) {
    this.bytes = bytes;
    this.view = viewOf(bytes);
    this.littleEndian = littleEndian;
    this.offset = offset;
  }

  get bytesLeft(): number {
    return this.bytes.length - this.offset;
  }

  get place(): string {
    return `byte ${this.offset}`;
  }

  /** Moves on by `length` bytes, and returns where they start. */
  skip(length: number): number {
    const start = this.offset;
    if (!(length >= 0 && start + length <= this.bytes.length)) {
      checkClaim(this.place, `${length} more bytes`, Infinity, this.bytesLeft);
    }
    this.offset = start + length;
    return start;
  }

  take(length: number): Uint8Array {
    return this.bytes.subarray(this.skip(length), this.offset);
  }

  scalar(type: ScalarType): number {
    return scalarAt(this.view, this.skip(sizeOf(type)), type, this.littleEndian);
  }

  /** May be a view of the file's own bytes: copy what you keep. */
  array(type: ScalarType, count: number): NumberArray {
    const size = sizeOf(type);
    const start = this.skip(size * count);
    if (this.littleEndian && type !== 'int64' && type !== 'uint64') {
      const stored = this.bytes.subarray(start, this.offset);
      const aligned = stored.byteOffset % size === 0 ? stored : new Uint8Array(stored);
      return new ARRAY_TYPES[type](aligned.buffer as ArrayBuffer, aligned.byteOffset, count);
    }
    const values = new Float64Array(count);
    for (let at = 0; at < count; at++)
      values[at] = scalarAt(this.view, start + size * at, type, this.littleEndian);
    return values;
  }
}
