import { transfer } from 'comlink';
import { zipSync } from 'fflate';
import {
  branchOf,
  correspond,
  exportMap,
  exportSegments,
  matchRegions,
  regionMesh,
  segmentSolids,
  writeMesh,
  type BackendOptions,
  type Correspondence,
  type Description,
  type DescriptorName,
  type ExportFormat,
  type MapFormat,
  type Mesh,
  type MeshFormat,
  type Options,
  type Region,
  type Segmentation,
  type SegmentFormat,
  type Shape,
  type TaskOptions,
} from '../../index.js';
import { receiveTask } from '../../jobs/connection.js';
import type { Asked, FieldChoice, Findings } from '../explore/findings.js';
import { layOutTree } from '../explore/tree-layout.js';
import type { Pin } from '../state/settings.js';
import { stemOf } from '../ui/download.js';
import { toDisplayMesh } from '../viewer/display-mesh.js';
import { ShapeStore, type ShapeRequest } from './shape-store.js';

/** A region as the page needs it: `labels` says where it lies. `share` is of the area that was analysed. */
export type RegionSummary<Full extends Region = Region> = Omit<Full, 'vertices'> & { share: number };

type MeshRequest = Omit<ShapeRequest, 'options'>;

/** Under this, a map's two shapes are hardly of one kind. */
const LEAST_CONFIDENCE = 0.5;

const fileOf = (bytes: Uint8Array) => ({ content: new Blob([bytes as BlobPart]) });

/** The page has a left and a right shape, not a template; and a notice of its own where the library advises landmarks. */
const inPageWords = (warnings: string[]) =>
  warnings
    .filter((warning) => !warning.includes('landmarks'))
    .map((warning) =>
      warning
        .replace('of the mesh is', 'of the left shape is')
        .replace('the template', 'the right shape')
        .replace('give a landmark', 'pin a pair of points'),
    );

function summarize<Full extends Region>(shape: Shape, regions: Full[]): RegionSummary<Full>[] {
  const area = shape.parts.reduce((total, part) => total + part.area, 0);
  return regions.map((region) => ({ ...region, vertices: undefined, share: region.area / area }));
}

/** What the page asks of its worker. Each request is complete in itself, so any can be run again on a new device. */
export class ShapeService {
  private readonly store = new ShapeStore();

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

  display(request: MeshRequest, port: MessagePort) {
    return this.withMesh(request, port, async (read) => {
      const mesh = toDisplayMesh(read, request.source.name);
      return transfer(mesh, [mesh.positions.buffer, mesh.normals.buffer]);
    });
  }

  detect(request: ShapeRequest, port: MessagePort) {
    return this.withShape(request, port, async (asked, findings) => {
      const { shape } = asked;
      const detection = await findings.detection(asked);
      const regions = summarize(shape, detection.regions);
      return { ...detection, regions, components: shape.parts.length, shapeTimings: shape.timings };
    });
  }

  tree(request: ShapeRequest, port: MessagePort) {
    return this.withShape(request, port, async (asked, findings) => {
      const { regions } = await findings.detection(asked);
      const tree = await asked.shape.tree(asked.options);
      return layOutTree(
        tree,
        regions.map((region) => branchOf(tree, region)),
      );
    });
  }

  field(request: ShapeRequest, choice: FieldChoice, port: MessagePort) {
    return this.withShape(request, port, (asked, findings) => findings.field(asked, choice));
  }

  probe(request: ShapeRequest, choice: FieldChoice, vertex: number, port: MessagePort) {
    return this.withShape(request, port, (asked, findings) => findings.probe(asked, choice, vertex));
  }

  sweep(request: ShapeRequest, scales: readonly number[], port: MessagePort) {
    return this.inTurn(port, async (task) => {
      const { shape, options } = await this.ask(request, task);
      const sweep = await shape.sweep({ ...options, scales });
      const steps = sweep.steps.map((step) => ({ ...step, regions: summarize(shape, step.regions) }));
      return transfer({ ...sweep, steps }, [...new Set(steps.map(({ labels }) => labels.buffer))]);
    });
  }

  describe(request: ShapeRequest, descriptor: DescriptorName | undefined, port: MessagePort) {
    return this.withShape(request, port, async (asked, findings) => {
      const { shape, options } = asked;
      const detection = await findings.detection(asked);
      const description = await shape.describe(detection, { ...options, descriptor });
      const { labels, regions, warnings } = detection;
      return { labels, regions: summarize(shape, regions), warnings, description };
    });
  }

  /** The map from the first shape to the second, and the matches of their regions under it. */
  match(sides: { request: ShapeRequest; description: Description }[], landmarks: Pin[], port: MessagePort) {
    return this.inTurn(port, async (task) => {
      const held = [];
      for (const { request, description } of sides) {
        const asked = await this.ask(request, task);
        const { regions } = await this.store.findingsFor(request).detection(asked);
        held.push({ shape: asked.shape, regions, description });
      }
      const [first, second] = held;
      const correspondence = await correspond(first.shape, second.shape, { ...task, landmarks });
      const through = { correspondence, first: first.regions, second: second.regions };
      const matches = matchRegions(first.description, second.description, { through });
      const isUnrelated = correspondence.confidence < LEAST_CONFIDENCE;
      const warnings = inPageWords(correspondence.warnings);
      return { correspondence: { ...correspondence, warnings }, matches, isUnrelated };
    });
  }

  segment(request: ShapeRequest, count: number | undefined, port: MessagePort) {
    return this.inTurn(port, async (task) => {
      const segmentation = await (await this.store.shapeFor(request, task)).segment({ ...task, count });
      return transfer(segmentation, [segmentation.faceLabels.buffer]);
    });
  }

  export(request: ShapeRequest, choice: FieldChoice, format: ExportFormat, port: MessagePort) {
    return this.withShape(request, port, async (asked, findings) =>
      fileOf(await findings.export(asked, choice, format)),
    );
  }

  exportRegion(request: ShapeRequest, region: number, port: MessagePort) {
    return this.withShape(request, port, async (asked, findings) => {
      const { regions } = await findings.detection(asked);
      return fileOf(writeMesh(regionMesh(asked.shape.mesh, regions[region]), 'ply'));
    });
  }

  exportMap(request: ShapeRequest, correspondence: Correspondence, format: MapFormat, port: MessagePort) {
    return this.withMesh(request, port, async (mesh) =>
      fileOf(await exportMap(format, { mesh, correspondence })),
    );
  }

  exportSegments(
    request: ShapeRequest,
    segmentation: Segmentation,
    format: SegmentFormat,
    port: MessagePort,
  ) {
    return this.withMesh(request, port, async (mesh) =>
      fileOf(await exportSegments(format, { mesh, segmentation })),
    );
  }

  /** A ZIP of the files that the command's `--solids` writes. */
  exportSolids(request: ShapeRequest, segmentation: Segmentation, format: MeshFormat, port: MessagePort) {
    return this.withMesh(request, port, async (mesh) => {
      const solids = await segmentSolids(mesh, segmentation);
      const stem = stemOf(request.source);
      const files = solids.map((solid, index) => [
        `${stem}.segment-${index}.${format}`,
        writeMesh(solid, format),
      ]);
      const notes = solids.flatMap((solid) => solid.notes ?? []);
      return { ...fileOf(zipSync(Object.fromEntries(files), { level: 1 })), notes };
    });
  }

  exportSolid(request: ShapeRequest, segmentation: Segmentation, index: number, port: MessagePort) {
    return this.withMesh(request, port, async (mesh) => {
      const solid = (await segmentSolids(mesh, segmentation))[index];
      return { ...fileOf(writeMesh(solid, 'stl')), notes: solid.notes };
    });
  }

  private withMesh<Result>(
    { slot, source }: MeshRequest,
    port: MessagePort,
    work: (mesh: Mesh) => Promise<Result>,
  ) {
    return this.inTurn(port, async () => work(await this.store.meshFor(slot, source)));
  }

  private inTurn<Result>(port: MessagePort, work: (task: TaskOptions) => Promise<Result>): Promise<Result> {
    return receiveTask(port, ({ signal, onProgress }) =>
      this.store.inTurn({ signal }, () => work({ signal, onProgress })),
    );
  }

  private async ask(request: ShapeRequest, task: TaskOptions): Promise<Asked> {
    // The back end is the store's concern: a shape's methods refuse to hear of it.
    const options: Options = { ...request.options, ...task, backend: undefined, precision: undefined };
    return { shape: await this.store.shapeFor(request, task), options };
  }

  private withShape<Result>(
    request: ShapeRequest,
    port: MessagePort,
    work: (asked: Asked, findings: Findings) => Promise<Result>,
  ): Promise<Result> {
    return this.inTurn(port, async (task) =>
      work(await this.ask(request, task), this.store.findingsFor(request)),
    );
  }
}

export type Answer<Method extends keyof ShapeService> = Awaited<ReturnType<ShapeService[Method]>>;
