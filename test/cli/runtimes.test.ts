import { expect, it } from 'vitest';
import { run } from './support/command.js';

it.each(['auto', 'cpu', 'gpu'])('prints the regions of a mesh on the back end %s', async (backend) => {
  const { status, json, stderr } = await run(['detect', 'sample:human-0', '--json', '--backend', backend]);
  expect(status).toBe(0);
  expect(json[0].regions.length).toBeGreaterThanOrEqual(4);
  // Having no GPU is nothing that the user could act upon.
  expect(stderr).not.toMatch(/has no GPU/);
});

it('fails, and says so, if the event loop empties before the work is done', async () => {
  const stall = 'WebAssembly.compile = WebAssembly.instantiate = () => new Promise(() => {})';
  const nodeFlags = ['--import', `data:text/javascript,${stall}`];
  const { status, stdout, stderr } = await run(['detect', 'sample:human-0', '--backend', 'cpu'], {
    nodeFlags,
  });
  expect({ status, stdout }).toEqual({ status: 1, stdout: '' });
  expect(stderr).toMatch(/^error: the run ended before its work was done/);
});
