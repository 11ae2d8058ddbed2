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
