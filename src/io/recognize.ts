import { MeshMserError } from '../support/errors.js';
import { BinaryCursor } from './binary.js';
import { malformed } from './failures.js';
import { extensionOf, type Format, formatOfName } from './file-names.js';
import { checkOtherContent, checkOtherName } from './other-formats.js';
import { bytesAfterFacets, startsWithFacets } from './stl.js';
import { decodeText, startsWith } from './text/encoding.js';
import { TextScanner } from './text/scanner.js';

const SAMPLE_BYTES = 4096;
/** Extensions of files that may hold a point to a row, or anything else. */
const TABLES = /^(csv|tsv|txt|pts|asc|dat)$/;

/** Matched against the very start of a file. */
const MAGIC: [Format, RegExp][] = [
  ['gltf', /^glTF[^]\0\0\0/],
  ['mat', /^MATLAB \d\.\d MAT-file/],
  ['vtk', /^\s*#\s*vtk\s+DataFile/i],
  ['freesurfer', /^\s*#!ascii/i],
  ['zip', /^PK\p{Cc}{2}/u],
];

/** Matched against what follows blank lines and comments. */
const OPENINGS: [Format, RegExp][] = [
  ['ply', /^ply\s/i],
  ['off', /^[STCNUV4]*OFF(?![a-z_])/i],
  ['gltf', /^\{\s*"/],
  ['mni', /^P(\s+[-+.,\de]+){6}\s/i],
  ['vtk-xml', /^(<[^]*)?<VTKFile/i],
  ['pcd', /^(VERSION\s+[\d.]+\s+)?(FIELDS|COLUMNS)\s[^]*\sDATA\s/i],
  ['gifti', /^<[^]*<GIFTI/i],
  ['stl', /^solid[^]*\b(facet|endsolid)\b|^facet\s+normal/i],
];

const firstMatch = (patterns: [Format, RegExp][], text: string): Format | undefined =>
  patterns.find(([, pattern]) => pattern.test(text))?.[0];

/** A "p", then five numbers that describe the lighting. */
function isBinaryMni(bytes: Uint8Array): boolean {
  const isUsual = (value: number): boolean => value === 0 || (value > 1e-3 && value < 1e3);
  const fits = (littleEndian: boolean): boolean =>
    new BinaryCursor(bytes, littleEndian, 1).array('float32', 5).every(isUsual);
  return (
    bytes.length > 32 &&
    startsWith(bytes, [0x70]) &&
    bytes.subarray(1, 25).includes(0) &&
    (fits(true) || fits(false))
  );
}

/** Whether most lines hold three numbers or more, and little else. */
function hasRowsOfNumbers(text: string): boolean {
  const lines = text.split(/[\r\n]+/).filter((line) => /\w/.test(line));
  const isRow = (line: string): boolean =>
    line.split(/[\s,;"]+/).filter((word) => /^[-+\u2212]?(\.?\d[-+.\ded]*|nan)$/i.test(word)).length >= 3;
  return 2 * lines.filter(isRow).length > lines.length;
}

function countRows(scanner: TextScanner): number {
  let rows = 0;
  for (; scanner.seekWord(); scanner.skipToLineEnd()) rows++;
  return rows;
}

/** The format that a file's content shows, or failing that, its name. */
export function recognizeFormat(bytes: Uint8Array, name: string): Format {
  const named = formatOfName(name);
  const spareBytes = bytesAfterFacets(bytes);
  if (spareBytes === 0 && startsWithFacets(bytes)) return 'stl';
  if (startsWith(bytes, [0xff, 0xff]) && bytes[2] >= 0xfd) return 'freesurfer';
  const scanner = new TextScanner(bytes);
  const hasWords = scanner.seekWord();
  const start = decodeText(bytes, 0, SAMPLE_BYTES);
  const opening = decodeText(bytes, scanner.offset, scanner.offset + SAMPLE_BYTES);
  const marked = firstMatch(MAGIC, start) ?? firstMatch(OPENINGS, opening);
  if (marked) return marked;

  checkOtherContent(start);
  if (isBinaryMni(bytes)) return 'mni';
  if (spareBytes === 0 && named === 'stl') return named;
  if (!hasWords) throw malformed('line 1', 'the file is empty', 'copy or export it again');
  if (/^[ \t]*v[ \t]+[-+.\d]/im.test(opening)) return 'obj';
  checkOtherName(extensionOf(name));
  const counts = named === 'vert-tri' ? null : /^(\d+)[ \t]+(\d+)[ \t]+\d+\s/.exec(opening);
  const mayBePoints = named === 'xyz' || TABLES.test(extensionOf(name));
  if (
    counts &&
    (!mayBePoints ||
      (Number(counts[2]) > 0 && countRows(scanner) === 1 + Number(counts[1]) + Number(counts[2])))
  )
    return 'off';
  if (named) return named;
  if (/^(mtllib|usemtl|vn|vt|o|g)[ \t]/.test(opening)) return 'obj';
  if (/^(IM|MI)$/.test(decodeText(bytes, 126, 128))) return 'mat';
  if (spareBytes > 0 && spareBytes < bytes.length / 2 && startsWithFacets(bytes)) return 'stl';
  if (!start.includes('\0') && hasRowsOfNumbers(opening)) return 'xyz';
  throw new MeshMserError(
    'unknown-format',
    'this is none of OFF, OBJ, PLY, STL, glTF, 3MF, VTK, GIFTI, FreeSurfer, MNI, MAT, NPZ, XYZ, PCD and .vert/.tri; convert it to one of them',
  );
}
