import { expose, transfer } from 'comlink';
import { GPU, Input } from 'gpu.js';
import type { AdapterInfo, WeightContender } from '../../index.js';

type Operands = Parameters<WeightContender['prepare']>[0];

/** As text, because gpu.js compiles a function's source and a minifier would rewrite it. */
const EDGE_KERNEL = `function (coefficients) {
  const from = this.constants.edges[2 * this.thread.x];
  const to = this.constants.edges[2 * this.thread.x + 1];
  let sum = 0;
  for (let i = 0; i < this.constants.count; i++) {
    sum += coefficients[i] * this.constants.eigenvectors[from][i] * this.constants.eigenvectors[to][i];
  }
  return sum;
}`;
const SOFTWARE_RENDERERS = /swiftshader|llvmpipe|software|basic render/i;

function adapterOf(context: WebGL2RenderingContext): AdapterInfo {
  const unmasked = context.getExtension('WEBGL_debug_renderer_info')?.UNMASKED_RENDERER_WEBGL;
  const name = String(context.getParameter(unmasked ?? context.RENDERER));
  return { name, software: SOFTWARE_RENDERERS.test(name) };
}

/** The heat kernel on every edge, on WebGL2. The eigenvectors stay on the device, as they do on WebGPU. */
export class GpuJsWeights {
  private run = (): Float32Array => new Float32Array();
  private context: WebGL2RenderingContext | null = null;

  /** A lost context throws nothing: its kernels take no time and give zeros. */
  isLost(): boolean {
    // A round trip, after which the context knows of a reset.
    this.context?.getError();
    return this.context?.isContextLost() ?? false;
  }

  prepare({ vertexCount, count, eigenvectors, edges, coefficients }: Operands): AdapterInfo {
    const canvas = new OffscreenCanvas(1, 1);
    const context = (this.context = canvas.getContext('webgl2', { powerPreference: 'high-performance' }));
    if (!context?.getExtension('EXT_color_buffer_float'))
      throw new Error('this browser has no WebGL2 with f32 output');
    if (eigenvectors.length > context.getParameter(context.MAX_TEXTURE_SIZE) ** 2) {
      throw new Error('the eigenvectors do not fit in one WebGL2 texture; lower k');
    }
    const kernel = new GPU({ mode: 'webgl2', canvas, context }).createKernel(EDGE_KERNEL, {
      output: [edges.length / 2],
      precision: 'single',
      tactic: 'precision',

      // Its types know only plain arrays, but it takes typed ones.
      constants: {
        count,
        edges: Float32Array.from(edges),
        eigenvectors: new Input(eigenvectors as unknown as number[], [count, vertexCount]),
      },
    });
    this.run = () => kernel(coefficients) as Float32Array;
    return adapterOf(context);
  }

  evaluate(): Float32Array {
    const sums = this.run().slice();
    if (this.context?.isContextLost() || sums.every((sum) => sum === 0))
      throw new Error('WebGL2 gave no result');
    return transfer(sums, [sums.buffer]);
  }
}

expose(new GpuJsWeights());
