// The one place that reads shaders/. A file marks what varies as ${NAME}: a value, a condition after #if, or an include.
import { wgsl } from 'wgsl-preprocessor/wgsl-preprocessor.js';
import cholesky from '../../../shaders/cholesky.wgsl?raw';
import denseProduct from '../../../shaders/dense-product.wgsl?raw';
import dirichletEnergy from '../../../shaders/dirichlet-energy.wgsl?raw';
import divideBlock from '../../../shaders/divide-block.wgsl?raw';
import exchangeBlock from '../../../shaders/exchange-block.wgsl?raw';
import gram from '../../../shaders/gram.wgsl?raw';
import grid from '../../../shaders/include/grid.wgsl?raw';
import jobs from '../../../shaders/include/jobs.wgsl?raw';
import partialSums from '../../../shaders/include/partial-sums.wgsl?raw';
import solveStrips from '../../../shaders/include/solve-strips.wgsl?raw';
import tileProduct from '../../../shaders/include/tile-product.wgsl?raw';
import tiles from '../../../shaders/include/tiles.wgsl?raw';
import kernelSums from '../../../shaders/kernel-sums.wgsl?raw';
import kernelTerms from '../../../shaders/kernel-terms.wgsl?raw';
import multiplyMetric from '../../../shaders/multiply-metric.wgsl?raw';
import nearest from '../../../shaders/nearest.wgsl?raw';
import project from '../../../shaders/project.wgsl?raw';
import randomize from '../../../shaders/randomize.wgsl?raw';
import ritzVectors from '../../../shaders/ritz-vectors.wgsl?raw';
import solveBackward from '../../../shaders/solve-backward.wgsl?raw';
import solveForward from '../../../shaders/solve-forward.wgsl?raw';
import sumCoefficients from '../../../shaders/sum-coefficients.wgsl?raw';

const INCLUDES: Partial<Record<string, string>> = {
  grid,
  jobs,
  partialSums,
  solveStrips,
  tileProduct,
  tiles,
};
const SHADERS = {
  cholesky,
  denseProduct,
  dirichletEnergy,
  divideBlock,
  exchangeBlock,
  gram,
  kernelSums,
  kernelTerms,
  multiplyMetric,
  nearest,
  project,
  randomize,
  ritzVectors,
  solveBackward,
  solveForward,
  sumCoefficients,
};

export type ShaderName = keyof typeof SHADERS;
export type Variant = Readonly<Record<string, number | boolean>>;

/** How many solves one dispatch may serve. */
export const MOST_JOBS = 32;
/** What a dispatch sees of the buffer of parameters: up to 16 for each job. */
export const PARAMETER_WINDOW = 64 * MOST_JOBS;
const ELEMENT_BYTES: Partial<Record<string, number>> = { mat4x4f: 64, vec4f: 16, f32: 4, u32: 4 };

export interface Binding {
  name: string;
  binding: number;
  isWritten: boolean;
  elementBytes: number;
}

export interface Shader {
  code: string;
  /** The fields of its `Parameters`, in order; each takes four bytes. Some say where a binding's region starts. */
  parameters: { name: string; isFloat: boolean; startOf?: Binding }[];
  parameterBytes: number;
  /** The storage buffers. Binding 0 is the parameters. */
  bindings: Binding[];
  /** Whether it includes jobs.wgsl. */
  takesJobs: boolean;
  /** The size of a workgroup, unless it is the usual one. */
  lanes: number | undefined;
}

const UNROLLED = /^( *)for \(var (\w+) = 0u; \2 < (\w+); \2\+\+\) \{ \/\/ unrolled\r?\n([^]*?)^\1\}/m;

const constantIn = (code: string, name: string) =>
  parseInt(new RegExp(`const ${name} = (\\d+)u;`).exec(code)?.[1] ?? name);

/** Writes out each loop that is marked so. DXC leaves a local array in memory unless all its indices are constants. */
function unroll(code: string): string {
  while (UNROLLED.test(code)) {
    code = code.replace(UNROLLED, (_, indent: string, index: string, count: string, body: string) =>
      Array.from(
        { length: constantIn(code, count) },
        (_, value) => `${indent}{\n${indent}  const ${index} = ${value}u;\n${body}${indent}}`,
      ).join('\n'),
    );
  }
  return code;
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
  const code = unroll(expand(SHADERS[name], { MOST_JOBS, ...variant }));
  const bindings = [...code.matchAll(/@binding\((\d+)\) var<storage([^>]*)> (\w+): (?:array<)?(\w+)/g)].map(
    ([, binding, access, name, element]) => ({
      name,
      binding: Number(binding),
      isWritten: access.includes('write'),
      elementBytes: ELEMENT_BYTES[element] ?? NaN,
    }),
  );
  const takesJobs = code.includes('var<uniform> jobs');
  const fields = /struct Parameters \{([^}]*)\}/.exec(code)?.[1] ?? '';
  const parameters = [...fields.matchAll(/(\w+): ([uf])32,/g)].map(([, name, type]) => ({
    name,
    isFloat: type === 'f',
    startOf: takesJobs ? bindings.find((binding) => `${binding.name}At` === name) : undefined,
  }));
  const lanes = constantIn(code, /@workgroup_size\((\w+)/.exec(code)?.[1] ?? '') || undefined;
  return {
    code,
    parameters,
    parameterBytes: 16 * Math.ceil(parameters.length / 4),
    bindings,
    takesJobs,
    lanes,
  };
}
