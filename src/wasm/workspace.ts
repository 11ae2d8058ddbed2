// For passes that run once per mesh, on the calling thread and before any back end exists. They end too soon for a JIT
// to repay its warm-up: as JavaScript they took as long as the eigensolve.
import { MeshMserError } from '../support/errors.js';
import { createMemory, FIRST_ADDRESS, instantiate, PAGE_BYTES } from './loader.js';

/** Of a limited address space. A few workspaces live beside the solver's memory. */
const ADDRESS_SHARE = 1 / 8;
const LARGE_BYTES = 2 ** 25;

/** An instance of a folder's own module. Its memory is handed out in order, and taken back all at once. */
export class Workspace<Kernels> {
  readonly kernels: Kernels;
  private readonly memory = createMemory(ADDRESS_SHARE).memory;
  private used = FIRST_ADDRESS;

  private constructor(
    moduleBase64: string,
    private readonly onLarge: () => void,
  ) {
    this.kernels = instantiate(moduleBase64, this.memory);
  }

  /**
   * A function that opens an empty workspace, whose addresses hold until it is called again. Once the workspace has
   * grown large it is only weakly kept between uses, so that its memory is given back.
   */
  static opener<Kernels>(moduleBase64: string): () => Workspace<Kernels> {
    let recent: WeakRef<Workspace<Kernels>> | undefined;
    let small: Workspace<Kernels> | undefined;
    return () => {
      const workspace =
        small ?? recent?.deref() ?? (small = new Workspace<Kernels>(moduleBase64, () => (small = undefined)));
      recent = new WeakRef(workspace);
      workspace.used = FIRST_ADDRESS;
      return workspace;
    };
  }

  /** All that is reserved so far. Views of it stay valid as the memory grows. */
  get buffer(): ArrayBufferLike {
    return this.memory.buffer;
  }

  /** The address of `count` values that are not cleared, at a multiple of 16. */
  reserve(count: number, bytesEach: 1 | 4 | 8): number {
    const address = this.used;
    this.used += Math.ceil((count * bytesEach) / 16) * 16;
    if (this.used > LARGE_BYTES) this.onLarge();
    const missing = this.used - this.memory.buffer.byteLength;
    try {
      if (missing > 0) this.memory.grow(Math.ceil(missing / PAGE_BYTES));
    } catch (cause) {
      throw new MeshMserError(
        'out-of-memory',
        'There is not enough memory to prepare this mesh. Simplify it first, or raise the limit on memory.',
        { cause },
      );
    }
    return address;
  }

  put(values: ArrayBufferView): number {
    const address = this.reserve(values.byteLength, 1);
    new Uint8Array(this.memory.buffer, address).set(
      new Uint8Array(values.buffer, values.byteOffset, values.byteLength),
    );
    return address;
  }

  /** A copy, as are the two below. */
  bytes(address: number, count: number): Uint8Array {
    return new Uint8Array(new Uint8Array(this.memory.buffer, address, count));
  }

  integers(address: number, count: number): Uint32Array {
    return new Uint32Array(this.bytes(address, 4 * count).buffer);
  }

  doubles(address: number, count: number): Float64Array {
    return new Float64Array(this.bytes(address, 8 * count).buffer);
  }
}
