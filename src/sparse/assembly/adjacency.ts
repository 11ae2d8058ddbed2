// A graph laid out for searches. A loop over each vertex's own number of neighbours would be mispredicted every other
// time, so record v holds SLOTS neighbours of vertex v, padded with v itself. Where there are more, the last slot holds
// minus the index of a further record.
import { fill, Ints } from '../../wasm/assembly/span';

export const SLOTS = 8;

@inline
export function recordOf(records: Ints, index: i32): Ints {
  return records.from(SLOTS * index);
}

@inline
function pad(record: Ints, vertex: i32): void {
  v128.store(record.at(0), i32x4.splat(vertex));
  v128.store(record.at(4), i32x4.splat(vertex));
}

/** `records` has room for size + 2 × edgeCount / 7 of them, and `next` is scratch per vertex. Returns the highest degree. */
export function buildAdjacency(size: i32, edgeCount: i32, edges: Ints, records: Ints, degrees: Ints, next: Ints): i32 {
  fill(degrees, size, 0);
  for (let vertex = 0; vertex < size; vertex++) pad(recordOf(records, vertex), vertex);
  let recordCount = size;
  let highest = 0;
  for (let end = 0; end < 2 * edgeCount; end++) {
    const vertex = edges[end];
    const degree = degrees[vertex];
    let slot = SLOTS * vertex + degree;
    if (degree >= SLOTS) {
      slot = degree > SLOTS ? next[vertex] : slot;
      if (slot % SLOTS === 0) {
        pad(recordOf(records, recordCount), vertex);
        records[SLOTS * recordCount] = records[slot - 1];
        records[slot - 1] = -recordCount;
        slot = SLOTS * recordCount++ + 1;
      }
      next[vertex] = slot + 1;
    }
    records[slot] = edges[end ^ 1];
    degrees[vertex] = degree + 1;
    highest = max(highest, degree + 1);
  }
  return highest;
}
