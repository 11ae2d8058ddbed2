import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { parseDetection, RegionIndex } from '../../src/index.js';

const FOLDER = join(import.meta.dirname, '../stored/v1/app-folder');

it('opens and searches the JSON that the app of version 0.1.0 stored', () => {
  const index = new RegionIndex();
  const stored = ['a_scan', 'b_scan', 'dog'].map((name) =>
    parseDetection(readFileSync(join(FOLDER, `results/${name}.regions.json`), 'utf8')),
  );
  for (const { file, description } of stored) index.add(file, description);
  expect(stored.map(({ labels, regions }) => [labels.length, regions.length])).toEqual([
    [219, 9],
    [218, 9],
    [219, 6],
  ]);
  const { file, request, description } = stored[2];
  const bytes = statSync(join(FOLDER, file)).size;
  expect(JSON.parse(request)).toEqual(['0.1.0', 'meshes/dog.off', bytes, 1.7e12, { formats: ['labels'] }]);
  expect(index.search(description, 0)[0]).toMatchObject({ name: file });
});
