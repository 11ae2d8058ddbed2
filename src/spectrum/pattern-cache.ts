import type { Runtime } from '../wasm/runtime.js';
import { analyzePattern, type Pattern } from './pattern.js';

interface Entry {
  pattern: Pattern;
  /** The solves that use it, and one more while it is the latest. */
  holders: number;
}

const latest = new WeakMap<Runtime, Entry>();

function release(entry: Entry): void {
  if (--entry.holders === 0) entry.pattern.dispose();
}

function sameEdges(kept: Uint32Array, edges: Uint32Array): boolean {
  if (kept.length !== edges.length) return false;
  for (let index = 0; index < edges.length; index++) if (kept[index] !== edges[index]) return false;
  return true;
}

/** The pattern of a graph. A runtime keeps its latest one, for the next pose of the same mesh. */
export function borrowPattern(
  runtime: Runtime,
  size: number,
  edges: Uint32Array,
): { pattern: Pattern; release(): void } {
  let entry = latest.get(runtime);
  if (!entry || !sameEdges(entry.pattern.edges, edges)) {
    if (entry) release(entry);
    latest.delete(runtime);
    entry = { pattern: analyzePattern(runtime, size, edges), holders: 1 };
    latest.set(runtime, entry);
  }
  const held = entry;
  held.holders++;
  return { pattern: held.pattern, release: () => release(held) };
}
