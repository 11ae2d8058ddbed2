import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { MeshMserError, readText, readValues } from '../../src/index.js';
import { readValuesFile } from '../../src/node/index.js';
import { describeShared, sharedPath } from '../support/shared.js';

const read = (content, options?) => readValues(Buffer.from(content), options);
const columnsOf = async (content) => (await read(content)).columns.map((column) => [...column]);

function curv(values) {
  const bytes = Buffer.alloc(15 + 4 * values.length, 0xff);
  [values.length, 2 * values.length - 4, 1].forEach((count, at) => bytes.writeInt32BE(count, 3 + 4 * at));
  values.forEach((value, at) => bytes.writeFloatBE(value, 15 + 4 * at));
  return bytes;
}

const dataArray = (intent, type, sizes, encoding, data) =>
  `<DataArray Intent="NIFTI_INTENT_${intent}" DataType="NIFTI_TYPE_${type}" ${sizes} Encoding="${encoding}" Endian="LittleEndian"><Data>${data}</Data></DataArray>`;
const gifti = (...content) => `<?xml version="1.0"?>\n<GIFTI Version="1.0">${content.join('\n')}</GIFTI>`;
const LABELS = gifti(
  '<LabelTable><Label Key="0" Red="1"><![CDATA[medial <wall>]]></Label><Label Index="7">A &amp; B</Label></LabelTable>',
  dataArray(
    'LABEL',
    'INT32',
    'Dim0="3"',
    'Base64Binary',
    Buffer.from(Int32Array.of(7, 0, 7).buffer).toString('base64'),
  ),
);

describe('text', () => {
  const VALUES = [0.5, -1.25, 3, 0.001];
  const PLAIN = '0.5\n-1.25\n3\n1e-3\n';

  it.each([
    ['UTF-16', Buffer.from(`\ufeff${PLAIN}`, 'utf16le')],
    ['UTF-16, big-endian and unmarked', Buffer.from(PLAIN, 'utf16le').swap16()],
    ['gzip', gzipSync(PLAIN)],
    ['a title in Latin-1, and Ctrl-Z', Buffer.from(`Größe 2024\n\nvalue\n${PLAIN}\x1a`, 'latin1')],
    ['decimal commas', '0,5\n-1,25\n3\n1,0E-03'],
    ['typography, Fortran and comments', '\u00a00.5 # first\n\u22121.25\n+3.\n1.0D-03'],
    ['a column of remarks', 'a,0.5\nb,-1.25\nc,3\nd,0.001'],
    ['one row', '0.5, -1.25, 3, 0.001'],
    ["pandas' index", ',0\n0,0.5\n1,-1.25\n2,3\n3,0.001'],
    ["R's index", '"","x"\n"1",0.5\n"2",-1.25\n"3",3\n"4",0.001'],
  ])('may have %s', async (_, content) => expect(await columnsOf(content)).toEqual([VALUES]));

  it('gives the same table in every dialect', async () => {
    const row = fc.tuple(
      fc.integer({ min: 2, max: 999 }),
      fc.nat(99),
      fc.integer().map((n) => (2 * n + 1) / 4),
    );
    const dialect = fc.record({
      separator: fc.constantFrom(' ', '  ', '\t', ';', '; ', ',', ', '),
      decimal: fc.constantFrom('.', ','),
      quote: fc.constantFrom('', '"', "'"),
      end: fc.constantFrom('\n', '\r\n', '\r', ' \n\n', ';;\n', ',\r\n'),
      heading: fc.constantFrom([], [['from', 'to', 'value']]),
      isForVertices: fc.boolean(),
    });
    const property = fc.asyncProperty(fc.array(row, { minLength: 1 }), dialect, async (edges, style) => {
      const { separator, decimal, quote, end, heading, isForVertices } = style;
      fc.pre(!(separator === ',' && decimal === ',' && quote === ''));
      const cut = (rows) => rows.map((cells) => cells.slice(isForVertices ? 2 : 0));
      const cell = (value) => quote + String(value).replace('.', decimal) + quote;
      const text = cut([...heading, ...edges])
        .map((cells) => cells.map(cell).join(separator) + end)
        .join('');
      const rows = cut(edges);
      expect(await columnsOf(text), text).toEqual(
        rows[0].map((_, column) => rows.map((cells) => cells[column])),
      );
    });
    await fc.assert(property, { seed: 1, numRuns: 400 });
  });

  it('may spell values out', async () => {
    expect(await columnsOf('nan\n-inf\nInfinity\nTrue\nFALSE\nNA')).toEqual([
      [NaN, -Infinity, Infinity, 1, 0, NaN],
    ]);
  });

  it('takes a comma between whole numbers for a separator where the file shows it', async () => {
    expect(await columnsOf('0,1\n1,1\n2,0\n3,1')).toEqual([[1, 1, 0, 1]]);
    expect(await read('vertex,id\n12,3\n40,5')).toMatchObject({ names: ['vertex', 'id'], notes: [] });
    expect((await read('12,3\n40,5')).notes).toEqual([expect.stringMatching(/decimal points/)]);
  });

  it.each([
    ['', /no numbers/],
    ['value\n', /no numbers/],
    ['1\n2\nthree\n', /line 3: "three" is not a number/],
    ['0 1 2\n\n1 2\n', /line 3 should hold three numbers/],
    ['999\n1,234\n', /line 2: .*may group thousands/],
    ['0.5\n"1,25"\n', /line 2: .*may group thousands/],
    ['0.5\n1,234.5\n', /line 2 should hold one number/],
    ['\x01\0\0\0\x02\0', /not text/],
  ])('is refused if it is %j', (text, message) =>
    expect(read(text, { name: 'w.txt' })).rejects.toThrow(message),
  );

  it.each([
    'head\nleft arm\nhead\nfinger 2',
    'Label\nhead\n"left arm"\nhead\nfinger 2',
    'vertex;part\n0;head\n1;left arm\n2;head\n3;finger 2',
    '1 head\n2 left arm\n3 head\n4 finger 2',
  ])('may name its labels: %j', async (text) => {
    const { columns, labelNames } = await read(text, { labels: true });
    expect(columns.map((column) => Array.from(column, (value) => labelNames.get(value)))).toEqual([
      ['head', 'left arm', 'head', 'finger 2'],
    ]);
  });

  it('keeps the letters of any encoding', async () => {
    for (const encoding of ['utf8', 'utf16le', 'latin1']) {
      const mark = encoding === 'latin1' ? '' : '\ufeff';
      expect(await readText(Buffer.from(`${mark}Bär.off`, encoding))).toBe('Bär.off');
    }
  });
});

describe('brain files', () => {
  it("give FreeSurfer's values", async () => {
    expect(await columnsOf(curv([2.5, 0, NaN]))).toEqual([[2.5, 0, NaN]]);
    await expect(read(curv([1, 2, 3]).subarray(0, -1))).rejects.toThrow(/cut off/);
  });

  it('give labels with their names', async () => {
    const { columns, labelNames } = await read(LABELS);
    expect([...columns[0]]).toEqual([7, 0, 7]);
    expect([...labelNames]).toEqual([
      [0, 'medial <wall>'],
      [7, 'A & B'],
    ]);
  });

  it('give each column of each array, and not the surface', async () => {
    const points = dataArray('POINTSET', 'FLOAT32', 'Dim0="2" Dim1="3"', 'ASCII', '0 0 0 1 1 1');
    const shape = dataArray('SHAPE', 'FLOAT32', 'Dim0="2"', 'ASCII', '0.5\nnan');
    const series = dataArray('NONE', 'INT32', 'Dim0="2" Dim1="2"', 'ASCII', '1 2\n3 4');
    expect(await columnsOf(gifti(points, shape, series))).toEqual([
      [0.5, NaN],
      [1, 3],
      [2, 4],
    ]);
    await expect(read(gifti(points))).rejects.toThrow(/holds no values/);
    await expect(read(gifti(shape.replace('SHAPE', 'NODE_INDEX'), shape))).rejects.toThrow(/only some/);
  });
});

it('reads a damaged file, or refuses it in one line', async () => {
  const files = fc.constantFrom(
    ...[LABELS, curv([1, 2, 3]), 'a;b\n"1,5";2\n3;4\n'].map((file) => Buffer.from(file)),
  );
  const property = fc.asyncProperty(
    files,
    fc.nat(),
    fc.nat(255),
    fc.boolean(),
    async (file, place, byte, labels) => {
      const damaged = Buffer.from(file).fill(byte, place % file.length, (place % file.length) + 1);
      const outcome = await read(damaged, { labels }).catch((error) => error);
      if (outcome instanceof MeshMserError) expect(outcome.message).toMatch(/^.+$/);
      else expect(outcome.columns[0]).toBeInstanceOf(Float64Array);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 1000 });
});

describeShared("a cortex's thickness", () => {
  it('has a value for each vertex, which is 0 on the medial wall', async () => {
    const { columns } = await readValuesFile(sharedPath('data', 'brain', 'thick_right.gii.gz'));
    expect(columns.map(({ length }) => length)).toEqual([10242]);
    expect(columns[0].includes(0)).toBe(true);
    expect(Math.max(...columns[0])).toBeGreaterThan(4);
    expect(Math.max(...columns[0])).toBeLessThan(5);
  });
});
