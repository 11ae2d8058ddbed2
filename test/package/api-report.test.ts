// What these reports hold is promised to users. After adding to it, update them with `npm test -- api-report --update`.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { PUBLIC_ENTRIES } from '../../.config/entries.js';
import { root } from './support.js';

it.each(Object.keys(PUBLIC_ENTRIES))('keeps the public types of %s', async (name) => {
  const report = readFileSync(join(root, `.cache/api/${name}.api.md`), 'utf8');
  await expect(report).toMatchFileSnapshot(`api/${name}.api.md`);
});
