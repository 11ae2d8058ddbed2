import { readdirSync } from 'node:fs';
import { expect, it } from 'vitest';
import { folderWith, run } from './support/command.js';
import { BROKEN_FILE, figureFile } from './support/meshes.js';

const FILES = {
  'good.off': figureFile(),
  'empty.off': '',
  'cut.off': BROKEN_FILE,
  'index.off': 'OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 7\n',
  'nan.obj': 'v 0 0 nan\nv 1 0 0\nv 0 1 0\nf 1 2 3\n',
  'flat.obj': 'v 0 0 0\nv 0 0 0\nv 0 0 0\nf 1 2 3\n',
  'alone.vert': '0 0 0\n1 0 0\n0 1 0\n',
  'short.txt': '1\n2\n',
  'ragged.txt': '0 1 0.5\n1 2\n',
  'few-edges.txt': '0 1 0.5\n',
};
const cwd = folderWith(FILES);

it.each([
  [1, 'detect gone.off', /^gone.off: no such file/],
  [1, 'detect empty.off --json', /^empty.off: .*empty/],
  [1, 'spectrum cut.off -k 3', /^cut.off: .*cut off/],
  [1, 'info index.off', /^index.off: .*7 is out of range/],
  [1, 'detect nan.obj', /^nan.obj: .*nan/i],
  [1, 'detect flat.obj', /^flat.obj: .*area/],
  [1, 'info alone.vert', /^alone.vert: .*alone.tri/],
  [1, 'detect human-0', /write sample:human-0/],
  [1, 'detect sample:cat', /^sample:cat: .*human-0/],
  [1, 'detect good.off --out good.off/results', /a file stands where a folder is needed/],
  [1, 'detect good.off --weight-file short.txt', /^good.off: .*642/],
  [1, 'detect good.off --weight-file ragged.txt', /ragged.txt: line 2 should hold three numbers/],
  [1, 'detect good.off --weight-file few-edges.txt', /few-edges.txt has no line for the edge/],
  [1, 'detect --list gone.txt', /^gone.txt: no such file/],
  [1, 'describe good.off --vocabulary short.txt', /^short.txt: .*not a vocabulary/],
  [1, 'match good.off --template cut.off', /^cut.off: /],
  [1, 'search good.off --index .', /^index.json: no such file/],
  [1, 'merge .', /no shard has finished/],
  [1, 'view gone.off --no-open', /^gone.off: no such file/],
  [2, 'detect', /no mesh was named/],
  [2, 'detekt good.off', /unknown command.*Did you mean detect/],
  [2, 'detect good.off --scael 1', /unknown option.*--scale/],
  [2, 'detect good.off --scale', /argument missing/],
  [2, 'detect good.off --scale 0,1', /a number above 0/],
  [2, 'detect good.off --scale 1 --time 1', /cannot be used with/],
  [2, 'detect good.off --weight warm', /Allowed choices are heat/],
  [2, 'detect good.off -k 1', /at least 2/],
  [2, 'spectrum good.off -k 2.5', /a whole number/],
  [2, 'detect good.off --backend gpu --precision f64', /f64/],
  [2, 'detect good.off --format glb', /--out/],
  [2, 'detect good.off --resume', /--out/],
  [2, 'detect good.off --shard 0/4', /from 1 to n/],
  [2, 'match good.off', /two meshes/],
  [2, 'index good.off', /--out/],
])('exits with %i and one line: %s', async (expected, line, cause) => {
  const { status, stdout, stderr } = await run(line.split(' '), { cwd });
  expect(stderr).toMatch(/^error: [^\n]+\n$/);
  expect(stderr.slice('error: '.length)).toMatch(cause);
  expect([status, stdout]).toEqual([expected, '']);
  expect(readdirSync(cwd)).toHaveLength(Object.keys(FILES).length);
});

it('never falls back from a GPU that was asked for', async () => {
  const env = { VK_ICD_FILENAMES: `${cwd}/no-driver.json` };
  const { status, stdout, stderr } = await run(['detect', 'good.off', '--backend', 'gpu'], { cwd, env });
  expect([status, stdout, stderr]).toEqual([
    1,
    '',
    expect.stringMatching(/^error: WebGPU is not available.*\n$/m),
  ]);
});

it('says so when standard output cannot be written', async () => {
  const wrapper = ['sh', '-c', 'exec "$@" > /dev/full', 'sh'];
  const { status, stderr } = await run(['info', 'good.off'], { cwd, wrapper });
  expect([status, stderr]).toEqual([1, expect.stringMatching(/^error: [^\n]*no space left[^\n]*\n$/)]);
});
