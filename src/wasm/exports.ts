/** A byte offset in the module's memory. */
export type Address = number;

/** The functions of assembly/index.ts, which are documented where they are defined. Booleans come back as 0 or 1. */
// prettier-ignore
export interface Kernels {
  configureThread(index: number, canSleep: boolean): void;
  serve(): void;
  reportFailure(): void;

  dissectionBytes(size: number, edgeCount: number, threads: number): number;
  dissect(
    size: number, edgeCount: number, edges: Address, order: Address, firstRow: Address, threads: number, scratch: Address,
  ): number;
  numberRows(pattern: Address, rowOfVertex: Address, nodeOfRow: Address): void;
  groupEntries(pattern: Address, edgeCount: number, edges: Address, rowOfVertex: Address, nodeOfRow: Address): void;
  findBoundaries(pattern: Address, nodeOfRow: Address, list: Address, capacity: number, lastNode: Address): number;
  sortBoundaries(pattern: Address, list: Address, nodes: Address, next: Address): void;
  locateEntries(pattern: Address, column: Address): void;
  routeSpills(pattern: Address, line: Address): void;

  addWeights(edgeCount: number, edges: Address, weights: Address, rowSums: Address): void;
  factorSubtrees(
    pattern: Address, count: number, weights: Address, diagonal: Address, panels: Address, single: boolean,
    updates: Address, scratch: Address, scratchBytes: number, stackBytes: number,
  ): number;
  factorTopNode(node: number, strips: Address): number;
  solveLines(single: boolean, solver: Address, from: Address, to: Address, scale: Address): void;

  diagonalizeBand(
    matrix: Address, size: number, band: number, diagonal: Address, off: Address, log: Address, capacity: number,
  ): number;
  iterateInverse(
    matrix: Address, size: number, band: number, tiny: number, eigenvalues: Address, count: number,
    vectors: Address, scratch: Address,
  ): void;
  replayRotations(log: Address, rotations: number, strips: Address, count: number, size: number, backward: boolean): void;

  randomize(single: boolean, basis: Address, block: number, seed: number): void;
  weigh(single: boolean, basis: Address, block: number): number;
  orthonormalize(
    single: boolean, basis: Address, block: number, first: number, record: Address,
    taskRows: number, scratch: Address, pivotFloor: number, tinyPivot: number, negligible: number, isOrthonormal: boolean,
  ): number;
  combineScratchBytes(blocks: number): number;
  combine(
    single: boolean, basis: Address, blocks: number, mix: Address, stripTerms: Address, strips: number,
    eigenvectors: Address, scratch: Address,
  ): void;
  dirichletEnergies(
    single: boolean, eigenvectors: Address, rowBytes: number, edges: Address, weights: Address,
    edgeCount: number, taskEdges: number, shares: Address,
  ): void;
  kernelScratchBytes(terms: number, sums: number): number;
  evaluateKernel(single: boolean, request: Address, floor: number): void;

  endOfChunk(tree: Address, first: number, rowBytes: number, chunkBytes: number): number;
  scheduledRows(tree: Address, first: number, end: number): number;
  tableScratchBytes(tree: Address, first: number, end: number): number;
  writeSolveTable(tree: Address, first: number, end: number, table: Address, report: Address, scratch: Address): void;

  denseScratchBytes(): number;
  multiplyDense(
    left: Address, transposed: boolean, right: Address, product: Address, rows: number, columns: number, terms: number,
    strips: Address, scratch: Address,
  ): void;
  searchBytes(firstCount: number, secondCount: number, dimension: number, threads: number): number;
  findNearest(
    first: Address, firstCount: number, second: Address, secondCount: number, dimension: number,
    forward: Address, backward: Address, threads: number, work: Address,
  ): void;
}
