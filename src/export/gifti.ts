// GIFTI, for Connectome Workbench, FreeSurfer and nibabel. A file holds either values or labels, and no geometry.
import { zlibSync } from 'fflate';
import { FORMATS } from '../stored/formats.js';
import { bytesOf } from '../support/arrays.js';
import { MeshMserError } from '../support/errors.js';
import { joinBytes } from './bytes.js';
import { regionColor } from './colors.js';
import type { ExportContent } from './types.js';

/** A multiple of 3, so that the pieces of base 64 join without padding. */
const PIECE_BYTES = 3 * 8192;

const escape = (text: unknown) =>
  String(text).replace(/[<>&]/g, (character) => `&#${character.charCodeAt(0)};`);

function metaData(entries: Record<string, unknown>): string {
  const entry = ([name, value]: [string, unknown]) =>
    `<MD><Name>${name}</Name><Value>${escape(value)}</Value></MD>`;
  return `<MetaData>${Object.entries(entries).map(entry).join('')}</MetaData>\n`;
}

function dataArray(values: Float32Array | Int32Array, meta: Record<string, unknown>): string {
  // GIFTI's "GZip" is a zlib stream.
  const packed = zlibSync(bytesOf(values), { level: 1 });
  let data = '';
  for (let at = 0; at < packed.length; at += PIECE_BYTES)
    data += btoa(String.fromCharCode(...packed.subarray(at, at + PIECE_BYTES)));
  const [intent, type] = values instanceof Int32Array ? ['LABEL', 'INT32'] : ['NONE', 'FLOAT32'];
  const attributes =
    `Intent="NIFTI_INTENT_${intent}" DataType="NIFTI_TYPE_${type}" ArrayIndexingOrder="RowMajorOrder" Dimensionality="1" ` +
    `Dim0="${values.length}" Encoding="GZipBase64Binary" Endian="LittleEndian" ExternalFileName="" ExternalFileOffset=""`;
  return `<DataArray ${attributes}>\n${metaData(meta)}<Data>${data}</Data>\n</DataArray>\n`;
}

function giftiFile(arrays: string[], meta: Record<string, unknown>, labels = ''): Uint8Array {
  return joinBytes([
    `<?xml version="1.0" encoding="UTF-8"?>\n<GIFTI Version="1.0" NumberOfDataArrays="${arrays.length}">\n`,
    metaData({ generator: 'mesh-mser', formatVersion: FORMATS.meshExport.version, ...meta }),
    `<LabelTable>${labels}</LabelTable>\n`,
    ...arrays,
    '</GIFTI>\n',
  ]);
}

/** A detection alone does not tell a vertex that was left out from one in no region; its weights do. */
const isAnalysed = ({ weights }: ExportContent, vertex: number) => !Number.isNaN(weights?.vertices[vertex]);

/** An array for the labels, the weight, each eigenfunction and each field, with NaN where nothing was analysed. */
export function writeGiftiValues(content: ExportContent): Uint8Array {
  const { mesh, detection, weights, spectrum, fields = {} } = content;
  const column = (valueAt: (vertex: number) => number) =>
    new Float32Array(mesh.positions.length / 3).map((_, vertex) => valueAt(vertex));
  const arrays: string[] = [];
  if (detection)
    arrays.push(
      dataArray(
        column((vertex) => (isAnalysed(content, vertex) ? detection.labels[vertex] : NaN)),
        { Name: 'labels' },
      ),
    );
  if (weights) arrays.push(dataArray(Float32Array.from(weights.vertices), { Name: 'weight' }));
  spectrum?.eigenvalues.forEach((eigenvalue, mode, { length }) => {
    const values = column((vertex) =>
      spectrum.mass[vertex] > 0 ? spectrum.eigenvectors[vertex * length + mode] : NaN,
    );
    arrays.push(dataArray(values, { Name: `eigenfunction${mode}`, eigenvalue }));
  });
  for (const [Name, values] of Object.entries(fields))
    arrays.push(dataArray(Float32Array.from(values), { Name }));
  if (arrays.length === 0)
    throw new MeshMserError(
      'invalid-option',
      'GIFTI holds values per vertex. Pass a detection, a spectrum or fields.',
    );
  return giftiFile(arrays, spectrum ? { conventions: JSON.stringify(spectrum.conventions) } : {});
}

/** Region i has the key i + 1. Key 0 is for what was left out, as in Workbench, and the last for the rest. */
export function writeGiftiLabels(
  content: ExportContent & Required<Pick<ExportContent, 'detection'>>,
): Uint8Array {
  const { labels, regions } = content.detection;
  const label = (key: number, name: string, color: readonly number[], alpha = 1) => {
    const [red, green, blue] = color.map((channel) => (channel / 255).toFixed(3));
    return `\n<Label Key="${key}" Red="${red}" Green="${green}" Blue="${blue}" Alpha="${alpha}">${name}</Label>`;
  };
  const rest = regions.length + 1;
  const table = [
    label(0, '???', [0, 0, 0], 0),
    ...regions.map((_, region) => label(region + 1, `region ${region}`, regionColor(region))),
    label(rest, 'no region', regionColor(-1)),
  ];
  const keys = labels.map((region, vertex) => (isAnalysed(content, vertex) ? region + 1 || rest : 0));
  return giftiFile([dataArray(keys, { Name: 'regions' })], {}, table.join(''));
}
