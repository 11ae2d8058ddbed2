import { analyze, type Mesh, type Options, type Shape, type TaskOptions } from '../../index.js';
import type { Product, Result } from './types.js';

/** Keeps a shape until its product's files are made. `task` is for the shape's methods, which do not inherit it. */
export async function onShape<Kind extends Result>(
  mesh: Mesh,
  options: Options,
  make: (shape: Shape, task: TaskOptions) => Promise<Product<Kind>>,
): Promise<Product<Kind>> {
  const shape = await analyze(mesh, options);
  try {
    const { result, files } = await make(shape, { signal: options.signal, onProgress: options.onProgress });
    const warnings = [...new Set([...(result.warnings ?? []), ...shape.warnings])];
    return { result: { ...result, timings: shape.timings, warnings }, files, dispose: () => shape.dispose() };
  } catch (error) {
    shape.dispose();
    throw error;
  }
}
