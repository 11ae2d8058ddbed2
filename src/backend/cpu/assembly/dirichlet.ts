// Σ wᵢⱼ (φᵢ − φⱼ)² for every eigenvector at once. A loop stands for w φᵢ².
import { clear, Doubles, Ints } from '../../../wasm/assembly/span';
import { ARGUMENTS, parallel } from '../../../wasm/assembly/threads';

@unmanaged
class Energies {
  eigenvectors: usize;
  rowBytes: usize;
  edges: Ints;
  weights: Doubles;
  edgeCount: i32;
  taskEdges: i32;
  /** One row of sums per task. */
  shares: usize;
}

function addEdges<T>(task: i32): void {
  const job = changetype<Energies>(ARGUMENTS);
  const rowBytes = job.rowBytes;
  const sums = job.shares + <usize>task * rowBytes;
  clear(sums, rowBytes);
  for (let edge = task * job.taskEdges, end = min(job.edgeCount, edge + job.taskEdges); edge < end; edge++) {
    const first = job.eigenvectors + <usize>job.edges[2 * edge] * rowBytes;
    const second = job.eigenvectors + <usize>job.edges[2 * edge + 1] * rowBytes;
    const weight = v128.splat<T>(<T>job.weights[edge]);
    const keepsSecond = i32x4.splat(first === second ? 0 : -1);
    for (let offset: usize = 0; offset < rowBytes; offset += 16) {
      const difference = v128.sub<T>(v128.load(first + offset), v128.and(v128.load(second + offset), keepsSecond));
      const energy = v128.mul<T>(v128.mul<T>(difference, weight), difference);
      v128.store(sums + offset, v128.add<T>(v128.load(sums + offset), energy));
    }
  }
}

export function dirichletEnergies<T>(eigenvectors: usize, rowBytes: usize, edges: Ints, weights: Doubles, edgeCount: i32, taskEdges: i32, shares: usize): void {
  const job = changetype<Energies>(ARGUMENTS);
  job.eigenvectors = eigenvectors;
  job.rowBytes = rowBytes;
  job.edges = edges;
  job.weights = weights;
  job.edgeCount = edgeCount;
  job.taskEdges = taskEdges;
  job.shares = shares;
  parallel((edgeCount + taskEdges - 1) / taskEdges, (task: i32) => addEdges<T>(task));
}
