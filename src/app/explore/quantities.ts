import type { DescriptorName, DetectOptions, PointDescriptors, Shape } from '../../index.js';
import type { Quantity } from '../state/settings.js';
import { toField, type Field } from './field.js';

export const QUANTITY_LABELS: Record<Quantity | DescriptorName, string> = {
  regions: 'Regions',
  weight: 'Weight',
  eigenfunction: 'Eigenfunction',
  profile: 'Heat profile',
  hks: 'HKS',
  sihks: 'SI-HKS',
  wks: 'WKS',
};

/** What to colour by. `component` picks the eigenfunction, or the descriptor's dimension. */
export interface FieldChoice {
  show: Quantity;
  component: number;
}

export interface Probe {
  position: number[];
  values: { label: string; value: number }[];
}

const PROBED_EIGENFUNCTIONS = [1, 2, 3];
/** How many of a descriptor's dimensions a probe lists, from the one on show. */
const PROBED_DIMENSIONS = 7;

const clamp = (index: number, last: number) => Math.max(0, Math.min(Math.round(index), last));

/** The values at the vertices of one shape, under one set of options. */
export class Quantities {
  private descriptors: (PointDescriptors & { name: DescriptorName }) | null = null;

  constructor(
    readonly shape: Shape,
    readonly key: string,
  ) {}

  /** Also says how many components there are to choose from, where that is fixed. */
  async field(
    { show, component }: FieldChoice,
    options: DetectOptions,
  ): Promise<Field & { components?: number }> {
    if (show === 'regions' || show === 'weight') {
      return toField('Weight', (await this.shape.weights(options)).vertices, false);
    }
    if (show === 'eigenfunction') {
      return toField(`Eigenfunction ${component}`, await this.eigenfunction(component, options), true);
    }
    const { dimension, values } = await this.describe(show, options);
    const column = clamp(component, dimension - 1);
    const at = (_: unknown, vertex: number) => values[vertex * dimension + column];
    const field = Float64Array.from({ length: values.length / dimension }, at);
    return { ...toField(`${QUANTITY_LABELS[show]} ${column}`, field, false), components: dimension };
  }

  /** Every value at a vertex that needs no further eigensolve. */
  async probe(vertex: number, { show, component }: FieldChoice, options: DetectOptions): Promise<Probe> {
    const values = [{ label: 'Weight', value: (await this.shape.weights(options)).vertices[vertex] }];
    for (const index of new Set([
      ...PROBED_EIGENFUNCTIONS,
      ...(show === 'eigenfunction' ? [component] : []),
    ])) {
      if (index >= this.shape.eigenvalues.length) continue;
      values.push({
        label: `Eigenfunction ${index}`,
        value: (await this.eigenfunction(index, options))[vertex],
      });
    }
    if (this.descriptors) {
      const { name, dimension, values: rows } = this.descriptors;
      const first = clamp(component, dimension - PROBED_DIMENSIONS);
      for (let column = first; column < Math.min(dimension, first + PROBED_DIMENSIONS); column++) {
        values.push({
          label: `${QUANTITY_LABELS[name]} ${column}`,
          value: rows[vertex * dimension + column],
        });
      }
    }
    return { position: [...this.shape.mesh.positions.subarray(3 * vertex, 3 * vertex + 3)], values };
  }

  private eigenfunction(index: number, { signal, onProgress }: DetectOptions): Promise<Float64Array> {
    return this.shape.eigenfunction(index, { signal, onProgress });
  }

  private async describe(name: DescriptorName, options: DetectOptions): Promise<PointDescriptors> {
    if (this.descriptors?.name !== name) {
      this.descriptors = { ...(await this.shape.pointDescriptors({ ...options, descriptor: name })), name };
    }
    return this.descriptors;
  }
}
