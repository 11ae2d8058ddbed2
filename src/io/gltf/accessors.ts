// glTF-Transform reads accessors too, but takes memory on a file's word, checks no bounds, and imports node:fs.
import type { GLTF } from '@gltf-transform/core';
import { scalarAt, type ScalarType, sizeOf, viewOf } from '../binary.js';
import { checkClaim, checkLimit, malformed, quoted, unsupported } from '../failures.js';
import type { BufferViews } from './buffers.js';
import { itemOf, listOf, wholeNumber } from './json.js';

const COMPONENT_TYPES = new Map<unknown, ScalarType>([
  [5120, 'int8'],
  [5121, 'uint8'],
  [5122, 'int16'],
  [5123, 'uint16'],
  [5124, 'int32'],
  [5125, 'uint32'],
  [5126, 'float32'],
  [5130, 'float64'],
]);
const WIDTHS = { SCALAR: 1, VEC3: 3, VEC4: 4, MAT4: 16 };

interface Layout {
  bufferView?: number;
  byteOffset?: number;
  componentType: unknown;
}

async function readDense(
  views: BufferViews,
  layout: Layout,
  count: number,
  width: number,
  place: string,
): Promise<Float64Array> {
  const type = COMPONENT_TYPES.get(layout.componentType);
  if (!type) throw malformed(place, 'its componentType is none that glTF has');
  const size = sizeOf(type);
  const { bytes, stride = width * size } = await views.get(layout.bufferView);
  if (stride < width * size) throw malformed(place, 'its values overlap, as the byteStride is too short');
  const start = wholeNumber(layout.byteOffset ?? 0, place);
  checkClaim(place, `${count} values`, (count - 1) * stride + width * size, bytes.length - start);
  const view = viewOf(bytes);
  const values = new Float64Array(count * width);
  for (let row = 0; row < count; row++) {
    for (let column = 0; column < width; column++) {
      values[row * width + column] = scalarAt(view, start + row * stride + column * size, type, true);
    }
  }
  return values;
}

async function applySparse(
  views: BufferViews,
  accessor: GLTF.IAccessor,
  values: Float64Array,
  width: number,
  place: string,
): Promise<void> {
  const { sparse, componentType } = accessor;
  if (!sparse) return;
  const count = wholeNumber(sparse.count, place);
  const rows = await readDense(views, { ...sparse.indices }, count, 1, place);
  const replacements = await readDense(views, { ...sparse.values, componentType }, count, width, place);
  rows.forEach((row, at) => {
    if (!(row >= 0 && row < accessor.count))
      throw malformed(place, `the sparse index ${row} is out of range`);
    values.set(replacements.subarray(at * width, (at + 1) * width), Math.floor(row) * width);
  });
}

/** Maps the whole numbers of a `normalized` accessor to [0, 1] or [−1, 1]. */
export function dequantize(
  values: Float64Array,
  { normalized, componentType }: GLTF.IAccessor,
): Float64Array {
  const type = COMPONENT_TYPES.get(componentType);
  if (!normalized || !type?.includes('int')) return values;
  const largest = 2 ** (8 * sizeOf(type) - (type.startsWith('u') ? 0 : 1)) - 1;
  return values.map((value) => Math.max(-1, value / largest));
}

export async function readAccessor(
  json: GLTF.IGLTF,
  views: BufferViews,
  index: unknown,
  type: keyof typeof WIDTHS,
): Promise<Float64Array> {
  const accessor = itemOf(json.accessors, index, 'accessors');
  const place = `accessors[${index}]`;
  if (accessor.type !== type) throw malformed(place, `its type is not ${type}`);
  const count = wholeNumber(accessor.count, place);
  const width = WIDTHS[type];
  if (accessor.bufferView === undefined && !accessor.sparse) {
    const required = listOf(json.extensionsRequired, 'extensionsRequired').filter(
      (name) => typeof name === 'string',
    );
    throw unsupported(
      `${place} has no data (required extensions: ${required.slice(0, 4).map(quoted).join(', ') || 'none'})`,
      'export it uncompressed, or with Draco or meshopt',
    );
  }
  if (accessor.bufferView === undefined) checkLimit('vertices', (count * width) / 3);
  const values =
    accessor.bufferView === undefined
      ? new Float64Array(count * width)
      : await readDense(views, accessor, count, width, place);
  await applySparse(views, accessor, values, width, place);
  return dequantize(values, accessor);
}
