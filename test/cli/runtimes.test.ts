// Short, because CI runs it on every supported version of Node.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { folderWith, run } from './support/command.js';
import { poses } from './support/meshes.js';

it.each(['auto', 'cpu', 'gpu'])('prints the regions of a mesh on the back end %s', async (backend) => {
  const cwd = folderWith(poses(1));
  const { status, json, stderr } = await run(['detect', 'in/pose0.off', '--json', '--backend', backend], {
    cwd,
  });
  expect(status).toBe(0);
  expect(json[0].regions.length).toBeGreaterThanOrEqual(2);
  // Having no GPU is nothing that the user could act upon.
  expect(stderr).not.toMatch(/has no GPU/);
});

it('writes the results of a batch from its threads', async () => {
  const cwd = folderWith(poses(3));
  const { status } = await run(['detect', 'in', '--threads', '2', '--out', 'out'], { cwd });
  expect(status).toBe(0);
  expect(readdirSync(join(cwd, 'out')).filter((name) => name.endsWith('.ply'))).toHaveLength(3);
});

it('fails, and says so, if the event loop empties before the work is done', async () => {
  // Each stage waits for the event loop, so that Ctrl-C can get in.
  const stall = 'globalThis.setImmediate = () => {}';
  const nodeFlags = ['--import', `data:text/javascript,${stall}`];
  const { status, stdout, stderr } = await run(['detect', 'sample:human-0', '--backend', 'cpu'], {
    nodeFlags,
  });
  expect({ status, stdout }).toEqual({ status: 1, stdout: '' });
  expect(stderr).toMatch(/^error: the run ended before its work was done/);
});
