// The jobs that map each mesh to a template, which a worker prepares once.
import { analyze, correspond, exportMap, MAP_FORMATS, readValues } from '../index.js';
import type { Correspondence, MapFormat, MappedMesh, Mesh, Options, Shape } from '../index.js';
import type { JobContext, MeshJob, ResultFile } from './job.js';
import { describeMesh, onShape, type DescribeResult } from './shape-jobs.js';
import { labellingOf, readCargo, readLandmarks, type Cargo, type Labelling } from './template-files.js';

/** What a map solves for. */
const MAP_K = 100;

export interface MapResult extends Correspondence {
  template: string;
  mirror: boolean;
  /** Per vertex, the label of its image; −1 also if it was left out. */
  labels?: Int32Array;
  /** A row for every label of the template. `share` is of the area that is mapped. */
  labelAreas?: { label: number; name: string | null; area: number; share: number }[];
  values?: Record<string, Float64Array>;
  /** `vertex` is −1, and `position` null, for a mark on a part of the template that is not mapped. */
  marks?: { name: string; templateVertex: number; vertex: number; position: number[] | null }[];
}

type Template = Cargo & { shape: Shape; dispose(): void };

/** The template outlives the mesh that first asks for it, and so takes neither its task nor its mask. */
const forTemplate = (options: Options): Options => ({
  ...options,
  signal: undefined,
  onProgress: undefined,
  mask: undefined,
});

/** Its regions serve as its labels, unless it comes with others. */
async function prepareTemplate(options: Options, context: JobContext<MapFormat>): Promise<Template> {
  const mesh = await context.optionMesh('template');
  const cargo = await readCargo(mesh, context.optionFile);
  // The map's eigenpairs are more than the regions need at the usual scale, so one solve serves both.
  const mayNeedMore = options.scale ?? options.time ?? options.preset;
  const shape = await analyze(mesh, mayNeedMore ? options : { k: MAP_K, ...options });
  try {
    cargo.labelling ??= labellingOf((await shape.detect()).labels, (label) =>
      label < 0 ? 'trunk' : `region ${label}`,
    );
    return { ...cargo, shape, dispose: () => shape.dispose() };
  } catch (error) {
    shape.dispose();
    throw error;
  }
}

function carryLabels({ map, areas }: Correspondence, { labels: theirs, names }: Labelling) {
  const labels = map.map((image) => (image < 0 ? -1 : theirs[image]));
  const sums = new Map<number, number>();
  labels.forEach((label, vertex) => sums.set(label, (sums.get(label) ?? 0) + areas[vertex]));
  const total = areas.reduce((sum, area) => sum + area, 0);
  const labelAreas = [...names].map(([label, name]) => {
    const area = sums.get(label) ?? 0;
    return { label, name, area, share: area / total };
  });
  return { labels, labelAreas };
}

function carry({ positions }: Mesh, correspondence: Correspondence, { labelling, values, marks }: Cargo) {
  const { map, inverse } = correspondence;
  const pull = (column: Float64Array) => Float64Array.from(map, (image) => (image < 0 ? NaN : column[image]));
  return {
    ...(labelling && carryLabels(correspondence, labelling)),
    values:
      values && Object.fromEntries(Object.entries(values).map(([name, column]) => [name, pull(column)])),
    marks: marks?.map(({ name, vertex: templateVertex }) => {
      const vertex = inverse[templateVertex];
      const position = vertex < 0 ? null : [...positions.subarray(3 * vertex, 3 * vertex + 3)];
      return { name, templateVertex, vertex, position };
    }),
  };
}

async function* mapFiles(content: MappedMesh, formats: MapFormat[] = []): AsyncGenerator<ResultFile> {
  for (const format of formats) yield [MAP_FORMATS[format], await exportMap(format, content)];
}

export const correspondJob: MeshJob<MapResult, MapFormat> = {
  async compute(mesh, options, context) {
    const { template: named, mirror = false, format } = context.flags;
    const landmarkFile = await context.optionFile('landmarks');
    const landmarks = landmarkFile && (await readLandmarks(landmarkFile));
    const productOf = (correspondence: Correspondence, cargo: Cargo) => {
      const carried = carry(mesh, correspondence, cargo);
      return {
        result: { template: named ?? context.file, mirror, ...correspondence, ...carried },
        files: () =>
          mapFiles({ mesh, correspondence, labels: carried.labels, fields: carried.values }, format),
      };
    };
    if (named === undefined) {
      const cargo = await readCargo(mesh, context.optionFile);
      return onShape(mesh, options, async (shape, task) =>
        productOf(await correspond(shape, null, { ...task, landmarks, mirror }), cargo),
      );
    }
    const template = await context.once(() => prepareTemplate(forTemplate(options), context));
    const { backend } = template.shape;
    const correspondence = await correspond(mesh, template.shape, { ...options, backend, landmarks, mirror });
    return { ...productOf(correspondence, template), advice: backend.advice };
  },
};

/** A description, and what `matchRegions` needs of the map to the template. */
export interface MatchResult extends DescribeResult {
  correspondence: Pick<Correspondence, 'confidence' | 'ambiguous' | 'map' | 'areas'>;
}

const areEqual = (one: ArrayLike<number>, other: ArrayLike<number>) =>
  one.length === other.length && Array.from(one).every((value, at) => value === other[at]);

export const matchJob: MeshJob<DescribeResult> = {
  compute: (mesh, options, context) =>
    describeMesh(mesh, options, context.flags, async (shape, task) => {
      const template = await context.once(async () => {
        const given = await context.optionMesh('template');
        // A mask that serves every mesh serves the template too.
        const own = await context.optionFile('templateMask');
        const mask = own ? (await readValues(own.bytes, { name: own.name })).columns[0] : options.mask;
        let made: Promise<Shape> | undefined;
        return {
          mesh: given,
          shape: () =>
            (made ??= analyze(given, { k: MAP_K, ...forTemplate(options), vocabulary: undefined, mask })),
          dispose: () =>
            void made?.then(
              (shape) => shape.dispose(),
              () => undefined,
            ),
        };
      });
      const isTemplate =
        areEqual(mesh.positions, template.mesh.positions) &&
        areEqual(mesh.triangles, template.mesh.triangles);
      const { confidence, ambiguous, map, areas } = await correspond(
        shape,
        isTemplate ? shape : await template.shape(),
        task,
      );
      return { correspondence: { confidence, ambiguous, map, areas } };
    }),
};
