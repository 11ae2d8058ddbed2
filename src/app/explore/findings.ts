import {
  exportResult,
  type DescriptorName,
  type Detection,
  type DetectOptions,
  type ExportContent,
  type ExportFormat,
  type PointDescriptors,
  type Shape,
} from '../../index.js';
import { descriptorFields, exportContent } from '../../jobs/export-shape.js';
import { isDescriptor, QUANTITY_LABELS, type Quantity } from '../state/settings.js';
import { toField, type Field } from './field.js';

/** What to colour by. `component` picks the eigenfunction, or the descriptor's dimension. */
export interface FieldChoice {
  show: Quantity;
  component: number;
}

export interface Probe {
  position: number[];
  values: { label: string; value: number }[];
}

/** A shape, and the options and the task of one request. */
export interface Asked {
  shape: Shape;
  options: DetectOptions;
}

const PROBED_EIGENFUNCTIONS = [1, 2, 3];
/** How many of a descriptor's dimensions a probe lists, from the one on show. */
const PROBED_DIMENSIONS = 7;

const clamp = (index: number, last: number) => Math.max(0, Math.min(Math.round(index), last));

const eigenfunction = ({ shape, options: { signal, onProgress } }: Asked, index: number) =>
  shape.eigenfunction(index, { signal, onProgress });

function firstPairs(spectrum: NonNullable<ExportContent['spectrum']>, count: number) {
  const held = spectrum.eigenvalues.length;
  return {
    ...spectrum,
    eigenvalues: spectrum.eigenvalues.slice(0, count),
    eigenvectors: spectrum.eigenvectors.filter((_, entry) => entry % held < count),
  };
}

/**
 * What has been found on one mesh under one set of options. The screen and the files both come from here: the shape's
 * spectrum grows as more is asked of it, and a second detection could number two like legs the other way round.
 */
export class Findings {
  private detected?: Detection;
  private descriptors?: PointDescriptors & { name: DescriptorName };

  async detection({ shape, options }: Asked): Promise<Detection> {
    return (this.detected ??= await shape.detect(options));
  }

  /** Also says how many components there are to choose from, where that is fixed. */
  async field(asked: Asked, { show, component }: FieldChoice): Promise<Field & { components?: number }> {
    if (show === 'eigenfunction') {
      return toField(`Eigenfunction ${component}`, await eigenfunction(asked, component), true);
    }
    if (!isDescriptor(show))
      return toField('Weight', (await asked.shape.weights(asked.options)).vertices, false);
    const { dimension, values } = await this.describe(asked, show);
    const column = clamp(component, dimension - 1);
    const at = (_: unknown, vertex: number) => values[vertex * dimension + column];
    const field = Float64Array.from({ length: values.length / dimension }, at);
    return { ...toField(`${QUANTITY_LABELS[show]} ${column}`, field, false), components: dimension };
  }

  /** The values at a vertex that are on show, or need no further eigensolve. */
  async probe(asked: Asked, { show, component }: FieldChoice, vertex: number): Promise<Probe> {
    const { shape, options } = asked;
    const values = [{ label: 'Weight', value: (await shape.weights(options)).vertices[vertex] }];
    const held = PROBED_EIGENFUNCTIONS.filter((index) => index < shape.eigenvalues.length);
    for (const index of new Set([...held, ...(show === 'eigenfunction' ? [component] : [])])) {
      values.push({ label: `Eigenfunction ${index}`, value: (await eigenfunction(asked, index))[vertex] });
    }
    if (isDescriptor(show)) {
      const { dimension, values: rows } = await this.describe(asked, show);
      const first = clamp(component, dimension - PROBED_DIMENSIONS);
      for (let column = first; column < Math.min(dimension, first + PROBED_DIMENSIONS); column++) {
        values.push({
          label: `${QUANTITY_LABELS[show]} ${column}`,
          value: rows[vertex * dimension + column],
        });
      }
    }
    return { position: [...shape.mesh.positions.subarray(3 * vertex, 3 * vertex + 3)], values };
  }

  /** The regions, the eigenpairs that they were found with, and whatever the mesh is coloured by. */
  async export(asked: Asked, { show, component }: FieldChoice, format: ExportFormat): Promise<Uint8Array> {
    const { shape, options } = asked;
    const detection = await this.detection(asked);
    const wanted = Math.max(detection.options.k, show === 'eigenfunction' ? component + 1 : 0);
    const pairs = Math.min(wanted, shape.parts[0].vertices);
    // The rule may have counted the pairs of a mended copy, and a new device holds no more than it was asked for.
    if (shape.eigenvalues.length < pairs) await eigenfunction(asked, pairs - 1);
    const { spectrum, ...content } = await exportContent(shape, detection, [format], options, async () => {
      if (show === 'eigenfunction')
        return { [`${show}_${component}`]: await eigenfunction(asked, component) };
      return isDescriptor(show) ? descriptorFields(await this.describe(asked, show)) : undefined;
    });
    return exportResult(format, { ...content, spectrum: spectrum && firstPairs(spectrum, pairs) });
  }

  private async describe({ shape, options }: Asked, name: DescriptorName): Promise<PointDescriptors> {
    if (this.descriptors?.name !== name) {
      this.descriptors = { ...(await shape.pointDescriptors({ ...options, descriptor: name })), name };
    }
    return this.descriptors;
  }
}
