// Real meshes and reference values are not part of the repository: they are read from a folder beside it.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'vitest';

const folder = process.env.MESH_MSER_SHARED ?? join(import.meta.dirname, '../../../shared');

/** True under `npm run test:full`, which adds the slow cases. */
export const FULL = process.env.MESH_MSER_FULL === '1';

export const sharedPath = (...parts) => join(folder, ...parts);

/** A suite that needs something of the machine. If `lack` names what is missing, it is skipped aloud, or fails under `.ci/run`. */
export function describeUnless(lack, name, suite) {
  if (!lack) return describe(name, suite);
  const message = `${name}: ${lack}`;
  if (process.env.MESH_MSER_REQUIRE_ALL === '1') {
    return it(name, () => {
      throw new Error(message);
    });
  }
  process.stderr.write(`SKIPPED ${message}\n`);
  return describe(name, () => it.skip(lack));
}

export const describeShared = (name, suite) =>
  describeUnless(!existsSync(sharedPath('data')) && `the test meshes are not in ${folder}`, name, suite);
