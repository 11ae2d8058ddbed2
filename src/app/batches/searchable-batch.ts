import { deflateSync, inflateSync } from 'fflate';
import { RegionIndex, type Description } from '../../index.js';
import { regionMask, type Labelling } from '../viewer/region-paint.js';

/** A batch's described regions, and where each lies. Meshes are known by their position in the batch. */
export class SearchableBatch {
  private readonly index = new RegionIndex();
  /** Labels come in long runs, so they shrink to a few kilobytes a mesh. */
  private readonly packed = new Map<number, { labels: Uint8Array; regions: Labelling['regions'] }>();

  get size(): number {
    return this.packed.size;
  }

  add(mesh: number, { labels, regions, description }: Labelling & { description: Description }): void {
    this.index.add(String(mesh), description);
    this.packed.set(mesh, {
      labels: deflateSync(new Uint8Array(labels.slice().buffer), { level: 1 }),
      regions: regions.map(({ parent }) => ({ parent })),
    });
  }

  search(description: Description, region: number, excluded: number) {
    const hits = this.index.search(description, region, { exclude: String(excluded) });
    return hits.map(({ name, ...hit }) => ({ mesh: Number(name), ...hit }));
  }

  mask(mesh: number, region: number): Int32Array | undefined {
    const packed = this.packed.get(mesh);
    return (
      packed && regionMask({ ...packed, labels: new Int32Array(inflateSync(packed.labels).buffer) }, region)
    );
  }
}
