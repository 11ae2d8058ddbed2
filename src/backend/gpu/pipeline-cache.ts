import { loadShader, type Shader, type ShaderName, type Variant } from './shaders.js';
import { COMPUTE_STAGE } from './usage.js';

/** Small enough for every device, and a whole number of subgroups on all but the widest. */
export const WORKGROUP_SIZE = 64;

export function workgroupsFor(invocations: number): number {
  return Math.ceil(invocations / WORKGROUP_SIZE);
}

export interface Kernel extends Omit<Shader, 'code'> {
  name: ShaderName;
  lanes: number;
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
    const { device } = this;
    const { code, ...shader } = loadShader(name, variant);
    try {
      const module = device.createShaderModule({ label: name, code });
      // The parameters move by an offset, so that a bind group can be kept.
      const parameters = { binding: 0, buffer: { hasDynamicOffset: true } };
      const storage = shader.bindings.map(({ binding, isWritten }) => ({
        binding,
        buffer: { type: isWritten ? 'storage' : 'read-only-storage' } as const,
      }));
      const layout = device.createBindGroupLayout({
        entries: [parameters, ...storage].map((entry) => ({ ...entry, visibility: COMPUTE_STAGE })),
      });
      const pipeline = await device.createComputePipelineAsync({
        label: name,
        layout: device.createPipelineLayout({ bindGroupLayouts: [layout] }),
        compute: { module, entryPoint: 'main', constants: { WORKGROUP_SIZE } },
      });
      return { ...shader, name, pipeline, layout, lanes: shader.lanes ?? WORKGROUP_SIZE };
    } catch (error) {
      throw this.explain(name, error);
    }
  }
}
