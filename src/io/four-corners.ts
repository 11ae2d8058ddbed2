const SAMPLES = 32;
/** A cell is flat if its volume is less than this share of the box on its three first edges. */
const FLAT_SHARE = 1e-4;

function hasVolume(positions: Float64Array, [origin, ...others]: number[]): boolean {
  const [a, b, c] = others.map((vertex) =>
    [0, 1, 2].map((axis) => positions[3 * vertex + axis] - positions[3 * origin + axis]),
  );
  const volume = a.reduce((sum, value, x) => {
    const [y, z] = [(x + 1) % 3, (x + 2) % 3];
    return sum + value * (b[y] * c[z] - b[z] * c[y]);
  }, 0);
  return Math.abs(volume) > FLAT_SHARE * Math.hypot(...a) * Math.hypot(...b) * Math.hypot(...c);
}

/**
 * Whether cells of four corners are tetrahedra, which some programs store where quads belong. Nearly every
 * tetrahedron shares three corners with another, and hardly any quad does. A sample decides.
 */
export function areTetrahedra(positions: Float64Array, cells: Uint32Array): boolean {
  const count = cells.length / 4;
  const samples = Array.from({ length: Math.min(SAMPLES, count) }, (_, at) => {
    const start = 4 * Math.floor((at * count) / Math.min(SAMPLES, count));
    return [...cells.subarray(start, start + 4)];
  });
  // Bit i of a vertex says that sample i has it.
  const bits = new Int32Array(positions.length / 3);
  samples.forEach((corners, at) => corners.forEach((vertex) => (bits[vertex] |= 1 << at)));
  let haveNeighbour = 0;
  for (let at = 0; at < cells.length; at += 4) {
    const a = bits[cells[at]];
    const b = bits[cells[at + 1]];
    const c = bits[cells[at + 2]];
    const d = bits[cells[at + 3]];
    haveNeighbour |= (a & b & (c ^ d)) | (c & d & (a ^ b));
  }
  const solids = samples.filter((corners, at) => (haveNeighbour >> at) & 1 && hasVolume(positions, corners));
  return solids.length > 0.75 * samples.length;
}
