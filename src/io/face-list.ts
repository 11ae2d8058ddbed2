import type { Mesh } from '../mesh/types.js';
import { grown, trimmed } from './arrays.js';
import { checkLimit } from './failures.js';
import { areTetrahedra } from './four-corners.js';
import { correctFans } from './polygons.js';
import type { CellBoundary } from './solids.js';

/** Collects faces of any size, corner by corner, as triangles: n − 2 for n corners. */
export class FaceList {
  /** How many faces had fewer than three corners. */
  shortFaces = 0;
  private triangles: Uint32Array;
  private length = 0;
  /** Per face of more than three corners: where its fan ends in `triangles`, and its number of corners. */
  private polygons = new Uint32Array(0);
  private polygonsLength = 0;

  private corners = 0;
  private first = 0;
  private previous = 0;

  constructor(expectedTriangles = 0) {
    checkLimit('triangles', expectedTriangles);
    this.triangles = new Uint32Array(3 * expectedTriangles);
  }

  addTriangle(a: number, b: number, c: number): void {
    const at = this.length;
    if (at + 3 > this.triangles.length) this.makeRoom();
    const triangles = this.triangles;
    triangles[at] = a;
    triangles[at + 1] = b;
    triangles[at + 2] = c;
    this.length = at + 3;
  }

  /** Lets `fill` write up to `most` triangles in place, from `at` to the end that it returns. Returns their number. */
  addRun(most: number, fill: (out: Uint32Array, at: number) => number): number {
    const start = this.length;
    this.length = fill(this.triangles.subarray(0, start + 3 * most), start);
    return (this.length - start) / 3;
  }

  addPolygonCorner(vertex: number): void {
    if (this.corners === 0) this.first = vertex;
    else if (this.corners >= 2) this.addTriangle(this.first, this.previous, vertex);
    this.previous = vertex;
    this.corners++;
  }

  /** Every second triangle of a strip is turned, so that all face one way. */
  addStripCorner(vertex: number): void {
    if (this.corners >= 2) {
      if (this.corners % 2 === 0) this.addTriangle(this.first, this.previous, vertex);
      else this.addTriangle(this.previous, this.first, vertex);
    }
    this.first = this.previous;
    this.previous = vertex;
    this.corners++;
  }

  endPolygon(): void {
    if (this.corners > 3) this.rememberPolygon();
    else if (this.corners < 3) this.shortFaces++;
    this.corners = 0;
  }

  endStrip(): void {
    this.corners = 0;
  }

  /** Every index must by now be known to lie within `positions`. */
  async toMesh(positions: Float64Array, notes: string[] = []): Promise<Mesh> {
    const cells = this.fourCornerCells();
    if (!cells || !areTetrahedra(positions, cells)) return this.triangulate(positions, notes);
    const { boundaryOf, pyramid } = await import('./solids.js');
    return new FaceList().withBoundary(boundaryOf(positions, pyramid(3), cells), notes);
  }

  /** These faces and the boundary of some solids, as a mesh. */
  withBoundary(boundary: CellBoundary, notes: string[]): Promise<Mesh> {
    boundary.addTo(this);
    const note = `Solid cells, such as tetrahedra, were replaced by their boundary: ${boundary.solidCount}.`;
    return this.triangulate(boundary.positions, [...notes, note]);
  }

  private async triangulate(positions: Float64Array, notes: string[]): Promise<Mesh> {
    const triangles = trimmed(this.triangles, this.length);
    await correctFans(positions, triangles, this.polygons.subarray(0, this.polygonsLength));
    const skipped = `Faces with fewer than three corners were skipped: ${this.shortFaces}.`;
    return { positions, triangles, notes: this.shortFaces > 0 ? [...notes, skipped] : notes };
  }

  /** The corners of the faces, if each has four. */
  private fourCornerCells(): Uint32Array | undefined {
    const { triangles, polygonsLength } = this;
    if (polygonsLength === 0 || this.length !== 3 * polygonsLength) return undefined;
    const cells = new Uint32Array(2 * polygonsLength);
    for (let at = 0, fan = 0; at < cells.length; at += 4, fan += 6) {
      for (let corner = 0; corner < 4; corner++)
        cells[at + corner] = triangles[fan + (corner < 3 ? corner : 5)];
    }
    return cells;
  }

  private makeRoom(): void {
    checkLimit('triangles', this.length / 3 + 1);
    this.triangles = grown(this.triangles, 3072);
  }

  private rememberPolygon(): void {
    if (this.polygonsLength === this.polygons.length) this.polygons = grown(this.polygons, 1024);
    this.polygons[this.polygonsLength++] = this.length;
    this.polygons[this.polygonsLength++] = this.corners;
  }
}
