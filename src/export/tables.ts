import type { Detection } from '../shape/result-types.js';
import { toCsv } from '../support/csv.js';
import { joinBytes, encodeText, textLines } from './bytes.js';

export function labelsCsv({ labels, formatVersion }: Detection): Uint8Array {
  return joinBytes([
    'vertex,label,formatVersion\n',
    ...textLines(labels.length, (vertex) => `${vertex},${labels[vertex]},${formatVersion}`),
  ]);
}

export function regionsCsv({ regions, formatVersion }: Detection): Uint8Array {
  const header = ['region', 'vertices', 'area', 'score', 'confidence', 'parent', 'part', 'formatVersion'];
  const rows = regions.map(({ vertices, area, score, confidence, parent, part }, index) => [
    index,
    vertices.length,
    area,
    score,
    confidence,
    parent,
    part,
    formatVersion,
  ]);
  return encodeText(toCsv([header, ...rows]));
}
