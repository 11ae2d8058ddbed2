// A mesh's small picture, drawn by the worker that has the mesh. It uses no GPU: one WebGL context for all cores holds
// a batch up, most of all where it is software, and is lost in a reset.
import { Box3, Matrix4, Vector3 } from 'three';
import type { Mesh } from '../../index.js';
import { broadsideDirection, uprightRotation } from '../viewer/framing.js';
import { BARE_SURFACE, type Rgb } from '../viewer/paint.js';
import { guessUpAxis } from '../viewer/up-axis.js';

const PIXELS = 192;
/** Along a side, at two by two a pixel. */
const SAMPLES = 2 * PIXELS;
const FILL = 0.9;
/** The viewer's lights, which move with the camera. */
const KEY_LIGHT = new Vector3(-0.45, 0.6, 0.66).normalize();
const FILL_LIGHT = new Vector3(0.75, -0.1, 0.4).normalize();
const GAMMA = 2.2;
const BORDER_SHADE = 0.55;

/** Per sample, row by row from the top. */
interface Samples {
  depths: Float32Array;
  /** What a colour is multiplied by; 0 where there is no surface. */
  shades: Float32Array;
  labels: Int32Array;
}

/** Kept, as a worker draws thousands of pictures, one at a time. */
let canvasSamples: Samples | undefined;

function blankSamples(): Samples {
  const count = SAMPLES ** 2;
  canvasSamples ??= {
    depths: new Float32Array(count),
    shades: new Float32Array(count),
    labels: new Int32Array(count),
  };
  canvasSamples.depths.fill(-Infinity);
  canvasSamples.shades.fill(0);
  return canvasSamples;
}

/** 1 for the vertices that the triangles use, or for all points of a cloud. */
function shownVertices({ positions, triangles }: Mesh): Uint8Array {
  const shown = new Uint8Array(positions.length / 3).fill(triangles.length === 0 ? 1 : 0);
  for (let corner = 0; corner < triangles.length; corner++) shown[triangles[corner]] = 1;
  return shown;
}

function boundsOf(points: ArrayLike<number>, shown: Uint8Array): Box3 {
  const box = new Box3();
  const point = new Vector3();
  for (let vertex = 0; vertex < shown.length; vertex++)
    if (shown[vertex]) box.expandByPoint(point.fromArray(points, 3 * vertex));
  return box;
}

function transformed(points: ArrayLike<number>, { elements: m }: Matrix4): Float64Array {
  const result = new Float64Array(points.length);
  for (let at = 0; at < points.length; at += 3) {
    for (let axis = 0; axis < 3; axis++)
      result[at + axis] =
        m[axis] * points[at] + m[4 + axis] * points[at + 1] + m[8 + axis] * points[at + 2] + m[12 + axis];
  }
  return result;
}

/** The vertices as the viewer first shows them, without perspective, in samples: x right, y down, z towards the eye. */
function project(mesh: Mesh, name: string): Float64Array {
  const { positions } = mesh;
  const shown = shownVertices(mesh);
  const box = boundsOf(positions, shown);
  const upright = new Matrix4().makeRotationFromQuaternion(uprightRotation(guessUpAxis(box, name)));
  const { min, max } = box.applyMatrix4(upright);
  const view = new Matrix4().lookAt(broadsideDirection([min, max]), new Vector3(), new Vector3(0, 1, 0));
  const seen = transformed(positions, view.invert().multiply(upright));
  const outline = boundsOf(seen, shown);
  const size = outline.getSize(new Vector3());
  const scale = (FILL * SAMPLES) / (Math.max(size.x, size.y) || 1);
  const fit = new Matrix4()
    .makeScale(scale, -scale, scale)
    .setPosition(SAMPLES / 2, SAMPLES / 2, 0)
    .multiply(new Matrix4().makeTranslation(outline.getCenter(new Vector3()).negate()));
  return transformed(seen, fit);
}

/** For a unit normal that faces the eye, with y up. */
function shadeOf(normal: Vector3): number {
  const lit = 0.6 * Math.max(0, normal.dot(KEY_LIGHT)) + 0.12 * Math.max(0, normal.dot(FILL_LIGHT));
  return (0.2 + 0.06 * normal.y + 0.26 * normal.z + lit) ** (1 / GAMMA);
}

/** A sample takes the label of its triangle's nearest corner. Both sides of a face are lit alike. */
function rasterize(points: Float64Array, triangles: Uint32Array, vertexLabels: ArrayLike<number>): Samples {
  const { depths, shades, labels } = blankSamples();
  const normal = new Vector3();
  for (let at = 0; at < triangles.length; at += 3) {
    const a = 3 * triangles[at],
      b = 3 * triangles[at + 1],
      c = 3 * triangles[at + 2];
    const x0 = points[a],
      y0 = points[a + 1],
      z0 = points[a + 2];
    const ux = points[b] - x0,
      uy = points[b + 1] - y0,
      uz = points[b + 2] - z0;
    const vx = points[c] - x0,
      vy = points[c + 1] - y0,
      vz = points[c + 2] - z0;
    const area = ux * vy - uy * vx;
    if (area === 0) continue;
    const left = Math.ceil(x0 + Math.min(0, ux, vx)),
      right = x0 + Math.max(0, ux, vx);
    const bottom = y0 + Math.max(0, uy, vy);
    const perArea = 1 / area;
    let shade = 0;
    for (let y = Math.ceil(y0 + Math.min(0, uy, vy)); y <= bottom; y++) {
      for (let x = left; x <= right; x++) {
        const ofB = ((x - x0) * vy - (y - y0) * vx) * perArea;
        const ofC = (ux * (y - y0) - uy * (x - x0)) * perArea;
        const ofA = 1 - ofB - ofC;
        const depth = z0 + ofB * uz + ofC * vz;
        const sample = y * SAMPLES + x;
        if (ofA < 0 || ofB < 0 || ofC < 0 || depth <= depths[sample]) continue;
        shade ||= shadeOf(normal.set((uy * vz - uz * vy) / area, (ux * vz - uz * vx) / area, 1).normalize());
        depths[sample] = depth;
        shades[sample] = shade;
        labels[sample] = vertexLabels[(ofA >= ofB && ofA >= ofC ? a : ofB >= ofC ? b : c) / 3];
      }
    }
  }
  return { depths, shades, labels };
}

/** A cloud's points as discs that about close up, darker with distance. */
function splat(points: Float64Array, pointLabels: ArrayLike<number>): Samples {
  const { depths, shades, labels } = blankSamples();
  const radius = Math.min(8, Math.max(1, SAMPLES / Math.sqrt(points.length / 3) / 1.5));
  for (let at = 0; at < points.length; at += 3) {
    const [x0, y0, depth] = points.subarray(at, at + 3);
    for (let y = Math.ceil(y0 - radius); y <= y0 + radius; y++) {
      for (let x = Math.ceil(x0 - radius); x <= x0 + radius; x++) {
        const sample = y * SAMPLES + x;
        if (Math.hypot(x - x0, y - y0) > radius || depth <= depths[sample]) continue;
        depths[sample] = depth;
        shades[sample] = Math.min(1, Math.max(0.45, 0.82 + (1.5 * depth) / SAMPLES));
        labels[sample] = pointLabels[at / 3];
      }
    }
  }
  return { depths, shades, labels };
}

/** Averages the samples, and darkens those beside another label. */
function pixelsOf({ shades, labels }: Samples, palette: readonly Rgb[]): ImageData {
  const colors = Uint8Array.from([BARE_SURFACE, ...palette].flat());
  const sums = new Uint16Array(4 * PIXELS ** 2);
  const differs = (sample: number, other: number) => shades[other] > 0 && labels[other] !== labels[sample];
  for (let y = 0; y < SAMPLES - 1; y++) {
    for (let x = 0, sample = y * SAMPLES; x < SAMPLES; x++, sample++) {
      if (shades[sample] === 0) continue;
      const onBorder = differs(sample, sample + 1) || differs(sample, sample + SAMPLES);
      const shade = shades[sample] * (onBorder ? BORDER_SHADE : 1);
      const color = 3 * (labels[sample] + 1);
      const at = 4 * ((y >> 1) * PIXELS + (x >> 1));
      for (let channel = 0; channel < 3; channel++) sums[at + channel] += shade * colors[color + channel];
      sums[at + 3]++;
    }
  }
  const pixels = new Uint8ClampedArray(sums.length);
  for (let at = 0; at < sums.length; at += 4) {
    const covered = sums[at + 3];
    if (covered === 0) continue;
    for (let channel = 0; channel < 3; channel++) pixels[at + channel] = sums[at + channel] / covered;
    pixels[at + 3] = 64 * covered;
  }
  return new ImageData(pixels, PIXELS, PIXELS);
}

/** A PNG with a clear background. `labels` are per vertex: an index into `palette`, or −1 for bare surface. */
export function drawThumbnail(
  mesh: Mesh,
  name: string,
  labels: ArrayLike<number>,
  palette: readonly Rgb[],
): Promise<Blob> {
  const points = project(mesh, name);
  const samples =
    mesh.triangles.length > 0 ? rasterize(points, mesh.triangles, labels) : splat(points, labels);
  const image = pixelsOf(samples, palette);
  const canvas = new OffscreenCanvas(PIXELS, PIXELS);
  // The hint keeps the canvas off the GPU.
  canvas.getContext('2d', { willReadFrequently: true })?.putImageData(image, 0, 0);
  return canvas.convertToBlob();
}
