import { Box3, BufferAttribute, BufferGeometry, Vector3 } from 'three';
import type { Mesh } from '../../index.js';
import { pointsInView, splatsOf } from './splats.js';
import { guessUpAxis, type UpAxis } from './up-axis.js';

/** A mesh ready to draw: in the file's vertex order and axes, but centred and within the unit ball. */
export interface DisplayMesh {
  positions: Float32Array;
  normals: Float32Array;
  triangles: Uint32Array;
  /** Of a point cloud, which has no triangles: the size of each point's disc. */
  radii?: Float32Array;
  up: UpAxis;
}

export function toDisplayMesh({ positions, triangles }: Mesh, fileName: string): DisplayMesh {
  const isCloud = triangles.length === 0;
  const drawn = isCloud ? pointsInView(positions) : triangles;
  const point = new Vector3();
  const box = new Box3();
  for (const vertex of drawn) box.expandByPoint(point.fromArray(positions, 3 * vertex));
  const centre = box.getCenter(new Vector3());
  const radius = box.getSize(new Vector3()).length() / 2 || 1;

  // Centring comes before rounding to f32, which would flatten a mesh far from the origin.
  // Unused vertices stay at the centre, where they cannot disturb the framing.
  const scaled = new Float32Array(positions.length);
  for (const vertex of drawn) {
    point.fromArray(positions, 3 * vertex);
    point.sub(centre).divideScalar(radius);
    point.toArray(scaled, 3 * vertex);
  }

  const up = guessUpAxis(box, fileName);
  if (isCloud) return { positions: scaled, triangles, up, ...splatsOf(scaled, drawn) };

  const normals = new Float32Array(scaled.length);
  new BufferGeometry()
    .setAttribute('position', new BufferAttribute(scaled, 3))
    .setAttribute('normal', new BufferAttribute(normals, 3))
    .setIndex(new BufferAttribute(triangles, 1))
    .computeVertexNormals();
  return { positions: scaled, normals, triangles, up };
}
