import { loadShader, type Shader, type ShaderName, type Variant } from './shaders.js';

/** Small enough for every device, and a whole number of subgroups on all but the widest. */
export const WORKGROUP_SIZE = 64;

export function workgroupsFor(invocations: number): number {
  return Math.ceil(invocations / WORKGROUP_SIZE);
}

export interface Kernel extends Omit<Shader, 'code'> {
  name: ShaderName;
  pipeline: GPUComputePipeline;
  layout: GPUBindGroupLayout;
}

/** Compiles each variant of a shader once per device. */
export class PipelineCache {
  private readonly kernels = new Map<string, Promise<Kernel>>();

  constructor(
    private readonly device: GPUDevice,
    private readonly explain: (name: ShaderName, cause: unknown) => Error,
  ) {}

  get(name: ShaderName, variant: Variant = {}): Promise<Kernel> {
    const key = `${name} ${JSON.stringify(variant)}`;
    const kernel = this.kernels.get(key) ?? this.compile(name, variant);
    this.kernels.set(key, kernel);
    return kernel;
  }

  private async compile(name: ShaderName, variant: Variant): Promise<Kernel> {
    const { code, ...names } = loadShader(name, variant);
    const module = this.device.createShaderModule({ label: name, code });
    try {
      const compute = { module, entryPoint: 'main', constants: { WORKGROUP_SIZE } };
      const pipeline = await this.device.createComputePipelineAsync({ label: name, layout: 'auto', compute });
      return { name, pipeline, layout: pipeline.getBindGroupLayout(0), ...names };
    } catch (error) {
      throw this.explain(name, error);
    }
  }
}
