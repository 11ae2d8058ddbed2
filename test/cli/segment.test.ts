import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { writeMesh } from '../../src/index.js';
import { build, OBJECTS } from '../segments/objects.js';
import { folderWith, run } from './support/command.js';

const shaft = build(OBJECTS.shaft, 28);
const table = build(OBJECTS.table, 40);
const filesOf = (path, { mesh, labels }) => ({
  [`${path}.off`]: writeMesh(mesh, 'off'),
  [`${path}.seg`]: `${labels.join('\n')}\n`,
});

describe('segment', () => {
  it('writes one solid per segment, resumes, and takes back those of an earlier count', async () => {
    const cwd = folderWith(filesOf('shaft', shaft));
    const segment = (...flags) =>
      run(['segment', 'shaft.off', '--solids', 'ply', '--out', 'out', '--json', ...flags], { cwd });
    const solids = () => readdirSync(join(cwd, 'out')).filter((name) => name.endsWith('.ply'));
    const { status, json } = await segment('--count', '4');
    expect(status).toBe(0);
    expect(solids()).toEqual([0, 1, 2, 3].map((index) => `shaft.segment-${index}.ply`));
    expect(readFileSync(join(cwd, 'out/shaft.segments.seg'), 'utf8')).toBe(
      `${json[0].faceLabels.join('\n')}\n`,
    );

    expect((await segment('--count', '4', '--resume')).json[0].timings).toEqual(json[0].timings);
    expect((await segment('--resume')).json[0].segments).toHaveLength(3);
    expect(solids()).toHaveLength(3);
  });
});

describe('evaluate', () => {
  it('scores a folder of labelled objects by class, and names one whose labels do not fit', async () => {
    const cwd = folderWith({
      ...filesOf('in/tools/1', shaft),
      ...filesOf('in/tools/2', { ...shaft, labels: shaft.labels.map(() => 0) }),
      ...filesOf('in/tables/3', table),
      ...filesOf('in/tables/4', { ...table, labels: [0, 1] }),
    });
    const { status, stderr, json } = await run(['evaluate', 'in', '--json', '--out', 'out'], { cwd });
    expect([status, stderr]).toEqual([1, expect.stringMatching(/4\.off: .* has 2 rows/)]);
    const [{ randError, partsFound, classes, objects }] = json;
    expect(classes.map(({ name, objects: count }) => [name, count])).toEqual([
      ['tables', 1],
      ['tools', 2],
    ]);
    const [three, one, two] = objects.map((object) => object.randError);
    expect(two).toBeGreaterThan(0.3);
    expect(randError).toBeCloseTo((three + (one + two) / 2) / 2, 12);
    expect(partsFound).toBe(1);
    expect(readdirSync(join(cwd, 'out'))).toEqual(['segment-evaluation.csv', 'segment-evaluation.json']);
  });

  it('refuses a flag that does not bear on segments', async () => {
    const { status, stderr } = await run(['evaluate', 'sample:human-0', '--segments', '--max-score', '1']);
    expect([status, stderr]).toEqual([2, expect.stringContaining('max-score does not bear on segments')]);
  });
});
