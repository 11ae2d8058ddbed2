import type { Address } from './exports.js';
import type { Heap } from './heap.js';

type View = Int32Array | Uint32Array | Float32Array | Float64Array;

export interface ViewType<T extends View> {
  new (buffer: ArrayBufferLike, byteOffset: number, length: number): T;
  readonly BYTES_PER_ELEMENT: number;
}

/**
 * Allocations that are freed together. A view's `byteOffset` is its address. The memory is shared, so growing it leaves
 * views valid.
 */
export class Arena {
  private readonly addresses = new Set<Address>();

  constructor(private readonly heap: Heap) {}

  /** Not cleared. */
  bytes(count: number): Address {
    const address = this.heap.allocate(count);
    this.addresses.add(address);
    return address;
  }

  /** Not cleared. */
  array<T extends View>(type: ViewType<T>, length: number): T {
    const address = this.bytes(length * type.BYTES_PER_ELEMENT);
    return new type(this.heap.memory.buffer, address, length);
  }

  copy<T extends View>(type: ViewType<T>, values: ArrayLike<number>): T {
    const array = this.array(type, values.length);
    array.set(values);
    return array;
  }

  /** A struct of 32-bit fields. */
  record(fields: number[]): Address {
    return this.copy(Uint32Array, fields).byteOffset;
  }

  /** Frees one allocation early. */
  free(address: Address): void {
    if (this.addresses.delete(address)) this.heap.free(address);
  }

  dispose(): void {
    for (const address of this.addresses) this.free(address);
  }
}
