// The passes that every mesh goes through are WebAssembly. They run once per mesh, too briefly for a JIT to repay
// its warm-up: as JavaScript they took as long as half of the eigensolve.
import { MeshMserError } from '../support/errors.js';
import moduleBase64 from './assembly/index.ts?assemblyscript';

/** Arrays are passed as addresses. The files in ./assembly explain the arguments. */
type Kernels = Record<
  | 'assembleOperator'
  | 'connectVertices'
  | 'countTrianglesPerEdge'
  | 'countUp'
  | 'findEdges'
  | 'findFaults'
  | 'largestIndex'
  | 'measureEdges'
  | 'surveyMollification',
  (...numbers: number[]) => number
>;

const PAGE_BYTES = 65536;
const MAX_PAGES = 65536;

/** Holds no data between uses. It is only weakly kept, so that a large mesh's memory is given back. */
let recent: WeakRef<Workspace> | undefined;

export class Workspace {
  readonly kernels: Kernels;
  private readonly memory = new WebAssembly.Memory({ initial: 1, maximum: MAX_PAGES, shared: true });
  private used = 0;

  private constructor() {
    const bytes = Uint8Array.from(atob(moduleBase64), (character) => character.charCodeAt(0));
    const instance = new WebAssembly.Instance(new WebAssembly.Module(bytes), {
      env: { memory: this.memory },
    });
    this.kernels = instance.exports as Kernels;
  }

  /** An empty workspace, whose addresses hold until the next one is opened. */
  static open(): Workspace {
    const workspace = recent?.deref() ?? new Workspace();
    recent = new WeakRef(workspace);
    workspace.used = 0;
    return workspace;
  }

  /** The address of `count` values that are not cleared. */
  reserve(count: number, bytesEach: 1 | 4 | 8): number {
    const address = this.used;
    this.used += Math.ceil((count * bytesEach) / 8) * 8;
    const missing = this.used - this.memory.buffer.byteLength;
    try {
      if (missing > 0) this.memory.grow(Math.ceil(missing / PAGE_BYTES));
    } catch (cause) {
      throw new MeshMserError(
        'out-of-memory',
        'There is not enough memory to prepare this mesh. Simplify it first.',
        { cause },
      );
    }
    return address;
  }

  put(values: Uint32Array | Float64Array): number {
    const address = this.reserve(values.byteLength, 1);
    new Uint8Array(this.memory.buffer, address).set(
      new Uint8Array(values.buffer, values.byteOffset, values.byteLength),
    );
    return address;
  }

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
