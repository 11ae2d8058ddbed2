// How arrays cross a port. A view would take its whole buffer along, which may be a WebAssembly memory, so it must be
// copied. Megabytes for each mesh, even if they were only moved to and fro, would keep both threads' garbage collectors
// busy. So the copies go into shared buffers, which are lent with a request and free again with its answer.
import { platform } from '#platform';

/** Less is not worth lending, and more is too rare to keep. */
const LENT_BYTES = { least: 2 ** 15, most: 2 ** 24 };
/** The collector does not feel shared buffers, so dropping one frees it only much later. */
const MOST_IDLE_BYTES = 2 ** 26;
const ALIGNMENT = 8;

type ViewType = new (buffer: SharedArrayBuffer, byteOffset: number, length: number) => Uint8Array;

/** A copy of plain data, with each of its arrays replaced. */
function mapViews(value: unknown, replace: (view: Uint8Array) => Uint8Array): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (ArrayBuffer.isView(value)) return replace(value as Uint8Array);
  const copy = (Array.isArray(value) ? [] : {}) as Record<string, unknown>;
  for (const key in value) copy[key] = mapViews((value as typeof copy)[key], replace);
  return copy;
}

/** Gives each array a buffer of its own, which is added to `moved`. */
export const packCopies = <Value>(value: Value, moved: ArrayBuffer[]): Value =>
  mapViews(value, (view) => {
    const copy = view.slice();
    moved.push(copy.buffer);
    return copy;
  }) as Value;

const alignedBytes = ({ byteLength }: ArrayBufferView) => Math.ceil(byteLength / ALIGNMENT) * ALIGNMENT;

const shortestFirst = (a: SharedArrayBuffer, b: SharedArrayBuffer) => a.byteLength - b.byteLength;
const addLength = (sum: number, { byteLength }: SharedArrayBuffer) => sum + byteLength;

export class Parcels {
  /** Each is a power of two long, and the shortest come first. Pages that are never written cost nothing. */
  private readonly idle: SharedArrayBuffer[] = [];

  /** Copies the arrays into buffers that are added to `moved`, or to `lent` if they should be taken back. */
  pack<Value>(value: Value, moved: ArrayBuffer[], lent: SharedArrayBuffer[]): Value {
    let bytes = 0;
    mapViews(value, (view) => ((bytes += alignedBytes(view)), view));
    if (bytes < LENT_BYTES.least || bytes > LENT_BYTES.most || !platform.sharesMemory())
      return packCopies(value, moved);
    const buffer = this.take(bytes);
    lent.push(buffer);
    let offset = 0;
    return mapViews(value, (view) => {
      const copy = new (view.constructor as ViewType)(buffer, offset, view.length);
      copy.set(view);
      offset += alignedBytes(view);
      return copy;
    }) as Value;
  }

  takeBack(buffers: SharedArrayBuffer[]): void {
    const { idle } = this;
    if (buffers.length === 0) return;
    idle.push(...buffers);
    idle.sort(shortestFirst);
    while (idle.reduce(addLength, 0) > MOST_IDLE_BYTES) idle.shift();
  }

  private take(bytes: number): SharedArrayBuffer {
    const fitting = this.idle.findIndex(({ byteLength }) => byteLength >= bytes);
    return fitting < 0
      ? new SharedArrayBuffer(2 ** Math.ceil(Math.log2(bytes)))
      : this.idle.splice(fitting, 1)[0];
  }
}
