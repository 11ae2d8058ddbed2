import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import {
  analyze,
  detect,
  detectionJson,
  parseDetection,
  readMesh,
  sampleMesh,
  writeMesh,
} from '../../src/index.js';
import { mapPositions, merge, soup, sphere } from '../support/shapes.js';
import { describeShared, sharedPath } from '../support/shared.js';
import { folderWith, linesOf, run } from './support/command.js';
import { figure, figureFile, poses, withoutTimes } from './support/meshes.js';

const cwd = folderWith(poses(3));
const mesh = 'in/pose0.off';
const CPU = { backend: 'cpu', threads: 1 };
const verticesOf = ({ regions }) => regions.map(({ vertices }) => Array.from(vertices));

async function succeed(line, folder = cwd) {
  const result = await run(line.split(' '), { cwd: folder });
  expect(result.status, result.stderr).toBe(0);
  return result;
}

describe('info', () => {
  it('counts a mesh as it is stored, and its parts after repair', async () => {
    const folder = folderWith({ 'soup.off': writeMesh(soup(sphere(1)), 'off') });
    const [welded] = (await succeed('info soup.off --json', folder)).json;
    expect(welded).toMatchObject({
      vertices: 240,
      triangles: 80,
      components: 1,
      repairs: { weldedVertices: 198 },
    });
    expect((await succeed('info soup.off --no-weld', folder)).stdout).toMatch(
      /^soup.off +240 +80 +11.67 +80 /m,
    );
  });

  it('reads from a pipe', async () => {
    const { json } = await run(['info', '/dev/stdin', '--json'], {
      cwd,
      wrapper: ['sh', '-c', `cat ${mesh} | "$@"`, 'sh'],
    });
    expect(json[0].vertices).toBe(642);
  });
});

describe('spectrum', () => {
  it("gives the largest part's eigenvalues, and says so", async () => {
    const moon = mapPositions(sphere(2), ([x, y, z]) => [x / 2 + 5, y / 2, z / 2]);
    const folder = folderWith({ 'two.off': writeMesh(merge(moon, sphere(3)), 'off') });
    const { json, stderr } = await succeed('spectrum two.off -k 5 --json --out out', folder);
    expect(json[0].eigenvalues.map(Math.round)).toEqual([0, 2, 2, 2, 6]);
    expect(stderr).toContain('largest of 2 parts');
    expect(readdirSync(join(folder, 'out'))).toEqual(['two.spectrum.json', 'two.spectrum.npz']);
  });

  it('counts reading in its total, and no stage twice', async () => {
    const { total, ...stages } = (await succeed(`spectrum ${mesh} -k 9 --json`)).json[0].timings;
    expect(stages.read).toBeGreaterThan(0);
    expect(Object.values(stages).reduce((sum, time) => sum + time)).toBeLessThanOrEqual(total);
  });
});

describe('detect', () => {
  it.each([
    ['', {}],
    [
      ' --preset paper --weight heat --time 3 -k 40 --max-score 50',
      { preset: 'paper', weight: 'heat', time: 3, k: 40, maxScore: 50 },
    ],
    [
      ' --weight sihk --frequency 2 --grow-from minima --scale 0.05 -k 30 --max-regions 2 --precision f64',
      {
        weight: 'sihk',
        frequency: 2,
        growFrom: 'minima',
        scale: 0.05,
        k: 30,
        maxRegions: 2,
        precision: 'f64',
      },
    ],
    [
      ' --mass voronoi --laplacian delaunay --max-vertices 400 --no-weld',
      { mass: 'voronoi', laplacian: 'delaunay', maxVertices: 400, weld: false },
    ],
  ])('gives what the library gives:%s', async (flags, options) => {
    const { stdout } = await succeed(`detect ${mesh} --json --backend cpu${flags}`);
    const expected = detectionJson(await detect(figure(), { ...options, ...CPU }), { file: mesh });
    const [ours, theirs] = [stdout, expected].map((text) =>
      JSON.parse(withoutTimes(text).replace(',,', ',')),
    );
    expect(ours).toEqual(theirs);
  });

  it('writes every export, and prints a line per region', async () => {
    const { stdout } = await succeed(
      `detect ${mesh} --out all --format labels,csv,ply,glb --format vtk,npz,mat --region-meshes obj`,
    );
    const stored = parseDetection(readFileSync(join(cwd, 'all/pose0.regions.json'), 'utf8'));
    const suffixes = ['labels.csv'];
    suffixes.push(...['json', 'csv', 'ply', 'glb', 'vtk', 'npz', 'mat'].map((end) => `regions.${end}`));
    suffixes.push(...stored.regions.map((_, index) => `region-${index}.obj`));
    expect(readdirSync(join(cwd, 'all'))).toEqual(suffixes.map((suffix) => `pose0.${suffix}`).sort());
    expect(stored.regions.length).toBeGreaterThan(1);
    expect(linesOf(stdout)).toHaveLength(3 + stored.regions.length);
  });

  it('takes no regions for a success', async () => {
    expect((await succeed(`detect ${mesh} --max-score 1e-30`)).stdout).toContain('No stable regions');
  });

  it("takes the user's own weights from a file per mesh", async () => {
    const shape = await analyze(figure(), CPU);
    const [{ vertices }, { edges }] = [
      await shape.weights({ weight: 'heat' }),
      await shape.weights({ weight: 'diffusion' }),
    ];
    const edgeLines = Array.from(edges, (value, edge) => [
      shape.edges[2 * edge + 1],
      shape.edges[2 * edge],
      value,
    ]);
    const folder = folderWith({
      'a.off': figureFile(),
      'b.off': figureFile(),
      'a.txt': `\uFEFF# heat\n${vertices.join('\r\n')}`,
      'b.txt': `from,to,value\n${edgeLines.reverse().join('\n')}\n`,
    });
    const { json } = await succeed('detect a.off b.off --weight-file {name}.txt --json', folder);
    const expected = [
      await shape.detect({ weight: { vertices } }),
      await shape.detect({ weight: { edges } }),
    ];
    shape.dispose();
    expect(json.map(verticesOf)).toEqual(expected.map(verticesOf));
    expect(json.every(({ regions }) => regions.length > 0)).toBe(true);
  });
});

describeShared('on a real mesh', () => {
  it('finds limbs, with the reference eigenvalues', async () => {
    const file = sharedPath(
      'data/open',
      readdirSync(sharedPath('data/open')).find((name) => name.startsWith('human_man')),
    );
    const reference = JSON.parse(readFileSync(sharedPath('reference/human_man.json'), 'utf8'));
    const [{ eigenvalues }] = (await run(['spectrum', file, '-k', '24', '--json'])).json;
    for (let i = 1; i < 24; i++)
      expect(Math.abs(eigenvalues[i] / reference.eigenvalues[i] - 1)).toBeLessThan(1e-5);
    expect((await run(['detect', file, '--json'])).json[0].regions.length).toBeGreaterThanOrEqual(5);
  });
});

it('sweep agrees with detect at each step', async () => {
  const [{ steps }] = (await succeed(`sweep ${mesh} --scales 0.2,0.05 -k 40 --json`)).json;
  expect(steps.map(({ scale }) => scale)).toEqual([0.05, 0.2]);
  expect(verticesOf(steps[1])).toEqual(verticesOf(await detect(figure(), { scale: 0.2, k: 40, ...CPU })));
  expect((await succeed(`sweep ${mesh} --times 3,6,12`)).stdout).toMatch(/ 3 +███$/m);
});

describe('collections', () => {
  const overlap = (a, b) => a.filter((vertex) => b.includes(vertex)).length / new Set([...a, ...b]).size;
  const storedRegions = (path) => verticesOf(JSON.parse(readFileSync(join(cwd, path), 'utf8')));

  it('match pairs each limb with itself in another pose', async () => {
    const [{ matches }] = (await succeed('match in/pose1.off in/pose2.off --json --out pair')).json;
    const [first, second] = [1, 2].map((pose) => storedRegions(`pair/pose${pose}.description.json`));
    expect(matches.length).toBeGreaterThan(1);
    for (const { region, match } of matches)
      expect(overlap(first[region], second[match])).toBeGreaterThan(0.7);
  });

  it('match labels every region by a template, in one CSV', async () => {
    await succeed('match in --template in/pose1.off --out labelled');
    const [header, ...rows] = linesOf(readFileSync(join(cwd, 'labelled/matches.csv'), 'utf8')).map((line) =>
      line.split(','),
    );
    expect(header).toEqual([
      'file',
      'region',
      'share',
      'match',
      'distance',
      'ambiguous',
      'alternatives',
      'formatVersion',
      'confidence',
      'doubtful',
    ]);
    const expected = [0, 1, 2].flatMap((pose) =>
      storedRegions(`labelled/pose${pose}.description.json`).map((_, region) => [
        `in/pose${pose}.off`,
        String(region),
      ]),
    );
    expect(rows.map((row) => row.slice(0, 2))).toEqual(expected);
    for (const row of rows.filter(([file]) => file === 'in/pose1.off'))
      expect([row[3], row[4]]).toEqual([row[1], '0']);
  });

  it("search describes a query by the index's options, and refuses others", async () => {
    await succeed('index in --hks-times 20,200 -k 40 --scale 0.05 --out index');
    writeFileSync(join(cwd, 'copy.obj'), figureFile(1, 'obj'));
    const regions = storedRegions('index/pose1.description.json');
    const region = regions.length - 1;
    const byVertex = await succeed(
      `search copy.obj --index index --vertex ${regions[region][0]} --count 2 --json`,
    );
    expect(byVertex.json[0].queries).toEqual([
      { region, hits: [{ name: 'in/pose1.off', region, distance: 0 }, expect.anything()] },
    ]);
    const byName = await succeed(
      `search in/pose1.off --index index/index.json --region ${region} --count 1 --exclude in/pose1.off --json`,
    );
    expect(byName.json[0].queries[0].hits).toEqual([byVertex.json[0].queries[0].hits[1]]);
    const refused = await run('search copy.obj --index index --scale 0.2'.split(' '), { cwd });
    expect([refused.status, refused.stderr]).toEqual([2, expect.stringContaining('scale differs')]);
  });

  it('search finds a masked shape of the index, by its mask or without its file', async () => {
    const shape = figure(0);
    const xs = shape.positions.filter((_, at) => at % 3 === 0);
    const folder = folderWith({
      'a.off': writeMesh(shape, 'off'),
      'a.txt': Array.from(xs, (x) => Number(x < 1.5)).join('\n'),
    });
    await succeed('index a.off --mask {name}.txt --out index', folder);
    const search = (flags) =>
      succeed(`search a.off --index index --region 0 --count 1 --json${flags}`, folder);
    const itself = {
      stderr: '',
      json: [{ queries: [{ hits: [{ name: 'a.off', region: 0, distance: expect.closeTo(0, 5) }] }] }],
    };
    expect(await search(' --mask {name}.txt')).toMatchObject(itself);
    expect((await search(' --threads 1')).stderr).toMatch(/not those in the index/);
    rmSync(join(folder, 'a.off'));
    expect(await search('')).toMatchObject(itself);
  });

  it('a vocabulary is reproducible, and describes regions by its words', async () => {
    const train = async (out, threads) => {
      await succeed(`vocabulary in --words 5 --energies 8 -k 30 --threads ${threads} --out ${out}`);
      return readFileSync(join(cwd, out, 'vocabulary.json'), 'utf8');
    };
    expect(await train('words', 1)).toBe(await train('again', 2));
    const { json } = await succeed(
      `describe ${mesh} -k 30 --vocabulary words/vocabulary.json --json --out bags --format vtk`,
    );
    expect(json[0].regions[0].descriptor).toHaveLength(5);
    expect(readFileSync(join(cwd, 'bags/pose0.regions.vtk'), 'utf8')).toContain('SCALARS wks_7');
    const refused = await run('describe in -k 20 --vocabulary words/vocabulary.json'.split(' '), { cwd });
    expect([refused.status, refused.stderr]).toEqual([2, expect.stringMatching(/^error: k differs.*\n$/)]);
  });
});

it('samples writes the mesh that sample:NAME stands for', async () => {
  await succeed('samples animal-1 --out poses --format off');
  const written = await readMesh(readFileSync(join(cwd, 'poses/animal-1.off')));
  expect(written).toMatchObject(sampleMesh('animal-1'));
  const { json } = await succeed('info poses sample:animal-1 --json');
  expect(json[0].area).toBe(json[1].area);
});

it('draws a progress bar on a terminal, and erases it', async () => {
  const folder = folderWith(poses(40));
  const wrapper = ['sh', '-c', 'script -qec "$*" /dev/null', 'sh'];
  const { stdout } = await run(['describe', 'in', '--threads', '1'], {
    cwd: folder,
    wrapper,
    env: { TERM: 'xterm' },
  });
  expect(stdout).toMatch(/█+░+ \d+ of 40, [\d.]+ per second, .* left/);
  const shown = stdout.split('\r\n').map((line) => line.split('\r\x1b[K').at(-1));
  expect(shown.join()).not.toMatch(/[█░]/);
  expect(shown.filter((line) => line.startsWith('in/pose'))).toHaveLength(40);
});

describe('a descriptor’s own setting', () => {
  const cwd = folderWith(poses(2));
  const command = (line) => run(line.split(' '), { cwd });

  it('asks for that descriptor', async () => {
    const { json } = await command('evaluate in --energies 4 --words none -k 20 --json');
    expect(json[0].weights[0].descriptors.map(({ descriptor }) => descriptor)).toEqual(['wks']);
  });

  it.each(['--descriptor wks --hks-times 1', '--energies 4 --frequencies 1'])(
    'is refused beside another: %s',
    async (flags) => {
      expect(await command(`describe in ${flags}`)).toMatchObject({
        status: 2,
        stderr: expect.stringContaining('keep one descriptor'),
      });
    },
  );

  it('comes with a vocabulary, as does the spectrum', async () => {
    await command('vocabulary in --energies 4 -k 20 --mass voronoi --out words');
    const { json } = await command('describe in/pose0.off --vocabulary words/vocabulary.json --json');
    expect(json[0].options).toMatchObject({ descriptor: 'wks', k: 20, mass: 'voronoi' });
  });
});

it('compares the sound meshes beside a bad one', async () => {
  const cwd = folderWith(poses(2, (pose) => pose === 0));
  const { status, stderr, json } = await run(
    'compare in -k 8 --runs 1 --contenders cpu-f32 --batch-seconds 0 --json'.split(' '),
    { cwd },
  );
  expect([status, json.map(({ file }) => file)]).toEqual([1, ['in/pose1.off']]);
  expect(stderr).toContain('error: in/pose0.off');
});
