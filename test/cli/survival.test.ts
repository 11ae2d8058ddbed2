import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { beforeAll, describe, expect, it } from 'vitest';
import { seededRandom } from '../../src/support/random.js';
import { FULL } from '../support/shared.js';
import { folderWith, linesOf, run, start } from './support/command.js';
import { contentsOf, poses, withoutTimes } from './support/meshes.js';

const preload = (name) => ['--import', new URL(`support/${name}`, import.meta.url).href];
const required = (name) => ['--require', join(import.meta.dirname, 'support', name)];
const errorsOf = ({ stderr }) => linesOf(stderr).filter((line) => line.startsWith('error'));

describe('a batch', () => {
  const MESHES = FULL ? 200 : 60;
  const detect = (out) => [
    'detect',
    'in',
    '--json',
    '--backend',
    'cpu',
    '--threads',
    '2',
    '--format',
    'ply,labels',
    '--out',
    out,
  ];
  let cwd, whole, wholeFiles;

  beforeAll(async () => {
    cwd = folderWith(poses(MESHES, (pose) => pose % 17 === 16));
    whole = await run(detect('whole'), { cwd });
    wholeFiles = contentsOf(join(cwd, 'whole'));
  });

  /** Returns how many meshes are done. */
  function expectOnlyWholeFiles(out, { killed = false } = {}) {
    const files = Object.entries(contentsOf(join(cwd, out))).filter(
      ([name]) => !(killed && name.endsWith('.partial')),
    );
    for (const [name, content] of files) expect(content === wholeFiles[name], name).toBe(true);
    return files.filter(([name]) => name.endsWith('.json')).length;
  }

  async function expectToResume(out) {
    const resumed = await run([...detect(out), '--resume'], { cwd });
    expect(withoutTimes(resumed.stdout) === withoutTimes(whole.stdout)).toBe(true);
    expect(readdirSync(join(cwd, out))).toEqual(Object.keys(wholeFiles));
    expectOnlyWholeFiles(out);
  }

  /** Signals the command once it has printed more than `lines` lines, and `delay` milliseconds later. */
  async function interrupt(args, signal, lines, delay = 0) {
    const { child, ended } = await start(args, { cwd });
    let seen = 0;
    const enough = new Promise((resolve) =>
      child.stdout.on('data', (text) => (seen += text.split('\n').length - 1) > lines && resolve()),
    );
    await Promise.race([enough, ended]);
    await sleep(delay);
    child.kill(signal);
    return ended;
  }

  it('that is killed at random moments and resumed equals the uninterrupted one', async () => {
    const random = seededRandom(7);
    let done = 0;
    let kills = 0;
    for (let round = 0; round < (FULL ? 25 : 5); round++) {
      const { signal } = await interrupt([...detect('killed'), '--resume'], 'SIGKILL', done, 20 * random());
      if (signal === 'SIGKILL') kills++;
      const now = expectOnlyWholeFiles('killed', { killed: true });
      expect(now).toBeGreaterThanOrEqual(done);
      done = now;
    }
    expect(kills).toBeGreaterThan(1);
    // As a kill between writing and renaming leaves it.
    writeFileSync(join(cwd, 'killed/.pose3.regions.ply.k3x9.partial'), 'ply');
    await expectToResume('killed');
  });

  it.each([
    ['SIGINT', 130],
    ['SIGTERM', 143],
  ])('stops cleanly at %s', async (signal, status) => {
    const stopped = await interrupt(detect(signal), signal, 0);
    expect(stopped.status).toBe(status);
    expect(stopped.stderr).not.toMatch(/abort|\n\s+at /i);
    expect(expectOnlyWholeFiles(signal)).toBeLessThan(whole.json.length);
  });

  it('stops quietly when its reader goes away', async () => {
    const { child, ended } = await start(detect('piped'), { cwd });
    await once(child.stdout, 'data');
    child.stdout.destroy();
    const result = await ended;
    expect([result.status, errorsOf(result)]).toEqual([0, []]);
    expect(expectOnlyWholeFiles('piped')).toBeLessThan(whole.json.length);
  });

  it('stops at a full disk, and keeps what it finished', async () => {
    const full = await run(detect('full'), {
      cwd,
      nodeFlags: required('full-disk.cjs'),
      env: { FILES_THAT_FIT: '7' },
    });
    expect([full.status, errorsOf(full)]).toEqual([1, [expect.stringContaining('the disk is full')]]);
    expect(expectOnlyWholeFiles('full')).toBeGreaterThanOrEqual(Math.max(2, full.json.length));
    await expectToResume('full');
  });

  it('keeps an earlier result when the system cuts a write short', async () => {
    const args = ['detect', 'in/pose0.off', '--out', 'limited'];
    await run(args, { cwd });
    const before = contentsOf(join(cwd, 'limited'));
    const limited = await run([...args, '--scale', '0.2'], {
      cwd,
      wrapper: ['sh', '-c', 'ulimit -f 8 && exec "$@"', 'sh'],
    });
    expect([limited.status, errorsOf(limited)]).toEqual([1, [expect.stringContaining('cannot write')]]);
    expect(contentsOf(join(cwd, 'limited'))).toEqual(before);
  });
});

it('solves again for a damaged cache entry, and does without a cache that it cannot write', async () => {
  const cwd = folderWith(poses(3));
  const detect = (cache) => run(['detect', 'in', '--json', '--threads', '1', '--cache', cache], { cwd });
  const solved = ({ json }) => json.filter(({ timings }) => 'eigensolve' in timings).length;
  const first = await detect('cache');
  const [cutOff, flipped] = readdirSync(join(cwd, 'cache')).map((name) => join(cwd, 'cache', name));
  truncateSync(cutOff, 1000);
  writeFileSync(
    flipped,
    readFileSync(flipped).map((byte, at) => (at === 5000 ? byte ^ 1 : byte)),
  );

  const [mended, reused] = [await detect('cache'), await detect('cache')];
  expect([first, mended, reused].map(solved)).toEqual([3, 2, 0]);
  for (const { stdout } of [mended, reused]) expect(withoutTimes(stdout)).toBe(withoutTimes(first.stdout));

  const blocked = await detect('in/pose0.off');
  expect([blocked.status, blocked.stderr]).toEqual([0, expect.stringContaining('cache could not be used')]);
});

describe('a lost device', () => {
  const detect = (cwd, meshes, env) =>
    run(['detect', meshes, '--backend', 'gpu', '--json', '--out', 'out'], {
      cwd,
      env,
      nodeFlags: preload('lose-device.js'),
    });

  it('is replaced, and no mesh is lost', async () => {
    const cwd = folderWith(poses(4));
    const result = await detect(cwd, 'in', { LOST_DEVICES: '1', LOST_AT_SUBMIT: '8' });
    expect([result.status, result.stderr]).toEqual([0, expect.stringContaining('(device destroyed)')]);
    const onCpu = await run(['detect', 'in', '--backend', 'cpu', '--json'], { cwd });
    const counts = ({ json }) => json.map(({ regions }) => regions.length);
    expect(counts(result)).toEqual(counts(onCpu));
    expect(result.json.map(({ backend }) => backend)).toEqual(['gpu', 'gpu', 'gpu', 'gpu']);
    expect(readdirSync(join(cwd, 'out'))).toHaveLength(9);
  });

  it('gives one line when it keeps happening', async () => {
    const cwd = folderWith(poses(1));
    const result = await detect(cwd, 'in', { LOST_DEVICES: '99', LOST_AT_SUBMIT: '1' });
    expect([result.status, errorsOf(result)]).toEqual([1, [expect.stringMatching(/pose0.off: .*lost/)]]);
    expect(existsSync(join(cwd, 'out'))).toBe(false);
  });
});

it('holds no more memory after 200 files, some broken, than after twenty', async () => {
  const cwd = folderWith(poses(200, (pose) => pose % 10 === 9));
  const MEMORY_LOG = join(cwd, 'memory.log');
  const nodeFlags = ['--expose-gc', ...required('watch-memory.cjs')];
  const args = [
    'detect',
    'in',
    '-k',
    '100',
    '--precision',
    'f64',
    '--json',
    '--threads',
    '2',
    '--out',
    'out',
  ];
  const result = await run(args, { cwd, nodeFlags, env: { MEMORY_LOG } });
  expect([result.json.length, errorsOf(result).length]).toEqual([180, 20]);

  const samples = linesOf(readFileSync(MEMORY_LOG, 'utf8')).map((line) => JSON.parse(line));
  const threads = new Set(samples.map(({ threadId }) => threadId));
  expect(threads.size).toBe(3);
  for (const thread of threads) {
    const own = samples.filter(({ threadId }) => threadId === thread);
    const growth = (name) => own.at(-1)[name] - own[1][name];
    // Keeping each mesh would add 2 MB to a thread, and keeping each eigenbasis 80 MB to the process.
    expect(growth('held')).toBeLessThan(1e6);
    expect(growth('rss')).toBeLessThan(40e6);
  }
});
