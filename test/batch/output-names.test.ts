import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { outputNames, summaryCsv } from '../../src/batch/index.js';

describe('outputNames', () => {
  it.each([
    [
      ['scans/cat.off', 'dog.ply.gz', 'lh.pial'],
      ['cat', 'dog', 'lh'],
    ],
    [
      ['data/ann/surf/lh.pial', 'data/bob/surf/lh.pial'],
      ['ann_lh', 'bob_lh'],
    ],
    [
      ['hand.obj', 'hand.ply'],
      ['hand.obj', 'hand.ply'],
    ],
    [
      ['x.off', 'old/x.off'],
      ['x', 'old_x'],
    ],
    [
      ['cat.off', 'Cat.off'],
      ['cat.off-2', 'Cat.off'],
    ],
    [
      ['a/x.off', 'b/x.off', 'a_x.off'],
      ['a_x', 'b_x', 'a_x-2'],
    ],
    [
      ['C:\\scans\\nul.obj', '-rf.obj', '.hidden', 'a\nb\x1b.obj'],
      ['_nul', '_-rf', '_.hidden', 'a_b_'],
    ],
  ])('names %j', (paths, names) => expect(outputNames(paths)).toEqual(names));

  it('gives distinct, harmless names that do not depend on the order', () => {
    const piece = fc.constantFrom(
      'a',
      'A',
      'é',
      'e\u0301',
      '/',
      '.',
      '..',
      '_',
      '-2',
      '.off',
      '\n',
      '<',
      '語'.repeat(70),
    );
    const paths = fc.uniqueArray(
      fc.array(piece, { maxLength: 5 }).map((pieces) => pieces.join('')),
      { maxLength: 30 },
    );
    const property = fc.property(paths, (list) => {
      const names = outputNames(list);
      expect(new Set(names.map((name) => name.normalize().toLowerCase())).size).toBe(list.length);
      for (const name of names) {
        expect(name).toMatch(/^[^.\-/<\n][^/<\n]*$/);
        expect(Buffer.byteLength(name)).toBeLessThan(190);
      }
      expect(outputNames(list.toReversed()).toReversed()).toEqual(names);
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });
});

describe('summaryCsv', () => {
  it('has a line per input, and keeps a formula as text', () => {
    const csv = summaryCsv([
      { file: 'cat.off', name: 'cat', vertices: 7000, regions: 0, milliseconds: 31.6 },
      { file: '=1+1.obj', name: '=1+1', error: 'cut off, at line 3' },
    ]);
    expect(csv.trim().split(/\r?\n/)).toEqual([
      'file,name,status,vertices,regions,milliseconds,error,formatVersion',
      'cat.off,cat,done,7000,0,32,,1',
      `'=1+1.obj,'=1+1,failed,,,,"cut off, at line 3",1`,
    ]);
  });
});
