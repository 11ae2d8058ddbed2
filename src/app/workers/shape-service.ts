import { transfer } from 'comlink';
import {
  branchOf,
  matchRegions,
  regionMesh,
  writeMesh,
  type BackendOptions,
  type DescriptorName,
  type DetectOptions,
  type ExportFormat,
  type Options,
  type Region,
  type Shape,
  type TaskOptions,
} from '../../index.js';
import { receiveTask } from '../../jobs/connection.js';
import { exportShape } from '../../jobs/export-shape.js';
import { Quantities, type FieldChoice } from '../explore/quantities.js';
import { layOutTree } from '../explore/tree-layout.js';
import { toDisplayMesh } from '../viewer/display-mesh.js';
import { ShapeStore, type ShapeRequest } from './shape-store.js';

/** A region as the page needs it: `labels` says where it lies. `share` is of the area that was analysed. */
export type RegionSummary<Full extends Region = Region> = Omit<Full, 'vertices'> & { share: number };

const blobOf = (bytes: Uint8Array): Blob => new Blob([bytes as BlobPart]);

function summarize<Full extends Region>(shape: Shape, regions: Full[]): RegionSummary<Full>[] {
  const area = shape.parts.reduce((total, part) => total + part.area, 0);
  return regions.map((region) => ({ ...region, vertices: undefined, share: region.area / area }));
}

/** The back end is the store's concern: a shape's methods refuse to hear of it. */
function methodOptions({ options }: ShapeRequest, task: TaskOptions): Options {
  return { ...options, ...task, backend: undefined, precision: undefined };
}

/** What the page asks of its worker. Each request is complete in itself, so any can be run again on a new device. */
export class ShapeService {
  private readonly store = new ShapeStore();
  private quantities: Quantities | null = null;

  watchRecoveries(listener: () => void): void {
    this.store.onRecovery = () => listener();
  }

  backend(options: BackendOptions, port: MessagePort) {
    return this.inTurn(port, async () => {
      const { kind, precision, threads, adapter, note } = await this.store.backendFor(options);
      // The note has the reason in full; the page also needs it in a word.
      const offered = adapter !== null || (note !== null && Boolean(await navigator.gpu?.requestAdapter()));
      return { kind, precision, threads, adapter, note, offered };
    });
  }

  display({ slot, source }: Omit<ShapeRequest, 'options'>, port: MessagePort) {
    return this.inTurn(port, async () => {
      const mesh = toDisplayMesh(await this.store.meshFor(slot, source), source.name);
      return transfer(mesh, [mesh.positions.buffer, mesh.normals.buffer]);
    });
  }

  detect(request: ShapeRequest, port: MessagePort) {
    return this.withShape(request, port, async (shape, options) => {
      const detection = await shape.detect(options);
      const regions = summarize(shape, detection.regions);
      return { ...detection, regions, parts: shape.parts.length, shapeTimings: shape.timings };
    });
  }

  tree(request: ShapeRequest, port: MessagePort) {
    return this.withShape(request, port, async (shape, options) => {
      const { regions } = await shape.detect(options);
      const tree = await shape.tree(options);
      return layOutTree(
        tree,
        regions.map((region) => branchOf(tree, region)),
      );
    });
  }

  field(request: ShapeRequest, choice: FieldChoice, port: MessagePort) {
    return this.withShape(request, port, (shape, options) =>
      this.quantitiesOf(shape, request).field(choice, options),
    );
  }

  probe(request: ShapeRequest, choice: FieldChoice, vertex: number, port: MessagePort) {
    return this.withShape(request, port, (shape, options) =>
      this.quantitiesOf(shape, request).probe(vertex, choice, options),
    );
  }

  sweep(request: ShapeRequest, scales: readonly number[], port: MessagePort) {
    return this.withShape(request, port, async (shape, options) => {
      const sweep = await shape.sweep({ ...options, scales });
      const steps = sweep.steps.map((step) => ({ ...step, regions: summarize(shape, step.regions) }));
      return transfer({ ...sweep, steps }, [...new Set(steps.map(({ labels }) => labels.buffer))]);
    });
  }

  match(
    first: ShapeRequest,
    second: ShapeRequest,
    descriptor: DescriptorName | undefined,
    port: MessagePort,
  ) {
    return this.inTurn(port, async (task) => {
      const describe = async (request: ShapeRequest) => {
        const shape = await this.store.shapeFor(request, task);
        const options = { ...methodOptions(request, task), descriptor };
        const detection = await shape.detect(options);
        const description = await shape.describe(detection, options);
        return { labels: detection.labels, regions: summarize(shape, detection.regions), description };
      };
      const sides = [await describe(first), await describe(second)];
      return { sides, matches: matchRegions(sides[0].description, sides[1].description) };
    });
  }

  export(request: ShapeRequest, format: ExportFormat, port: MessagePort) {
    return this.withShape(request, port, async (shape, options) => {
      return blobOf(await exportShape(shape, await shape.detect(options), format, options));
    });
  }

  exportRegion(request: ShapeRequest, region: number, port: MessagePort) {
    return this.withShape(request, port, async (shape, options) => {
      const { regions } = await shape.detect(options);
      return blobOf(writeMesh(regionMesh(shape.mesh, regions[region]), 'ply'));
    });
  }

  private inTurn<Result>(port: MessagePort, work: (task: TaskOptions) => Promise<Result>): Promise<Result> {
    return receiveTask(port, ({ signal, onProgress }) =>
      this.store.inTurn({ signal }, () => work({ signal, onProgress })),
    );
  }

  private withShape<Result>(
    request: ShapeRequest,
    port: MessagePort,
    work: (shape: Shape, options: DetectOptions) => Promise<Result>,
  ): Promise<Result> {
    return this.inTurn(port, async (task) =>
      work(await this.store.shapeFor(request, task), methodOptions(request, task)),
    );
  }

  private quantitiesOf(shape: Shape, { options }: ShapeRequest): Quantities {
    const key = JSON.stringify(options);
    if (this.quantities?.shape !== shape || this.quantities.key !== key)
      this.quantities = new Quantities(shape, key);
    return this.quantities;
  }
}

export type Answer<Method extends keyof ShapeService> = Awaited<ReturnType<ShapeService[Method]>>;
