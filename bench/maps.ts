// Dense maps: their error on public data, the sides of matches, the confidence, and the time beside `spectrum`.
import { readdirSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { mapErrorOn } from '../src/evaluation/measures/map-error.js';
import { analyze, correspond, createBackend, matchRegions } from '../src/index.js';
import type { Backend, Correspondence, Shape } from '../src/index.js';
import { readMeshFile, readValuesFile } from '../src/node/index.js';
import { median, rounded, runCommand } from './support/measure.js';
import { dataPath } from './support/meshes.js';

/** Marked points per pair, at most. */
const MARKS = 1000;

interface Body {
  shape: Shape;
  /** The vertex in each row of the ground truth, and that of its mirror image if it is known. */
  marks: number[];
  mirrored?: number[];
  error: ReturnType<typeof mapErrorOn>;
}

type Pair = [string, string];

const filesIn = (folder: string, pattern: RegExp) =>
  readdirSync(dataPath(folder))
    .filter((name) => pattern.test(name))
    .map((name) => `${folder}/${name}`);
const allPairs = (files: string[]) =>
  files.flatMap((a) => files.flatMap((b): Pair[] => (a === b ? [] : [[a, b]])));
const withFirst = ([first, ...others]: string[]) => others.map((other): Pair => [other, first]);
const mean = (values: number[]) => values.reduce((sum, value) => sum + value, 0) / values.length;
const percent = (flags: boolean[]) => rounded(100 * mean(flags.map(Number)));

const SETS: Record<string, () => Pair[]> = {
  faust: () => allPairs(filesIn('bodies', /^tr_reg.*gz$/)),
  cat: () => allPairs(filesIn('remeshed', /^cat.*off$/)),
  centaur: () => allPairs(filesIn('remeshed', /^centaur.*off$/)),
  scape: () => allPairs(filesIn('scape', /gz$/)),
  gorilla: () => [['bodies/gorilla_01.off.gz', 'bodies/man_01.off.gz']],
  tosca: () =>
    ['cat', 'centaur', 'michael'].flatMap((name) => withFirst(filesIn('tosca', new RegExp(`^${name}`)))),
  shrec10: () =>
    ['0002', '0003'].flatMap((name) => withFirst(filesIn('shrec10', new RegExp(`^${name}.*off$`)).reverse())),
};

async function readRows(path: string): Promise<number[] | undefined> {
  const [folder, name] = path.split('/');
  if (!readdirSync(dataPath(folder)).includes(name)) return undefined;
  return Array.from((await readValuesFile(dataPath(path))).columns[0], (vertex) => vertex - 1);
}

async function open(file: string, backend: Backend): Promise<Body> {
  const mesh = await readMeshFile(dataPath(file));
  const stem = file.replace(/\.(off|mat)(\.gz)?$/, '');
  let marks =
    (await readRows(`${stem}.vts`)) ??
    Array.from({ length: mesh.positions.length / 3 }, (_, vertex) => vertex);
  const nullVertices = await readRows(`${stem}.labels`);
  if (nullVertices) marks = marks.toSorted((a, b) => nullVertices[a] - nullVertices[b]);
  const mirrored = await readRows(`${stem}.sym.vts`);
  return { shape: await analyze(mesh, { backend }), marks, mirrored, error: mapErrorOn(mesh) };
}

function errorOf({ map }: Correspondence, from: Body, to: Body, truth = to.marks): number {
  const step = Math.ceil(from.marks.length / MARKS);
  return mean(from.marks.flatMap((mark, row) => (row % step === 0 ? to.error(map[mark], truth[row]) : [])));
}

/** The marks nearest to the five largest limbs' ends. */
async function limbEnds(from: Body, to: Body): Promise<[number, number][]> {
  const { regions } = await from.shape.detect();
  const { vertices: heat } = await from.shape.weights({ weight: 'heat', scale: 0.03 });
  const limbs = regions.filter(({ parent }) => parent === null).slice(0, 5);
  return limbs.map(({ vertices }) => {
    const rows = [...from.marks.keys()].filter((row) => vertices.includes(from.marks[row]));
    const row = rows.reduce((best, other) =>
      heat[from.marks[other]] > heat[from.marks[best]] ? other : best,
    );
    return [from.marks[row], to.marks[row]];
  });
}

/** For each region that has a counterpart, and one on the other side too, whether its match is on its own side. */
async function sidesOf(correspondence: Correspondence, from: Body, to: Body): Promise<boolean[]> {
  if (!to.mirrored) return [];
  const [first, second] = [await from.shape.detect(), await to.shape.detect()];
  const through = { correspondence, first: first.regions, second: second.regions };
  const matches = matchRegions(await from.shape.describe(first), await to.shape.describe(second), {
    through,
  });
  const rowsIn = (marks: number[], vertices: Uint32Array) => {
    const held = new Set(vertices);
    return new Set([...marks.keys()].filter((row) => held.has(marks[row])));
  };
  const overlap = (a: Set<number>, b: Set<number>) => {
    const shared = [...a].filter((row) => b.has(row)).length;
    return shared / (a.size + b.size - shared);
  };
  const [direct, mirrored] = [to.marks, to.mirrored].map((marks) =>
    second.regions.map(({ vertices }) => rowsIn(marks, vertices)),
  );
  return first.regions.flatMap(({ vertices }, index) => {
    const own = rowsIn(from.marks, vertices);
    const counterpart = direct.findIndex((rows) => overlap(own, rows) > 0.5);
    if (counterpart < 0 || overlap(own, mirrored[counterpart]) > 0.1) return [];
    const match = matches.find(({ region }) => region === index)?.match;
    return match !== undefined && overlap(own, direct[match]) > overlap(own, mirrored[match]);
  });
}

async function measureSet(name: string, pairs: Pair[], backend: Backend) {
  const bodies = new Map<string, Body>();
  const [errors, confidences, sides, mirrors]: [number[], number[], boolean[], number[]] = [[], [], [], []];
  for (const pair of pairs) {
    for (const file of pair) if (!bodies.has(file)) bodies.set(file, await open(file, backend));
    const [from, to] = pair.map((file) => bodies.get(file) as Body);
    const landmarks = name === 'gorilla' ? await limbEnds(from, to) : [];
    const result = await correspond(from.shape, to.shape, { landmarks });
    errors.push(errorOf(result, from, to));
    confidences.push(result.confidence);
    sides.push(...(await sidesOf(result, from, to)));
    if (errors[errors.length - 1] > 5)
      console.log(`${pair.join(' to ')}: ${rounded(errors[errors.length - 1])}`);
  }
  for (const body of bodies.values()) {
    if (body.mirrored)
      mirrors.push(errorOf(await correspond(body.shape, null, { mirror: true }), body, body, body.mirrored));
    body.shape.dispose();
  }
  return {
    pairs: pairs.length,
    'mean error': rounded(mean(errors)),
    worst: rounded(Math.max(...errors)),
    'over 10': errors.filter((error) => error > 10).length,
    'confident %': percent(confidences.map((confidence) => confidence > 0.5)),
    ...(sides.length > 0 && { 'right side %': percent(sides), 'mirror error': rounded(mean(mirrors)) }),
  };
}

async function measureStrangers(backend: Backend, every: number): Promise<void> {
  const body = await analyze(await readMeshFile(dataPath('bodies/tr_reg_010.off.gz')), { backend });
  const table: Record<string, object> = {};
  for (const kind of readdirSync(dataPath('objects'))) {
    const confidences: number[] = [];
    for (const file of filesIn(`objects/${kind}`, /gz$/).filter((_, at) => at % every === 0))
      confidences.push((await correspond(await readMeshFile(dataPath(file)), body)).confidence);
    table[kind] = { least: rounded(Math.min(...confidences)), most: rounded(Math.max(...confidences)) };
  }
  body.dispose();
  console.log('Confidence against a body');
  console.table(table);
}

function measureTimes(backend: string): void {
  const small = ['010', '043'].map((number) => dataPath(`bodies/tr_reg_${number}.off.gz`));
  const large = [0, 3].map((pose) => dataPath(`tosca/michael${pose}.mat`));
  const commands = {
    'spectrum -k 100, 5,000': ['spectrum', '-k', '100', ...small],
    'correspond, 5,000': ['correspond', ...small],
    'correspond, 53,000': ['correspond', ...large],
  };
  const rounds = [0, 1, 2].map(() =>
    Object.values(commands).map((words) => runCommand([...words, '--json', '--backend', backend])),
  );
  const time = (at: number) => median(rounds.map((runs) => runs[at].milliseconds));
  const rows = Object.keys(commands).map((name, at) => [
    name,
    {
      ms: rounded(time(at)),
      MB: Math.round(rounds[0][at].megabytes),
      ...(at > 0 && { '× the row above': rounded(time(at) / time(at - 1)) }),
    },
  ]);
  console.log('Whole processes, median of three');
  console.table(Object.fromEntries(rows));
}

/** Takes the names of `SETS`, `strangers` and `times`; without any, all. `--every 5` takes a fifth of the pairs. */
export async function benchMaps(args: string[]): Promise<void> {
  const text = (value: string) => ({ type: 'string', default: value }) as const;
  const options = { backend: text('cpu'), every: text('1'), threads: { type: 'string' } } as const;
  const { values, positionals } = parseArgs({ args, allowPositionals: true, options });
  const wants = (name: string) => positionals.length === 0 || positionals.includes(name);
  const every = Number(values.every);
  const threads = values.threads === undefined ? undefined : Number(values.threads);
  const backend = await createBackend({ backend: values.backend as Backend['kind'], threads });
  try {
    const table: Record<string, object> = {};
    for (const [name, pairsOf] of Object.entries(SETS)) {
      if (wants(name))
        table[name] = await measureSet(
          name,
          pairsOf().filter((_, at) => at % every === 0),
          backend,
        );
    }
    if (Object.keys(table).length > 0) console.table(table);
    if (wants('strangers')) await measureStrangers(backend, every);
  } finally {
    backend.dispose();
  }
  if (wants('times')) measureTimes(values.backend);
}
