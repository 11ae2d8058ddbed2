import { signal } from '@preact/signals';
import type { MeshSource } from './sources.js';

/** The meshes that can be shown. Each has a label of its own, for menus and the address, even if names repeat. */
export class MeshShelf {
  /** All but the samples, in the order of their arrival. */
  readonly files = signal<readonly MeshSource[]>([]);
  private readonly labels = new Map<string, string>();
  private readonly byLabel = new Map<string, MeshSource>();

  constructor(samples: readonly MeshSource[], files: readonly MeshSource[]) {
    for (const source of [...samples, ...files]) this.add(source);
  }

  /** Returns the label. A mesh that is here already keeps its own. */
  add(source: MeshSource): string {
    if (this.labels.has(source.id)) return this.labelOf(source);
    let label = source.name;
    for (let copy = 2; this.byLabel.has(label); copy++) label = `${source.name} (${copy})`;
    this.labels.set(source.id, label);
    this.byLabel.set(label, source);
    if (source.kind !== 'sample') this.files.value = [...this.files.value, source];
    return label;
  }

  labelOf({ id, name }: MeshSource): string {
    return this.labels.get(id) ?? name;
  }

  find(label: string | undefined): MeshSource | undefined {
    return label === undefined ? undefined : this.byLabel.get(label);
  }
}
