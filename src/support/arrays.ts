/** Little-endian, as is every platform that runs WebAssembly threads or WebGPU. */
export const bytesOf = (view: ArrayBufferView) =>
  new Uint8Array(view.buffer, view.byteOffset, view.byteLength);

export function concatenate<Values extends Float64Array | Int32Array | Uint32Array | Uint8Array>(
  Type: new (length: number) => Values,
  pieces: readonly Values[],
): Values {
  const whole = new Type(pieces.reduce((length, piece) => length + piece.length, 0));
  pieces.reduce((start, piece) => (whole.set(piece, start), start + piece.length), 0);
  return whole;
}

/** Adds the start of each row of a row-major matrix to `sums`. */
export function addRows(sums: Float64Array, rows: Float32Array | Float64Array, rowLength: number): void {
  for (let start = 0; start < rows.length; start += rowLength)
    for (let column = 0; column < sums.length; column++) sums[column] += rows[start + column];
}
