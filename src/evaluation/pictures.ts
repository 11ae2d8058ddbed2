// Small pictures of a mesh with coloured vertices, drawn without a GPU or a browser.
import { gzipSync, zlibSync } from 'fflate';
import { triangleNormal } from '../mesh/geometry.js';
import type { Mesh } from '../mesh/types.js';
import { concatenate } from '../support/arrays.js';

const SIZE = 240;
const SHADES = 16;
const TURN = 0.4;

/** Per pixel, the vertex that shows there or −1, and how brightly it is lit, from 0 to `SHADES` − 1. */
export interface View {
  vertices: Int32Array;
  shades: Uint8Array;
}

/** The least and the greatest coordinates of the vertices that triangles use. */
function boundsOf(points: Float64Array, triangles: Uint32Array) {
  const [low, high] = [Infinity, -Infinity].map((start) => [start, start, start]);
  for (const vertex of triangles) {
    for (let axis = 0; axis < 3; axis++) {
      low[axis] = Math.min(low[axis], points[3 * vertex + axis]);
      high[axis] = Math.max(high[axis], points[3 * vertex + axis]);
    }
  }
  return { low, extents: high.map((value, axis) => value - low[axis]) };
}

/** Positions in pixels. The mesh is seen along its thinnest axis, and turned a little, so that twin limbs both show. */
function project({ positions, triangles }: Mesh): Float64Array {
  const given = boundsOf(positions, triangles).extents;
  const deep = given.indexOf(Math.min(...given));
  const [across, up] = [0, 1, 2].filter((axis) => axis !== deep);
  const [cosine, sine] = [Math.cos(TURN), Math.sin(TURN)];
  const points = new Float64Array(positions.length);
  for (let at = 0; at < positions.length; at += 3) {
    points[at] = cosine * positions[at + across] + sine * positions[at + deep];
    points[at + 1] = -positions[at + up];
    points[at + 2] = cosine * positions[at + deep] - sine * positions[at + across];
  }
  const { low, extents } = boundsOf(points, triangles);
  const factor = (0.96 * SIZE) / Math.max(extents[0], extents[1]);
  return points.map((value, at) => SIZE / 2 + factor * (value - low[at % 3] - extents[at % 3] / 2));
}

export function viewOf(mesh: Mesh): View {
  const { triangles } = mesh;
  const points = project(mesh);
  const view = { vertices: new Int32Array(SIZE ** 2).fill(-1), shades: new Uint8Array(SIZE ** 2) };
  const depths = new Float64Array(SIZE ** 2).fill(-Infinity);
  const normal = new Float64Array(3);
  const side = (p: number, q: number, x: number, y: number) =>
    (points[q] - points[p]) * (y - points[p + 1]) - (points[q + 1] - points[p + 1]) * (x - points[p]);
  for (let corner = 0; corner < triangles.length; corner += 3) {
    const [a, b, c] = [3 * triangles[corner], 3 * triangles[corner + 1], 3 * triangles[corner + 2]];
    triangleNormal(points, triangles, corner, normal);
    const shade = Math.round(
      ((SHADES - 1) * Math.abs(normal[2])) / Math.hypot(normal[0], normal[1], normal[2]),
    );
    const [left, right] = [
      Math.min(points[a], points[b], points[c]),
      Math.max(points[a], points[b], points[c]),
    ];
    const bottom = Math.max(points[a + 1], points[b + 1], points[c + 1]);
    for (let y = Math.ceil(Math.min(points[a + 1], points[b + 1], points[c + 1])); y <= bottom; y++) {
      for (let x = Math.ceil(left); x <= right; x++) {
        const [u, v, w] = [
          side(b, c, x, y) / normal[2],
          side(c, a, x, y) / normal[2],
          side(a, b, x, y) / normal[2],
        ];
        const depth = u * points[a + 2] + v * points[b + 2] + w * points[c + 2];
        const pixel = y * SIZE + x;
        if (!(u >= 0 && v >= 0 && w >= 0 && depth > depths[pixel])) continue;
        depths[pixel] = depth;
        view.vertices[pixel] = (u > v && u > w ? a : v > w ? b : c) / 3;
        view.shades[pixel] = shade;
      }
    }
  }
  return view;
}

const bigEndian = (value: number) => [24, 16, 8, 0].map((shift) => (value >>> shift) & 255);

function pngChunk(type: string, data: Uint8Array): Uint8Array {
  const body = concatenate(Uint8Array, [new TextEncoder().encode(type), data]);
  // A gzip stream ends with the same checksum, in the other byte order, and its length.
  const checksum = gzipSync(body, { level: 0 }).slice(-8, -4).reverse();
  return concatenate(Uint8Array, [Uint8Array.from(bigEndian(data.length)), body, checksum]);
}

/** A PNG as a data URL. `colorOf` gives a vertex's index among at most 15 `colors`, each of which is red, green and blue. */
export function pictureOf(
  { vertices, shades }: View,
  colors: number[][],
  colorOf: (vertex: number) => number,
): string {
  const lit = colors.flatMap((color) =>
    Array.from({ length: SHADES }, (_, shade) =>
      color.map((value) => value * (0.45 + (0.55 * shade) / (SHADES - 1))),
    ),
  );
  // Each row starts with its filter, which is none, and the palette with white.
  const rows = new Uint8Array((SIZE + 1) * SIZE);
  vertices.forEach((vertex, pixel) => {
    if (vertex >= 0)
      rows[pixel + 1 + Math.floor(pixel / SIZE)] = 1 + SHADES * colorOf(vertex) + shades[pixel];
  });
  const [bitDepth, indexedColor] = [8, 3];
  const png = concatenate(Uint8Array, [
    Uint8Array.of(137, 80, 78, 71, 13, 10, 26, 10),
    pngChunk('IHDR', Uint8Array.of(...bigEndian(SIZE), ...bigEndian(SIZE), bitDepth, indexedColor, 0, 0, 0)),
    pngChunk('PLTE', Uint8Array.of(255, 255, 255, ...lit.flat())),
    pngChunk('IDAT', zlibSync(rows)),
    pngChunk('IEND', new Uint8Array(0)),
  ]);
  return `data:image/png;base64,${btoa(Array.from(png, (byte) => String.fromCharCode(byte)).join(''))}`;
}
