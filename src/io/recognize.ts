import { MeshMserError } from '../support/errors.js';

import { malformed, unsupported } from './failures.js';
import { type Format, formatOfName } from './file-names.js';
import { bytesAfterFacets } from './stl.js';
import { decodeText, startsWith } from './text/encoding.js';
import { TextScanner } from './text/scanner.js';

const SAMPLE_BYTES = 4096;
const CONVERT = 'convert it to PLY, OBJ or glTF';
const UNPACK = 'unpack it first, as only gzip is read directly';

/** Matched against the very start of a file. */
const MAGIC: [Format, RegExp][] = [
  ['gltf', /^glTF[^]\0\0\0/],
  ['mat', /^MATLAB \d\.\d MAT-file/],
  ['vtk', /^\s*#\s*vtk\s+DataFile/i],
  ['freesurfer', /^\s*#!ascii/i],
];

/** Matched against what follows blank lines and comments. */
const OPENINGS: [Format, RegExp][] = [
  ['ply', /^ply\s/i],
  ['off', /^[STCNUV4]*OFF(?![a-z_])/i],
  ['gltf', /^\{\s*"/],
  ['gifti', /^<[^]*<GIFTI/i],
  ['stl', /^solid[^]*\b(facet|endsolid)\b|^facet\s+normal/i],
];

/** What people bring by mistake. */
const OTHER_FILES: [RegExp, string, string][] = [
  [/^version https:\/\/git-lfs/, 'a Git LFS pointer, not the mesh itself', 'fetch it with "git lfs pull"'],
  [
    /^(\.\.\/)*(\.git)?\/annex\/objects\//,
    'a git-annex pointer, not the mesh itself',
    'fetch it with "git annex get"',
  ],
  [/^\s*(<!doctype html|<html)/i, 'a web page, not a mesh', 'download the raw file instead'],
  [/^PK\p{Cc}{2}/u, 'a ZIP archive', UNPACK],
  [/^(BZh\d1AY|\ufffd7zXZ|7z\ufffd|Rar!|\(\ufffd\/\ufffd)/, 'a compressed archive', UNPACK],
  [/^[^\0]{1,100}\0[^]{150,260}ustar/, 'a tar archive', 'unpack it first'],
  [/^\s*(<\?xml[^]*)?<VTKFile/, 'a VTK XML file', `save it as legacy .vtk, or ${CONVERT}`],
  [/^\s*(<\?xml[^]*)?<COLLADA/, 'a COLLADA file', CONVERT],
  [/^P(\s+[\d.]+){6}\s/, 'an MNI surface, not a Wavefront OBJ', CONVERT],
  [/^(Kaydara FBX|; FBX)/, 'an FBX file', CONVERT],
  [/^(\ufffdHDF|# Created by Octave)/, 'an HDF5 or Octave text file', "save it with save(name, '-v7')"],
];

const firstMatch = (patterns: [Format, RegExp][], text: string): Format | undefined =>
  patterns.find(([, pattern]) => pattern.test(text))?.[0];

/** The format that a file's content shows, or failing that, its name. */
export function recognizeFormat(bytes: Uint8Array, name: string): Format {
  if (bytesAfterFacets(bytes) === 0) return 'stl';
  if (startsWith(bytes, [0xff, 0xff]) && bytes[2] >= 0xfd) return 'freesurfer';
  const scanner = new TextScanner(bytes);
  const hasWords = scanner.seekWord();
  const start = decodeText(bytes, 0, SAMPLE_BYTES);
  const opening = decodeText(bytes, scanner.offset, scanner.offset + SAMPLE_BYTES);
  const named = formatOfName(name);
  const marked = firstMatch(MAGIC, start) ?? firstMatch(OPENINGS, opening);
  if (marked) return marked;

  const other = OTHER_FILES.find(([pattern]) => pattern.test(start));
  if (other) throw unsupported(`this is ${other[1]}`, other[2]);
  if (!hasWords) throw malformed('line 1', 'the file is empty', 'copy or export it again');
  if (/^[ \t]*v[ \t]+[-+.\d]/im.test(opening)) return 'obj';
  if (named !== 'vert-tri' && /^\d+[ \t]+\d+[ \t]+\d+\s/.test(opening)) return 'off';
  if (named) return named;
  if (/^(mtllib|usemtl|vn|vt|o|g)[ \t]/.test(opening)) return 'obj';
  if (/^(IM|MI)$/.test(decodeText(bytes, 126, 128))) return 'mat';
  if (bytesAfterFacets(bytes) > 0 && bytesAfterFacets(bytes) < bytes.length / 2) return 'stl';
  throw new MeshMserError(
    'unknown-format',
    'this is none of OFF, OBJ, PLY, STL, glTF, VTK, GIFTI, FreeSurfer, MAT and .vert/.tri; convert it to one of them',
  );
}
