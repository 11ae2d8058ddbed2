// A graph laid out for searches. A loop over each vertex's own number of neighbours would be mispredicted every other
// time, so record v holds SLOTS neighbours of vertex v, padded with v itself. Where there are more, the last slot holds
// minus the index of a further record.
import { fill, Ints, pieceEnd } from '../../wasm/assembly/span';
import { ARGUMENTS, parallel } from '../../wasm/assembly/threads';

export const SLOTS = 8;
const TASK_RECORDS = 4096;

@inline
export function recordOf(records: Ints, index: i32): Ints {
  return records.from(SLOTS * index);
}

@inline
function pad(record: Ints, vertex: i32): void {
  v128.store(record.at(0), i32x4.splat(vertex));
  v128.store(record.at(4), i32x4.splat(vertex));
}

/** A further record holds seven more neighbours. */
export function mostRecords(size: i32, edgeCount: i32): i32 {
  return size + <i32>((2 * <i64>edgeCount) / (SLOTS - 1));
}

function addEnds(edgeCount: i32, edges: Ints, records: Ints, degrees: Ints, next: Ints, end: i32, recordCount: i32): i32 {
  for (const last = pieceEnd(end, 2 * edgeCount); end < last; end++) {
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
  }
  return end < 2 * edgeCount ? addEnds(edgeCount, edges, records, degrees, next, end, recordCount) : recordCount;
}

/** `next` is scratch per vertex. Returns the number of records. */
export function buildAdjacency(size: i32, edgeCount: i32, edges: Ints, records: Ints, degrees: Ints, next: Ints): i32 {
  fill(degrees, size, 0);
  for (let vertex = 0; vertex < size; vertex++) pad(recordOf(records, vertex), vertex);
  return addEnds(edgeCount, edges, records, degrees, next, 0, size);
}

/** It lies behind the arguments of the dissection. */
@unmanaged
class Renumbering {
  size: i32;
  recordCount: i32;
  from: Ints;
  to: Ints;
  order: Ints;
  numbers: Ints;
}
const RENUMBERING: usize = ARGUMENTS + 256;

function renumberRecords(task: i32): void {
  const job = changetype<Renumbering>(RENUMBERING);
  const numbers = job.numbers;
  for (let index = task * TASK_RECORDS, end = min(job.recordCount, index + TASK_RECORDS); index < end; index++) {
    const from = recordOf(job.from, index < job.size ? job.order[index] : index);
    const to = recordOf(job.to, index);
    for (let slot = 0; slot < SLOTS; slot++) to[slot] = from[slot] < 0 ? from[slot] : numbers[from[slot]];
  }
}

/** Copies a graph, with vertex order[v] as v. `numbers` is scratch per vertex. */
export function renumber(size: i32, recordCount: i32, from: Ints, to: Ints, order: Ints, numbers: Ints): void {
  const job = changetype<Renumbering>(RENUMBERING);
  job.size = size;
  job.recordCount = recordCount;
  job.from = from;
  job.to = to;
  job.order = order;
  job.numbers = numbers;
  for (let vertex = 0; vertex < size; vertex++) numbers[order[vertex]] = vertex;
  parallel((recordCount + TASK_RECORDS - 1) / TASK_RECORDS, renumberRecords);
}
