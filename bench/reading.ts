// Reading against three.js's loaders, and how reading and repair grow with size. Arguments: [vertices].
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { OBJLoader } from 'three/addons/loaders/OBJLoader.js';
import { PLYLoader } from 'three/addons/loaders/PLYLoader.js';
import { STLLoader } from 'three/addons/loaders/STLLoader.js';
import { readMesh, writeMesh } from '../src/index.js';
import type { Mesh } from '../src/mesh/types.js';

const RUNS = 5;
const LEAST_SPEED_UP = 2;
const MOST_GROWTH = 12;

type Bytes = Uint8Array<ArrayBuffer>;

function torus(vertexCount: number): Mesh {
  const side = Math.round(Math.sqrt(vertexCount));
  const positions = new Float64Array(3 * side * side);
  const triangles = new Uint32Array(6 * side * side);
  const vertexAt = (row: number, column: number): number => (row % side) * side + (column % side);
  for (let row = 0; row < side; row++) {
    for (let column = 0; column < side; column++) {
      const [around, across] = [row, column].map((step) => (2 * Math.PI * (step + 0.3)) / side);
      const radius = 30 + 10 * Math.cos(across);
      const [a, b, c, d] = [
        vertexAt(row, column),
        vertexAt(row + 1, column),
        vertexAt(row + 1, column + 1),
        vertexAt(row, column + 1),
      ];
      positions.set([radius * Math.cos(around), radius * Math.sin(around), 10 * Math.sin(across)], 3 * a);
      triangles.set([a, b, c, a, c, d], 6 * a);
    }
  }
  return { positions, triangles };
}

function triples<Item>(values: ArrayLike<number>, make: (triple: number[]) => Item): Item[] {
  return Array.from({ length: values.length / 3 }, (_, at) =>
    make([values[3 * at], values[3 * at + 1], values[3 * at + 2]]),
  );
}

/** The text formats, with numbers spelled by `spell`. */
function writeText({ positions, triangles }: Mesh, format: string, spell: (value: number) => string): Bytes {
  const points = triples(positions, (point) => `${point.map(spell).join(' ')}\n`);
  const countedFaces = (): string[] => triples(triangles, (face) => `3 ${face.join(' ')}\n`);
  const faceCount = triangles.length / 3;
  const lines: Record<string, () => (string | string[])[]> = {
    OFF: () => [`OFF\n${points.length} ${faceCount} 0\n`, points, countedFaces()],
    OBJ: () => [
      points.map((point) => `v ${point}`),
      triples(triangles, (face) => `f ${face.map((index) => index + 1).join(' ')}\n`),
    ],
    PLY: () => [
      `ply\nformat ascii 1.0\nelement vertex ${points.length}\nproperty float x\nproperty float y\nproperty float z\n`,
      `element face ${faceCount}\nproperty list uchar int vertex_indices\nend_header\n`,
      points,
      countedFaces(),
    ],
    STL: () => [
      'solid torus\n',
      triples(
        triangles,
        (face) =>
          `facet normal 0 0 1\n outer loop\n${face.map((index) => `  vertex ${points[index]}`).join('')} endloop\nendfacet\n`,
      ),
      'endsolid torus\n',
    ],
  };
  return new TextEncoder().encode(lines[format]().flat().join(''));
}

const sixDecimals = (value: number): string => value.toFixed(6);
const SPELLINGS = {
  '%.6f': sixDecimals,
  '%e': (value: number) => value.toExponential(6),
  '%.17g': (value: number) => value.toPrecision(17),
};

const THREE_LOADERS: Record<string, (bytes: Bytes) => unknown> = {
  OBJ: (bytes) => new OBJLoader().parse(new TextDecoder().decode(bytes)),
  PLY: (bytes) => new PLYLoader().parse(bytes.buffer),
  STL: (bytes) => new STLLoader().parse(bytes.buffer),
};

async function bestTime(run: () => unknown): Promise<number> {
  let best = Infinity;
  for (let repeat = 0; repeat < RUNS; repeat++) {
    const start = performance.now();
    await run();
    best = Math.min(best, performance.now() - start);
  }
  return best;
}

const rounded = (value: number): number => Number(value.toFixed(1));

async function compareWithThree(mesh: Mesh): Promise<void> {
  const table: Record<string, object> = {};
  for (const [format, load] of Object.entries(THREE_LOADERS)) {
    for (const [spelling, spell] of Object.entries(SPELLINGS)) {
      const bytes = writeText(mesh, format, spell);
      const ours = await bestTime(() => readMesh(bytes));
      const theirs = await bestTime(() => load(bytes));
      table[`${format} ${spelling}`] = {
        MB: rounded(bytes.length / 1e6),
        'ours, ms': rounded(ours),
        'three.js, ms': rounded(theirs),
        'speed-up': rounded(theirs / ours),
        met: theirs >= LEAST_SPEED_UP * ours,
      };
    }
  }
  console.log(
    `Text of ${mesh.positions.length / 3} vertices, best of ${RUNS}. Target: ${LEAST_SPEED_UP}× three.js.`,
  );
  console.table(table);
}

function costOf(bytes: Uint8Array): { milliseconds: number; memory: number } {
  const folder = mkdtempSync(join(tmpdir(), 'mesh-mser-'));
  try {
    const path = join(folder, 'mesh');
    writeFileSync(path, bytes);
    const job = ['.config/run.js', 'bench/reading-job.ts', path, String(RUNS)];
    return JSON.parse(execFileSync(process.execPath, job, { encoding: 'utf8' }));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function compareSizes(meshes: Mesh[]): void {
  const writers: Record<string, (mesh: Mesh) => Uint8Array> = {
    OFF: (mesh) => writeText(mesh, 'OFF', sixDecimals),
    OBJ: (mesh) => writeText(mesh, 'OBJ', sixDecimals),
    'binary PLY': (mesh) => writeMesh(mesh, 'ply'),
    'binary STL': (mesh) => writeMesh(mesh, 'stl'),
  };
  const table: Record<string, object> = {};
  for (const [format, write] of Object.entries(writers)) {
    const [small, large] = meshes.map((mesh) => costOf(write(mesh)));
    const [time, memory] = [large.milliseconds / small.milliseconds, large.memory / small.memory];
    table[format] = {
      'small, ms': rounded(small.milliseconds),
      'large, ms': rounded(large.milliseconds),
      'time ×': rounded(time),
      'small, MB': rounded(small.memory / 1e6),
      'large, MB': rounded(large.memory / 1e6),
      'memory ×': rounded(memory),
      met: Math.max(time, memory) <= MOST_GROWTH,
    };
  }
  const counts = meshes.map(({ positions }) => positions.length / 3).join(' and ');
  console.log(`Reading and repair at ${counts} vertices, best of ${RUNS}. Target: at most ${MOST_GROWTH}×.`);
  console.table(table);
}

export async function benchReading(args: string[]): Promise<void> {
  const vertexCount = Number(args[0] ?? 100_000);
  if (!(vertexCount >= 9)) throw new Error('Give a number of vertices, at least 9.');
  const mesh = torus(vertexCount);
  await compareWithThree(mesh);
  compareSizes([mesh, torus(10 * vertexCount)]);
}
