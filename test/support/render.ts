// An offscreen renderer, for looking at meshes and results without a browser.
import { PNG } from 'pngjs';

const SUPERSAMPLING = 2;
const LIGHT = [-0.35, 0.5, 0.79];
const CLAY = [205, 200, 190];

/** Positions in pixels, with z towards the viewer, scaled so that the used vertices fill the image. */
function project({ mesh, yaw = 0, pitch = 0, up = 'y' }, size) {
  const [a, b] = [yaw, pitch].map((degrees) => (degrees * Math.PI) / 180);
  const points = Array.from({ length: mesh.positions.length / 3 }, (_, vertex) => {
    const stored = mesh.positions.subarray(3 * vertex, 3 * vertex + 3);
    const [x, y, z] = up === 'z' ? [stored[0], stored[2], -stored[1]] : stored;
    const depth = z * Math.cos(a) + x * Math.sin(a);
    return [
      x * Math.cos(a) - z * Math.sin(a),
      y * Math.cos(b) - depth * Math.sin(b),
      depth * Math.cos(b) + y * Math.sin(b),
    ];
  });
  const [low, high] = [Math.min, Math.max].map((pick) =>
    [0, 1].map((axis) => mesh.triangles.reduce((best, vertex) => pick(best, points[vertex][axis]), pick())),
  );
  const scale = (0.94 * size) / Math.max(high[0] - low[0], high[1] - low[1]);
  const centred = (value, axis) => (value - (low[axis] + high[axis]) / 2) * scale;
  return points.map(([x, y, z]) => [size / 2 + centred(x, 0), size / 2 - centred(y, 1), z * scale]);
}

/** Lit from both sides, as real meshes have flipped triangles. */
function brightness(points, triangles) {
  const normals = points.map(() => [0, 0, 0]);
  for (let corner = 0; corner < triangles.length; corner += 3) {
    const corners = triangles.subarray(corner, corner + 3);
    const [p, q, r] = Array.from(corners, (vertex) => points[vertex]);
    for (let axis = 0; axis < 3; axis++) {
      const [i, j] = [(axis + 1) % 3, (axis + 2) % 3];
      const component = (q[i] - p[i]) * (r[j] - p[j]) - (q[j] - p[j]) * (r[i] - p[i]);
      for (const vertex of corners) normals[vertex][axis] += component;
    }
  }
  return normals.map(([x, y, z]) => {
    const facing = (Math.sign(z) * (x * LIGHT[0] - y * LIGHT[1] + z * LIGHT[2])) / (Math.hypot(x, y, z) || 1);
    return 0.3 + 0.75 * Math.max(0, facing);
  });
}

function rasterize(view, size) {
  const { mesh, colorOf = () => undefined, wireframe = false } = view;
  const points = project(view, size);
  const colors = brightness(points, mesh.triangles).map((light, vertex) =>
    (colorOf(vertex) ?? CLAY).map((value) => value * light),
  );
  const pixels = new Uint8ClampedArray(3 * size * size).fill(255);
  const depths = new Float32Array(size * size).fill(-Infinity);
  const side = (p, q, x, y) => (q[0] - p[0]) * (y - p[1]) - (q[1] - p[1]) * (x - p[0]);
  for (let corner = 0; corner < mesh.triangles.length; corner += 3) {
    const [a, b, c] = mesh.triangles.subarray(corner, corner + 3);
    const [p, q, r] = [points[a], points[b], points[c]];
    const area = side(p, q, r[0], r[1]);
    for (let y = Math.ceil(Math.min(p[1], q[1], r[1])); y <= Math.max(p[1], q[1], r[1]); y++) {
      for (let x = Math.ceil(Math.min(p[0], q[0], r[0])); x <= Math.max(p[0], q[0], r[0]); x++) {
        const u = side(q, r, x, y) / area;
        const v = side(r, p, x, y) / area;
        const w = side(p, q, x, y) / area;
        const depth = u * p[2] + v * q[2] + w * r[2];
        if (!(u >= 0 && v >= 0 && w >= 0 && depth > depths[y * size + x])) continue;
        depths[y * size + x] = depth;
        const ink = wireframe && Math.min(u, v, w) < 0.05 ? 0.4 : 1;
        for (let channel = 0; channel < 3; channel++) {
          pixels[3 * (y * size + x) + channel] =
            ink * (u * colors[a][channel] + v * colors[b][channel] + w * colors[c][channel]);
        }
      }
    }
  }
  return pixels;
}

/**
 * A PNG with a square tile per view: `{ mesh, colorOf?(vertex) → [r, g, b] | undefined, yaw?, pitch?, up?: 'y' | 'z',
 * wireframe? }`. Angles are in degrees; without them the camera looks down the z axis.
 */
export function renderPng(views, { size = 480, columns = Math.min(views.length, 3) } = {}) {
  const png = new PNG({ width: columns * size, height: Math.ceil(views.length / columns) * size });
  png.data.fill(255);
  views.forEach((view, tile) => {
    const fine = SUPERSAMPLING * size;
    const sums = new Float32Array(3 * size * size);
    rasterize(view, fine).forEach((value, at) => {
      const pixel = Math.floor(at / 3);
      const [x, y] = [Math.floor((pixel % fine) / SUPERSAMPLING), Math.floor(pixel / fine / SUPERSAMPLING)];
      sums[3 * (y * size + x) + (at % 3)] += value / SUPERSAMPLING ** 2;
    });
    const origin = Math.floor(tile / columns) * size * png.width + (tile % columns) * size;
    for (let pixel = 0; pixel < size * size; pixel++) {
      const target = origin + Math.floor(pixel / size) * png.width + (pixel % size);
      png.data.set(sums.subarray(3 * pixel, 3 * pixel + 3), 4 * target);
    }
  });
  return PNG.sync.write(png);
}
