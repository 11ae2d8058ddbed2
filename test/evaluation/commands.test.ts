import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { transformMesh } from '../../src/evaluation/index.js';
import { sampleMesh, writeMesh } from '../../src/index.js';
import { folderWith, run } from '../cli/support/command.js';

const QUICK = ['--backend', 'cpu', '--threads', '1', '-k', '30', '--descriptor', 'none'];
const evaluateIn = (cwd, ...args) => run(['evaluate', ...args, ...QUICK], { cwd });
const column = (vertices) => Array.from(vertices, (vertex) => vertex + 1).join('\r\n');

let coarse;
/** Two poses with one vertex order, as OFF files. */
let poses;
beforeAll(async () => {
  coarse = await transformMesh(sampleMesh('human-1'), { transformation: 'sampling', strength: 3 });
  poses = {
    'man0.off': writeMesh(sampleMesh('human-0'), 'off'),
    'man1.off': writeMesh(sampleMesh('human-1'), 'off'),
  };
});

describe('transform', () => {
  it('writes a folder on which evaluate gives what it gives by simulating, and marks it as simulated', async () => {
    const cwd = folderWith(poses);
    const choice = ['--transformation', 'isometry,sampling,holes', '--strength', '1', '--seed', '3'];
    const written = await run(['transform', 'man0.off', 'man1.off', ...choice, '--out', 'made', '--json'], {
      cwd,
    });
    expect(written.status).toBe(0);
    expect(written.stderr).toMatch(/Simulated, not the SHREC'10 benchmark's own files: sampling, holes/);
    expect(written.json.map(({ simulated }) => simulated)).toEqual([false, false, true, true]);
    expect(readdirSync(join(cwd, 'made')).sort()).toEqual([
      ...['holes', 'isometry'].flatMap((name) => [`man.${name}.1.labels`, `man.${name}.1.off`]),
      ...[
        'man.null.0.off',
        'man.null.0.sym',
        'man.sampling.1.labels',
        'man.sampling.1.off',
        'man.transform.json',
      ],
    ]);
    const [read] = (await evaluateIn(cwd, 'made', '--json')).json;
    const [simulated] = (await evaluateIn(cwd, 'man0.off', 'man1.off', ...choice, '--json')).json;
    expect(read.simulated).toEqual(['holes', 'sampling']);
    expect([read.classes[0].mirror, simulated.classes[0].mirror]).toEqual(['given', 'derived']);
    const curvesOf = ({ weights }) =>
      Object.fromEntries(weights[0].curves.slice(1).map((curve) => [curve.transformation, curve]));
    expect(curvesOf(read)).toEqual(curvesOf(simulated));
  });

  it.each([
    [['sample:human-0'], /add --out/],
    [['sample:human-0', '--out', 'made', '--transformation', 'melt'], /one of isometry, topology/],
    [['sample:human-0', '--out', 'made', '--strength', '6'], /from 1 to 5/],
    [['sample:human-0', '--out', 'made', '--transformation', 'isometry'], /second pose/],
  ])('refuses %j and writes nothing', async (args, message) => {
    const cwd = folderWith();
    const { status, stderr } = await run(['transform', ...args], { cwd });
    expect([status, readdirSync(cwd)]).toEqual([2, []]);
    expect(stderr).toMatch(message);
  });
});

describe('evaluate', () => {
  it('runs on the samples without arguments, prints tables, and writes only under --out', async () => {
    const cwd = folderWith();
    const args = [
      '--transformation',
      'noise,scale',
      '--strength',
      '2',
      '--max-vertices',
      '1000',
      '-k',
      '30',
      '--out',
      'report',
    ];
    const { status, stdout } = await run(['evaluate', ...args], { cwd });
    expect(status).toBe(0);
    expect(stdout).toMatch(/regions +correspondences +repeatability\n\S+ +- +[\d.]+ +[\d.]+ +\d+%/);
    expect(stdout).toMatch(/Equal error rate[^]*4 pairs in 2 classes[^]*Simulated.*: noise, scale/);
    const tables = ['descriptors', 'histogram', 'matching', 'repeatability', 'roc', 'shapes', 'summary'];
    const expected = ['html', 'json', ...tables.map((name) => `${name}.csv`)].map((end) =>
      join('report', `evaluation.${end}`),
    );
    expect(readdirSync(cwd, { recursive: true }).sort()).toEqual(['report', ...expected.sort()]);
  });

  it('reads .vts files from a corres folder', async () => {
    const cwd = folderWith({
      'off/man0.off': poses['man0.off'],
      'off/man1.off': writeMesh(coarse.mesh, 'off'),
      'corres/man0.vts': column(coarse.sourceVertices.filter((_, row) => row % 2 === 0)),
      'corres/man1.vts': column([...coarse.sourceVertices.keys()].filter((row) => row % 2 === 0)),
    });
    const [{ weights }] = (await evaluateIn(cwd, '.', '--json')).json;
    expect(weights[0].regions).toBeGreaterThan(4);
    expect(weights[0].repeatability).toBeGreaterThan(0.7);
  });

  it('takes unnumbered files as poses, with a weight file for each', async () => {
    const heights = sampleMesh('human-0')
      .positions.filter((_, at) => at % 3 === 1)
      .join('\n');
    const cwd = folderWith({
      'rest.off': poses['man0.off'],
      'again.off': poses['man0.off'],
      'rest.txt': heights,
      'again.txt': heights,
    });
    const [result] = (
      await evaluateIn(cwd, 'rest.off', 'again.off', '--weight-file', '{name}.txt', '--no-mirror', '--json')
    ).json;
    expect(result.classes).toEqual([{ name: 'rest', pairs: 1, mirror: 'none' }]);
    expect(result.weights).toMatchObject([{ weight: 'own', repeatability: 1 }]);
  });

  it('names each bad file in a line, exits with 1, and still reports the good pairs', async () => {
    const mesh = writeMesh(coarse.mesh, 'off');
    const cwd = folderWith({
      'man.null.0.off': poses['man0.off'],
      ...Object.fromEntries([1, 2, 3, 4, 5].map((strength) => [`man.sampling.${strength}.off`, mesh])),
      'man.sampling.1.labels': column(coarse.sourceVertices),
      'man.sampling.2.labels': '1\n0\n',
      'man.sampling.3.labels': '1\n2\n',
      'man.sampling.5.off': 'OFF\n',
    });
    const { status, stderr, json } = await evaluateIn(cwd, '.', '--json');
    expect([status, json[0].classes[0].pairs]).toEqual([1, 1]);
    expect(stderr.split('\n').filter((line) => line.startsWith('error'))).toEqual([
      expect.stringMatching(/2\.labels: line 2: "0" is not a vertex.*from 1/),
      expect.stringMatching(/sampling\.3: The ground truth has 2 rows/),
      expect.stringMatching(/4\.labels: no such file/),
      expect.stringMatching(/sampling\.5\.off/),
    ]);
  });

  it.each([
    [{ 'a.noise.1.off': '', 'a.noise.1.labels': '' }, ['.'], 1, /null shape is missing/],
    [{ 'notes.txt': '' }, ['.'], 1, /found no mesh/],
    [{}, ['missing'], 1, /missing: no such file/],
    [{}, ['sample:human-0'], 2, /no pair of shapes/],
    [{}, ['--weight', 'heat,hot'], 2, /Choose from heat/],
    [{}, ['--words', 'many'], 2, /--words/],
    [{}, ['--weight-file', 'one.txt'], 2, /write \{name\}/],
  ])('refuses %j with %j', async (files, args, expected, message) => {
    const { status, stdout, stderr } = await evaluateIn(folderWith(files), ...args);
    expect([status, stdout]).toEqual([expected, '']);
    expect(stderr.trim().split('\n')).toEqual([expect.stringMatching(message)]);
  });

  it("opens the stored record of a simulation, and refuses a newer version's", async () => {
    const cwd = folderWith({
      'man.null.0.off': poses['man0.off'],
      'man.sampling.3.off': writeMesh(coarse.mesh, 'off'),
      'man.sampling.3.labels': column(coarse.sourceVertices),
    });
    const record = join(cwd, 'man.transform.json');
    cpSync(join(import.meta.dirname, '../stored/v1/man.transform.json'), record);
    expect((await evaluateIn(cwd, '.', '--json')).json[0].simulated).toEqual(['sampling']);
    writeFileSync(record, readFileSync(record, 'utf8').replace('1', '2'));
    expect((await evaluateIn(cwd, '.')).stderr).toMatch(/format version 2.* Update/);
  });
});
