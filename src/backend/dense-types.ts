/** Row-major, without padding. No dimension is 0. */
export interface Matrix {
  readonly rows: number;
  readonly columns: number;
  readonly values: Float32Array;
}

/** left · right, or leftᵀ · right. */
export interface Product {
  left: Matrix;
  right: Matrix;
  transposed?: boolean;
}

/** Two sets of points with the same columns. */
export type Search = readonly [Matrix, Matrix];

/** For each row of the first matrix the nearest row of the second, and the reverse. */
export interface Neighbours {
  forward: Uint32Array;
  backward: Uint32Array;
}

/** Dense arithmetic in f32. Each call takes a list of independent jobs, which cost a GPU one read-back together. */
export interface DenseAlgebra {
  multiply(products: readonly Product[]): Promise<Matrix[]>;
  /** By Euclidean distance. The table of distances is never stored. */
  nearest(searches: readonly Search[]): Promise<Neighbours[]>;
}
