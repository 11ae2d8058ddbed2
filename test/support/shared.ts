// Real meshes and reference values are not part of the repository: they are read from a folder beside it.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'vitest';

const folder = process.env.MESH_MSER_SHARED ?? join(import.meta.dirname, '../../../shared');

/** True under `npm run test:full`, which adds the slow cases. */
export const FULL = import.meta.env.MODE === 'full' || process.env.MESH_MSER_FULL === '1';

export const sharedPath = (...parts) => join(folder, ...parts);

/** A suite that needs the outside data. Without it, the suite is skipped aloud, or fails under `.ci/run`. */
export function describeShared(name, suite) {
  if (existsSync(sharedPath('data'))) return describe(name, suite);
  const message = `${name}: the test meshes are not in ${folder}`;
  if (process.env.MESH_MSER_REQUIRE_SHARED === '1') {
    return it(name, () => {
      throw new Error(message);
    });
  }
  process.stderr.write(`SKIPPED ${message}\n`);
  return describe(name, () => it.skip('needs the test meshes'));
}
