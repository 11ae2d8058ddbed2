import { deflateSync, inflateSync } from 'fflate';
import { RegionIndex, type Description } from '../../index.js';
import type { Labelling } from '../viewer/region-paint.js';

const HITS = 10;

/** A batch's regions: where each lies, and what those look like that have been described. Meshes go by their paths. */
export class SearchableBatch {
  private readonly index = new RegionIndex();
  /** Labels come in long runs, so they shrink to a few kilobytes a mesh. */
  private readonly packed = new Map<string, { labels: Uint8Array; regions: Labelling['regions'] }>();
  private readonly described = new Map<string, number>();

  /** Says whether the mesh can be searched. */
  add(path: string, { labels, regions, description }: Labelling & { description?: Description }): boolean {
    this.packed.set(path, {
      labels: deflateSync(new Uint8Array(Int32Array.from(labels).buffer), { level: 1 }),
      regions: regions.map(({ parent }) => ({ parent })),
    });
    if (!description) return false;
    try {
      this.index.add(path, description);
    } catch {
      // Another version described it in a way that cannot be compared. Its regions are good all the same.
      return false;
    }
    this.described.set(path, regions.length);
    return true;
  }

  /** Its regions stay in the index, and are passed over. */
  remove(path: string): void {
    this.packed.delete(path);
  }

  search(description: Description, region: number, exclude: string | undefined) {
    let count = HITS;
    for (const [path, regions] of this.described) if (!this.packed.has(path)) count += regions;
    const hits = this.index.search(description, region, { exclude, count });
    return hits
      .filter(({ name }) => this.packed.has(name))
      .slice(0, HITS)
      .map(({ name, ...hit }) => ({ path: name, ...hit }));
  }

  labelling(path: string): Labelling | undefined {
    const packed = this.packed.get(path);
    return packed && { ...packed, labels: new Int32Array(inflateSync(packed.labels).buffer) };
  }
}
