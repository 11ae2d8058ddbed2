import { releaseProxy, type Remote } from 'comlink';
import {
  analyze,
  createBackend,
  detectionJson,
  estimateMemory,
  EXPORT_FORMATS,
  MeshMserError,
  type Backend,
  type BackendOptions,
  type TaskOptions,
} from '../../index.js';
import type { MeshSource } from '../state/sources.js';
import { toDisplayMesh } from '../viewer/display-mesh.js';
import { exportShape } from '../workers/export-shape.js';
import { readSource } from '../workers/read-source.js';
import { receiveTask } from '../workers/task-port.js';
import { requestOf, type Provenance } from './stored-result.js';
import type { Recipe } from './types.js';

type Reserve = (bytes: number) => Promise<void>;

/** One of a batch's workers: it turns meshes into the contents of their result files. */
export class FileService {
  private backend: Backend | undefined;

  async start(options: BackendOptions): Promise<Backend['kind']> {
    this.backend = await createBackend(options);
    return this.backend.kind;
  }

  /** A foreseen failure comes back as data, because a thrown error loses its code on the way. */
  async run(source: MeshSource, recipe: Recipe, reserve: Reserve, port: MessagePort) {
    try {
      return {
        made: await receiveTask(port, ({ signal }) => this.process(source, recipe, reserve, { signal })),
      };
    } catch (error) {
      if (!(error instanceof MeshMserError)) throw error;
      return { failure: { code: error.code, message: error.message } };
    } finally {
      (reserve as Remote<Reserve>)[releaseProxy]();
    }
  }

  private async process(source: MeshSource, recipe: Recipe, reserve: Reserve, task: TaskOptions) {
    const started = performance.now();
    const request = await requestOf(source, recipe);
    const mesh = await readSource(source);
    const vertices = mesh.positions.length / 3;
    const { options } = recipe;
    await reserve(estimateMemory(vertices, options));

    const shape = await analyze(mesh, { ...options, ...task, backend: this.backend });
    try {
      const found = await shape.detect(task);
      const description = await shape.describe(found, task);
      const detection = { ...found, timings: { ...shape.timings, total: performance.now() - started } };
      const files: [suffix: string, content: Blob][] = [];
      for (const format of recipe.formats) {
        files.push([EXPORT_FORMATS[format], await exportShape(shape, detection, format, task)]);
      }
      const provenance: Provenance = { file: source.name, vertices, request, description };
      files.push([EXPORT_FORMATS.json, new Blob([detectionJson(detection, provenance)])]);

      const display = toDisplayMesh(mesh, source.name);
      const { labels, regions, timings } = detection;
      const nesting = regions.map(({ parent }) => ({ parent }));
      return { files, description, display, labels, regions: nesting, vertices, milliseconds: timings.total };
    } finally {
      shape.dispose();
    }
  }
}
