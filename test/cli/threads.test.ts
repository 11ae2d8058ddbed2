import { expect, it } from 'vitest';
import { sampleMesh, writeMesh } from '../../src/index.js';
import { subdivide } from '../../src/mesh/subdivide.js';
import { folderWith, run } from './support/command.js';

// More threads than cores must often sleep, and the baseline compiler has got the code around that wrong.
it('gives the same bits on crowded threads that V8 has not optimised', async () => {
  const cwd = folderWith({ 'large.ply': writeMesh(subdivide(sampleMesh('human-0')), 'ply') });
  async function eigenvalues(threads, nodeFlags) {
    const words = ['spectrum', 'large.ply', '-k', '40', '--backend', 'cpu', '--threads', threads, '--json'];
    const { status, json } = await run(words, { cwd, nodeFlags });
    expect(status).toBe(0);
    return json[0].eigenvalues;
  }
  expect(await eigenvalues('6', ['--liftoff-only'])).toEqual(await eigenvalues('1', []));
});
