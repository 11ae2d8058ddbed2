/**
 * A symmetric matrix in difference form: (Mx)ᵢ = rowSumsᵢ · xᵢ + Σⱼ wᵢⱼ (xᵢ − xⱼ). Every symmetric matrix has one, with
 * wᵢⱼ = −Mᵢⱼ. Large weights, which would cancel on a stored diagonal, do no harm in it.
 */
export interface SparseMatrix {
  /** Two different indices per entry above the diagonal, each pair once. */
  edges: Uint32Array;
  weights: Float64Array;
  rowSums: Float64Array;
}

/** A square matrix, as SciPy's `csr_matrix((values, columns, rowStart))` takes it. */
export interface CompressedRows {
  /** Row i has the entries rowStart[i] … rowStart[i + 1] − 1. */
  rowStart: Uint32Array;
  columns: Uint32Array;
  values: Float64Array;
}

function diagonalOf({ edges, weights, rowSums }: SparseMatrix): Float64Array {
  const diagonal = rowSums.slice();
  for (let end = 0; end < edges.length; end++) diagonal[edges[end]] += weights[end >> 1];
  return diagonal;
}

class RowWriter {
  readonly columns: Uint32Array;
  readonly values: Float64Array;
  private readonly cursor: Uint32Array;

  constructor(rowStart: Uint32Array) {
    this.columns = new Uint32Array(rowStart[rowStart.length - 1]);
    this.values = new Float64Array(this.columns.length);
    this.cursor = rowStart.slice();
  }

  add(row: number, column: number, value: number): void {
    this.columns[this.cursor[row]] = column;
    this.values[this.cursor[row]++] = value;
  }
}

/** Both triangles, with each row's columns ascending. With `rowOfIndex`, rows and columns are renumbered by it. */
export function compressRows(matrix: SparseMatrix, rowOfIndex?: Uint32Array): CompressedRows {
  const diagonal = diagonalOf(matrix);
  const size = diagonal.length;
  const ends = rowOfIndex ? matrix.edges.map((index) => rowOfIndex[index]) : matrix.edges;
  const rowStart = new Uint32Array(size + 1).fill(1, 1);
  for (let end = 0; end < ends.length; end++) rowStart[ends[end] + 1]++;
  for (let row = 0; row < size; row++) rowStart[row + 1] += rowStart[row];

  const unsorted = new RowWriter(rowStart);
  for (let index = 0; index < size; index++) {
    const row = rowOfIndex ? rowOfIndex[index] : index;
    unsorted.add(row, row, diagonal[index]);
  }
  for (let end = 0; end < ends.length; end++)
    unsorted.add(ends[end], ends[end ^ 1], -matrix.weights[end >> 1]);
  // Transposing sorts each row, and leaves a symmetric matrix as it is.
  const sorted = new RowWriter(rowStart);
  for (let row = 0; row < size; row++) {
    for (let entry = rowStart[row]; entry < rowStart[row + 1]; entry++)
      sorted.add(unsorted.columns[entry], row, unsorted.values[entry]);
  }
  return { rowStart, columns: sorted.columns, values: sorted.values };
}
