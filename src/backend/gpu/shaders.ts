// The one place that reads shaders/. A file marks what varies as ${NAME}: a value, a condition after #if, or an include.
import { wgsl } from 'wgsl-preprocessor/wgsl-preprocessor.js';
import cholesky from '../../../shaders/cholesky.wgsl?raw';
import dirichletEnergy from '../../../shaders/dirichlet-energy.wgsl?raw';
import divideBlock from '../../../shaders/divide-block.wgsl?raw';
import exchangeBlock from '../../../shaders/exchange-block.wgsl?raw';
import gram from '../../../shaders/gram.wgsl?raw';
import grid from '../../../shaders/include/grid.wgsl?raw';
import partialSums from '../../../shaders/include/partial-sums.wgsl?raw';
import solveTables from '../../../shaders/include/solve-tables.wgsl?raw';
import tileProduct from '../../../shaders/include/tile-product.wgsl?raw';
import tiles from '../../../shaders/include/tiles.wgsl?raw';
import kernelSums from '../../../shaders/kernel-sums.wgsl?raw';
import kernelTerms from '../../../shaders/kernel-terms.wgsl?raw';
import multiplyMetric from '../../../shaders/multiply-metric.wgsl?raw';
import project from '../../../shaders/project.wgsl?raw';
import randomize from '../../../shaders/randomize.wgsl?raw';
import ritzVectors from '../../../shaders/ritz-vectors.wgsl?raw';
import solveBackward from '../../../shaders/solve-backward.wgsl?raw';
import solveForward from '../../../shaders/solve-forward.wgsl?raw';
import sumCoefficients from '../../../shaders/sum-coefficients.wgsl?raw';

const INCLUDES: Partial<Record<string, string>> = { grid, partialSums, solveTables, tileProduct, tiles };
const SHADERS = {
  cholesky,
  dirichletEnergy,
  divideBlock,
  exchangeBlock,
  gram,
  kernelSums,
  kernelTerms,
  multiplyMetric,
  project,
  randomize,
  ritzVectors,
  solveBackward,
  solveForward,
  sumCoefficients,
};

export type ShaderName = keyof typeof SHADERS;
export type Variant = Readonly<Record<string, number | boolean>>;

export interface Shader {
  code: string;
  /** The fields of its `Parameters`, in order; each takes four bytes. */
  parameters: { name: string; isFloat: boolean }[];
  /** The binding number of each storage buffer. Binding 0 is the parameters. */
  bindings: { name: string; binding: number }[];
}

function expand(source: string, variant: Variant): string {
  const pieces = source.split(/\$\{(\w+)\}/);
  const strings = pieces.filter((_, index) => index % 2 === 0);
  const values = pieces
    .filter((_, index) => index % 2 === 1)
    .map((name) => {
      const include = INCLUDES[name];
      if (include) return expand(include, variant);
      if (!(name in variant)) throw new Error(`The shader needs a value for ${name}.`);
      return variant[name];
    });
  return wgsl(strings, ...values);
}

/** Names are read from the source, so that a dispatch cannot fall out of step with its shader's layout. */
export function loadShader(name: ShaderName, variant: Variant): Shader {
  const code = expand(SHADERS[name], variant);
  const fields = /struct Parameters \{([^}]*)\}/.exec(code)?.[1] ?? '';
  return {
    code,
    parameters: [...fields.matchAll(/(\w+): ([uf])32,/g)].map(([, name, type]) => ({
      name,
      isFloat: type === 'f',
    })),
    bindings: [...code.matchAll(/@binding\((\d+)\) var<storage[^>]*> (\w+)/g)].map(([, binding, name]) => ({
      name,
      binding: Number(binding),
    })),
  };
}
