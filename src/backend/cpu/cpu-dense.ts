import type { Runtime } from '../../wasm/runtime.js';
import type { DenseAlgebra, Matrix, Neighbours, Product } from '../dense-types.js';
import type { CpuContext } from './context.js';

/** At once, for matrices too small to be worth a journey to the GPU. */
export function multiplyOnCpu(runtime: Runtime, { left, right, transposed = false }: Product): Matrix {
  const { kernels, threads } = runtime;
  const rows = transposed ? left.columns : left.rows;
  const { rows: terms, columns } = right;
  return runtime.withScratch((scratch) => {
    const product = scratch.array(Float32Array, rows * columns);
    kernels.multiplyDense(
      scratch.copy(Float32Array, left.values).byteOffset,
      transposed,
      scratch.copy(Float32Array, right.values).byteOffset,
      product.byteOffset,
      rows,
      columns,
      terms,
      scratch.bytes(4 * terms * (columns + 7)),
      scratch.bytes(threads * kernels.denseScratchBytes()),
    );
    return { rows, columns, values: product.slice() };
  });
}

function search(runtime: Runtime, first: Matrix, second: Matrix): Neighbours {
  const { kernels, threads } = runtime;
  return runtime.withScratch((scratch) => {
    const forward = scratch.array(Uint32Array, first.rows);
    const backward = scratch.array(Uint32Array, second.rows);
    kernels.findNearest(
      scratch.copy(Float32Array, first.values).byteOffset,
      first.rows,
      scratch.copy(Float32Array, second.values).byteOffset,
      second.rows,
      first.columns,
      forward.byteOffset,
      backward.byteOffset,
      threads,
      scratch.bytes(kernels.searchBytes(first.rows, second.rows, first.columns, threads)),
    );
    return { forward: forward.slice(), backward: backward.slice() };
  });
}

export function cpuDense(context: CpuContext): DenseAlgebra {
  return {
    multiply: async (products) =>
      products.map((product) => {
        const { left, right } = product;
        context.count(2 * left.values.length * right.columns, left.values.length + right.values.length);
        return multiplyOnCpu(context.runtime, product);
      }),
    nearest: async (searches) =>
      searches.map(([first, second]) => {
        context.count(2 * first.values.length * second.rows, first.values.length + second.values.length);
        return search(context.runtime, first, second);
      }),
  };
}
