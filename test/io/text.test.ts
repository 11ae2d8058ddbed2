import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { readPointRows } from '../../src/io/text/records.js';
import { TextScanner } from '../../src/io/text/scanner.js';
import { ALL_TEXT_FILES } from './container-writers.js';
import { expectModel, expectRefusal, expectShape, read } from './reading.js';
import { bytesOf, pack } from './writers.js';

const codes = (text) => Array.from(text, (character) => character.charCodeAt(0));
const spelled = (spell) => (text) =>
  text.replace(/(?<=\s)-?\d\.\d*5(?=\s)/g, (number) => spell(Number(number)));

const SAVINGS = {
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  'CR alone': (text) => text.replaceAll('\n', '\r'),
  'CR CR LF': (text) => text.replaceAll('\n', '\r\r\n'),
  'no last line end': (text) => text.trimEnd(),
  'blank lines': (text) => `\n${text.replaceAll('\n', '\n \n')}`,
  'spaces at both ends': (text) => text.replaceAll('\n', ' \t\n  '),
  tabs: (text) => text.replaceAll(' ', '\t'),
  'a byte-order mark': (text) => `\ufeff${text}`,
  'UTF-16': (text) => pack('Uint16', codes(`\ufeff${text}`)),
  'big-endian UTF-16': (text) => pack('Uint16', codes(`\ufeff${text}`), false),
  'UTF-16 with no mark': (text) => pack('Uint16', codes(text)),
  'UTF-32': (text) => pack('Uint32', codes(`\ufeff${text}`)),
};

const SPELLINGS = {
  'upper case': (text) => text.toUpperCase(),
  'lower case': (text) => text.toLowerCase(),
  'an end-of-file mark': (text) => `${text}\x1a`,
  'a Latin-1 comment': (text) => [text, '# caf', 0xe9, '\n'],
  'non-breaking spaces': (text) => text.replaceAll(' ', '\u00a0'),
  '1E+03': spelled((value) => `${value / 1000}E+03`),
  '+1.5': spelled((value) => (value > 0 ? `+${value}` : value)),
  '15.e-1': spelled((value) => `${100 * value}.e-2`),
  "Fortran's 1.5D+00": spelled((value) => `${value}D+00`),
  'a minus sign': spelled((value) => String(value).replace('-', '\u2212')),
  'thirty digits': spelled((value) => value.toFixed(30)),
  'decimal commas': spelled((value) => String(value).replace('.', ',')),
};

describe.each(Object.entries(ALL_TEXT_FILES))('%s', (name, text) => {
  const forms = Object.entries(name.endsWith('.gltf') ? SAVINGS : { ...SAVINGS, ...SPELLINGS });
  it.each(forms)('with %s', async (_, change) => {
    expectShape(await read(change(text), name));
    expectShape(await read(change(text)));
  });
});

describe.each(Object.entries(ALL_TEXT_FILES).filter(([name]) => !name.endsWith('.gltf')))(
  'a bad number in %s',
  (name, text) => {
    const line = text.slice(0, text.indexOf('-3.75')).split('\n').length;
    it.each(['NaN', '-inf', '1e999', '1.2.3', '3.75mm', '-', '1e', '1,234'])(
      '%s is named with its line',
      (word) =>
        expectRefusal(
          read(text.replace('-3.75', word).replaceAll('\n', '\r\n'), name),
          `${name}: line ${line}: "${word}" is not`,
        ),
    );
  },
);

describe('numbers', () => {
  /** By the scanner, and by the kernel wherever that takes the row. */
  function scan(text) {
    const row = bytesOf(text, ' 0 0\n');
    const value = new TextScanner(row).number();
    return Object.is(readPointRows(new TextScanner(row), 1)[0], value) ? value : NaN;
  }

  it('are rounded as JavaScript rounds them', () => {
    const digits = (maxLength) =>
      fc.string({ unit: fc.constantFrom(...'0123456789'), maxLength, size: 'max' });
    const exponent = fc.oneof(
      fc.constant(''),
      fc.integer({ min: -30, max: 30 }).map((power) => `e${power}`),
    );
    const written = fc
      .tuple(fc.constantFrom('', '-'), digits(6), digits(24), exponent)
      .map(([sign, whole, fraction, power]) => `${sign}0${whole}.${fraction}${power}`);
    const printed = fc.double({ noNaN: true, noDefaultInfinity: true }).map(String);
    fc.assert(
      fc.property(fc.oneof(written, printed), (text) => Object.is(scan(text), Number(text))),
      { seed: 1, numRuns: 20_000 },
    );
  });

  it.each([
    '9007199254740993',
    '4503599627370496.5',
    '4503599627370497.5',
    '1.00000000000000011102230246251565',
    '0.30000000000000004',
  ])('at or near a tie: %s', (text) => expect(scan(text)).toBe(Number(text)));

  it('with decimal commas come with a note, and other commas with advice', async () => {
    const mesh = await read(SPELLINGS['decimal commas'](ALL_TEXT_FILES['a.off']));
    expectModel(mesh);
    expect(mesh.notes).toEqual(['Commas in numbers were read as decimal points.']);
    await expectRefusal(read('v 1,2,3\n'), /line 1: "1,2,3".*without commas/);
  });
});
