// Writes a point cloud ({ points, normals }, as nested lists) in each format.
import { bytesOf, pack, rows, transposed } from './writers.js';

const AXES = [
  [1, 0, 0],
  [0, -1, 0],
  [0, 0, 1],
];
export const CLOUD = {
  points: Array.from({ length: 32 }, (_, at) => [at % 5, (at * at) % 7, -at / 4].map((value) => value + 0.5)),
  normals: Array.from({ length: 32 }, (_, at) => AXES[at % 3]),
};
export const oriented = ({ points, normals }) => points.map((point, at) => [...point, ...normals[at]]);

/** LZF that repeats nothing but what stood four bytes before. */
function lzf(bytes) {
  const out = [];
  for (let at = 0; at < bytes.length;) {
    let run = 0;
    while (at >= 4 && run < 264 && at + run < bytes.length && bytes[at + run] === bytes[at + run - 4]) run++;
    out.push(run < 3 ? [0, bytes[at]] : run < 9 ? [32 * (run - 2), 3] : [224, run - 9, 3]);
    at += run < 3 ? 1 : run;
  }
  return bytesOf(out);
}

/** With a field of two values before the coordinates, and these in f64. */
export function pcd({ points, normals }, encoding) {
  const header =
    '# .PCD v0.7\nVERSION 0.7\nFIELDS h x y z normal_x normal_y normal_z\nSIZE 2 8 8 8 4 4 4\nTYPE U F F F F F F\n' +
    `COUNT 2 1 1 1 1 1 1\nWIDTH ${points.length / 2}\nHEIGHT 2\nVIEWPOINT 0 0 0 1 0 0 0\nPOINTS ${points.length}\nDATA ${encoding}\n`;
  if (encoding === 'ascii') return header + rows(oriented({ points, normals }), '7 7 ');
  if (encoding === 'binary')
    return bytesOf(
      header,
      points.map((point, at) => [7, 0, 7, 0, pack('Float64', point), pack('Float32', normals[at])]),
    );
  const columns = bytesOf(
    points.map(() => [7, 0, 7, 0]),
    pack('Float64', transposed(points)),
    pack('Float32', transposed(normals)),
  );
  return bytesOf(header, pack('Uint32', [lzf(columns).length, columns.length]), lzf(columns));
}

const plyHeader = (format, faces) =>
  `ply\nformat ${format} 1.0\nelement vertex 32\n${['x', 'y', 'z', 'nx', 'ny', 'nz'].map((name) => `property float ${name}\n`).join('')}` +
  (faces === undefined ? '' : `element face ${faces}\nproperty list uchar int vertex_indices\n`) +
  'end_header\n';

export const cloudPly = (cloud, faces = undefined) => plyHeader('ascii', faces) + rows(oriented(cloud));

export const cloudFiles = (cloud = CLOUD) => ({
  'cloud.xyz': rows(oriented(cloud)),
  'cloud.csv': `x,y,z,nx,ny,nz\n${rows(oriented(cloud)).replaceAll(' ', ',')}`,
  'cloud.obj': rows(cloud.points, 'v ') + rows(cloud.normals, 'vn '),
  'cloud.off': `NOFF\n32 0 0\n${rows(oriented(cloud))}`,
  'cloud.ply': cloudPly(cloud),
  'binary-cloud.ply': bytesOf(plyHeader('binary_big_endian', 0), pack('Float32', oriented(cloud), false)),
  'text.pcd': pcd(cloud, 'ascii'),
  'binary.pcd': pcd(cloud, 'binary'),
  'packed.pcd': pcd(cloud, 'binary_compressed'),
});
