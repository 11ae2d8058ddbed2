// The link list of the threaded module: threads share one table of functions, so kernels from the folders that they
// serve meet here. ../exports.ts types them for the host. Generic kernels take the precision as a first argument.
import { Basis, randomize as randomizeIn, weigh as weighIn } from '../../backend/cpu/assembly/basis';
import { combine as combineIn } from '../../backend/cpu/assembly/combine';
import { dirichletEnergies as dirichletEnergiesIn } from '../../backend/cpu/assembly/dirichlet';
import { evaluateKernel as evaluateKernelIn } from '../../backend/cpu/assembly/kernel-sums';
import { orthonormalize as orthonormalizeIn } from '../../backend/cpu/assembly/orthonormalize';
import { solveLines as solveLinesIn, Solver } from '../../sparse/assembly/solve';
import { Doubles, Ints } from './span';

export { diagonalizeBand, replayRotations } from '../../eigen/assembly/band-eigen';
export { iterateInverse } from '../../eigen/assembly/inverse-iteration';
export { combineScratchBytes } from '../../backend/cpu/assembly/combine';
export { dissect, dissectionBytes } from '../../sparse/assembly/dissection';
export { kernelScratchBytes } from '../../backend/cpu/assembly/kernel-sums';
export { addWeights, factorSubtrees, factorTopNode } from '../../sparse/assembly/multifrontal';
export { findBoundaries, groupEntries, locateEntries, numberRows, routeSpills, sortBoundaries } from '../../sparse/assembly/symbolic';
export { denseScratchBytes, findNearest, multiplyDense, searchBytes } from '../../backend/cpu/assembly/dense';
export { endOfChunk, scheduledRows } from '../../backend/gpu/assembly/solve-groups';
export { tableScratchBytes, writeSolveTable } from '../../backend/gpu/assembly/solve-table';
export { configureThread, reportFailure, serve } from './threads';

export function randomize(single: bool, basis: Basis, block: i32, seed: u32): void {
  if (single) randomizeIn<f32>(basis, block, seed);
  else randomizeIn<f64>(basis, block, seed);
}

export function solveLines(single: bool, solver: Solver, from: usize, to: usize, scale: usize): void {
  if (single) solveLinesIn<f32>(solver, from, to, scale);
  else solveLinesIn<f64>(solver, from, to, scale);
}

export function weigh(single: bool, basis: Basis, block: i32): i32 {
  return single ? weighIn<f32>(basis, block) : weighIn<f64>(basis, block);
}

export function orthonormalize(single: bool, basis: Basis, block: i32, first: i32, record: Doubles, taskRows: i32, scratch: usize, pivotFloor: f64, tinyPivot: f64, negligible: f64, isOrthonormal: bool): i32 {
  if (single) return orthonormalizeIn<f32>(basis, block, first, record, taskRows, scratch, pivotFloor, tinyPivot, negligible, isOrthonormal);
  return orthonormalizeIn<f64>(basis, block, first, record, taskRows, scratch, pivotFloor, tinyPivot, negligible, isOrthonormal);
}

export function combine(single: bool, basis: Basis, blocks: i32, mix: usize, stripTerms: Ints, strips: i32, eigenvectors: usize, scratch: usize): void {
  if (single) combineIn<f32>(basis, blocks, mix, stripTerms, strips, eigenvectors, scratch);
  else combineIn<f64>(basis, blocks, mix, stripTerms, strips, eigenvectors, scratch);
}

export function dirichletEnergies(single: bool, vectors: usize, rowBytes: usize, edges: Ints, weights: Doubles, edgeCount: i32, taskEdges: i32, shares: usize): void {
  if (single) dirichletEnergiesIn<f32>(vectors, rowBytes, edges, weights, edgeCount, taskEdges, shares);
  else dirichletEnergiesIn<f64>(vectors, rowBytes, edges, weights, edgeCount, taskEdges, shares);
}

export function evaluateKernel(single: bool, request: usize, floor: f64): void {
  if (single) evaluateKernelIn<f32>(request, floor);
  else evaluateKernelIn<f64>(request, floor);
}
