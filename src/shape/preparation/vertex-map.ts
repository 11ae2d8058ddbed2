import type { Mesh, Surface } from '../../mesh/types.js';

function countsUp(rows: Uint32Array): boolean {
  for (let index = 0; index < rows.length; index++) if (rows[index] !== index) return false;
  return true;
}

/**
 * Ties the mesh's own vertices to the rows of one surface that is computed on. Several vertices share a row where they
 * were welded or simplified away, and a vertex that lies elsewhere has none.
 */
export class VertexMap {
  private readonly vertexCount: number;
  readonly rowCount: number;
  /** The surface's share of the mesh's vertices, ascending, and the row of each; `null` where both are 0, 1, 2, …. */
  private readonly lists: { vertices: Uint32Array; rows: Uint32Array } | null;

  constructor(vertexCount: number, rowCount: number, vertices: Uint32Array, rows: Uint32Array) {
    this.vertexCount = vertexCount;
    this.rowCount = rowCount;
    const isIdentity = rowCount === vertexCount && countsUp(rows);
    this.lists = isIdentity ? null : { vertices, rows };
  }

  /** In ascending order of vertex. */
  forEach(visit: (vertex: number, row: number) => void): void {
    if (!this.lists) {
      for (let vertex = 0; vertex < this.vertexCount; vertex++) visit(vertex, vertex);
      return;
    }
    const { vertices, rows } = this.lists;
    for (let i = 0; i < vertices.length; i++) visit(vertices[i], rows[i]);
  }

  /** The vertices of these rows, ascending if the rows are. */
  verticesOf(rows: Uint32Array): Uint32Array {
    if (!this.lists) return rows;
    const isChosen = new Uint8Array(this.rowCount);
    for (let i = 0; i < rows.length; i++) isChosen[rows[i]] = 1;
    const chosen = new Uint32Array(this.lists.vertices.length);
    let count = 0;
    this.forEach((vertex, row) => {
      if (isChosen[row]) chosen[count++] = vertex;
    });
    return chosen.slice(0, count);
  }

  /** Gives each vertex its row's value. */
  spread(values: ArrayLike<number>, into: Float64Array): void {
    if (this.lists) this.forEach((vertex, row) => (into[vertex] = values[row]));
    else into.set(values);
  }

  /** Divides each row's amount evenly among its vertices, which keeps the sum. */
  share(amounts: Float64Array, into: Float64Array): void {
    const copies = new Uint32Array(this.rowCount);
    this.forEach((_, row) => copies[row]++);
    this.forEach((vertex, row) => (into[vertex] = amounts[row] / copies[row]));
  }

  /** The vertex that stands for each row: the first of those nearest to the row's own position. */
  representatives(mesh: Mesh, surface: Surface): Uint32Array {
    const chosen = new Uint32Array(this.rowCount);
    const nearest = new Float64Array(this.rowCount).fill(Infinity);
    this.forEach((vertex, row) => {
      let squared = 0;
      for (let axis = 0; axis < 3; axis++) {
        squared += (mesh.positions[3 * vertex + axis] - surface.positions[3 * row + axis]) ** 2;
      }
      if (squared >= nearest[row]) return;
      nearest[row] = squared;
      chosen[row] = vertex;
    });
    return chosen;
  }
}
