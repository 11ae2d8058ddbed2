import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { bundleScript } from '../../.config/bundle-script.js';
import { analyze, createBackend, detect } from '../../src/index.js';
import { commandScript } from '../cli/support/command.js';
import { torus } from '../support/shapes.js';

const memoryOf = ({ runtime }) => runtime.withScratch((arena) => arena.array(Uint32Array, 1).buffer);

it('gives the memory of a back end that was disposed of to the next, unless a shape still lives in it', async () => {
  const first = await createBackend({ backend: 'cpu', threads: 2 });
  await detect(torus(30, 20), { backend: first });
  const memory = memoryOf(first);
  first.dispose();
  const second = await createBackend({ backend: 'cpu', threads: 2 });
  expect(memoryOf(second)).toBe(memory);
  await expect(detect(torus(30, 20), { backend: first })).rejects.toMatchObject({ code: 'disposed' });

  await analyze(torus(30, 20), { backend: second });
  second.dispose();
  const third = await createBackend({ backend: 'cpu', threads: 2 });
  expect(memoryOf(third)).not.toBe(memory);
  third.dispose();
});

describe('a script of plain calls', () => {
  const script = bundleScript(join(import.meta.dirname, 'plain-calls.ts'), 'plain-calls');
  const under = (kilobytes, ...words) =>
    spawnSync('bash', ['-c', `ulimit -v ${kilobytes}; exec "$@"`, 'bash', process.execPath, ...words], {
      encoding: 'utf8',
    });

  it('stays under 200 MB, and ends by itself', async () => {
    const calls = process.env.MESH_MSER_FULL ? '2000' : '300';
    const { status, stdout } = spawnSync(process.execPath, [await script, calls], { encoding: 'utf8' });
    expect(status).toBe(0);
    expect(JSON.parse(stdout).peakBytes).toBeLessThan(200e6);
  });

  describe.runIf(process.platform === 'linux')('under ulimit -v', () => {
    it('runs, or names a remedy that works', async () => {
      const { code, message, peakBytes } = JSON.parse(under(4e6, await script, '1').stdout);
      if (peakBytes) return;
      expect(code).toBe('out-of-memory');
      const [flag] = /--[\w-]+/.exec(message);
      expect(JSON.parse(under(4e6, flag, await script, '1').stdout)).toHaveProperty('peakBytes');
    });

    it.each([[3e6], [8e6, '--threads', '3']])('the command runs in %d kB', async (kilobytes, ...flags) => {
      const words = ['detect', 'sample:human-0', 'sample:human-1', '--json', ...flags];
      const { status, stdout } = under(kilobytes, await commandScript(), ...words);
      expect(status).toBe(0);
      expect(
        stdout
          .trim()
          .split('\n')
          .map((line) => JSON.parse(line).regions.length > 5),
      ).toEqual([true, true]);
    });
  });
});
