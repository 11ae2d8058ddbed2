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

/** Row i has the entries rowStart[i] … rowStart[i + 1] − 1. */
export interface CompressedRows {
  rowStart: Uint32Array;
  columns: Uint32Array;
  values: Float64Array;
}

export function diagonalOf({ edges, weights, rowSums }: SparseMatrix): Float64Array {
  const diagonal = rowSums.slice();
  for (let end = 0; end < edges.length; end++) diagonal[edges[end]] += weights[end >> 1];
  return diagonal;
}

/** Both triangles. A row starts with its diagonal entry. With `rowOfIndex`, rows and columns are renumbered by it. */
export function compressRows(matrix: SparseMatrix, rowOfIndex?: Uint32Array): CompressedRows {
  const diagonal = diagonalOf(matrix);
  const size = diagonal.length;
  const ends = rowOfIndex ? matrix.edges.map((index) => rowOfIndex[index]) : matrix.edges;
  const rowStart = new Uint32Array(size + 1).fill(1, 1);
  for (let end = 0; end < ends.length; end++) rowStart[ends[end] + 1]++;
  for (let row = 0; row < size; row++) rowStart[row + 1] += rowStart[row];
  const columns = new Uint32Array(rowStart[size]);
  const values = new Float64Array(rowStart[size]);
  const cursor = rowStart.slice();
  for (let index = 0; index < size; index++) {
    const row = rowOfIndex ? rowOfIndex[index] : index;
    columns[cursor[row]] = row;
    values[cursor[row]++] = diagonal[index];
  }
  for (let end = 0; end < ends.length; end++) {
    const entry = cursor[ends[end]]++;
    columns[entry] = ends[end ^ 1];
    values[entry] = -matrix.weights[end >> 1];
  }
  return { rowStart, columns, values };
}
