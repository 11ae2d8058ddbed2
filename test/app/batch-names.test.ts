import fc from 'fast-check';
import { expect, it } from 'vitest';
import { namesApart } from '../../src/app/batches/batch-inputs.js';
import { tellingNames } from '../../src/app/ui/format.js';

it('labels tiles with the folders in which namesakes differ', () => {
  const paths = ['study/ann/surf/lh.ply', 'study/bob/surf/lh.ply', 'study/ann/surf/rh.ply'];
  expect(tellingNames(paths)).toEqual(['ann/…/lh.ply', 'bob/…/lh.ply', 'rh.ply']);
});

it('never gives two paths one label', () => {
  const path = fc
    .array(fc.constantFrom('a', 'b', 'c'), { minLength: 1, maxLength: 5 })
    .map((parts) => parts.join('/'));
  const areApart = (paths) => new Set(tellingNames(paths)).size === paths.length;
  fc.assert(fc.property(fc.uniqueArray(path), areApart), { seed: 17 });
});

it('names the meshes of namesake folders apart, and alike in any order', async () => {
  const meshOf = (content, place) => ({
    path: `browser:${place}/lh.off`,
    plainName: 'surf/lh.off',
    origin: { path: `browser:${place}`, first: new File([content], 'lh.off') },
  });
  const contents = fc.array(fc.constantFrom('x', 'y', 'z'), { minLength: 2, maxLength: 5 });
  const property = fc.asyncProperty(contents, async (all) => {
    const names = await namesApart(all.map(meshOf));
    expect(new Set(names.values()).size).toBe(all.length);
    expect(await namesApart(all.map(meshOf).reverse())).toEqual(names);
  });
  await fc.assert(property, { seed: 17 });
});
