import type { Address } from './exports.js';

/** The fields of the Pattern struct in assembly/pattern.ts, in order. */
export const PATTERN_FIELDS = [
  'size',
  'nodeCount',
  'taskCount',
  'vertexOfRow',
  'firstRow',
  'parent',
  'firstChild',
  'nextSibling',
  'boundaryStart',
  'boundary',
  'panelStart',
  'columnInParent',
  'entryStart',
  'entries',
  'taskFirstNode',
  'taskRoot',
  'taskOfNode',
  'updateOffset',
  'spillStart',
  'forwardLine',
  'spillTarget',
] as const;

export type PatternFields = Record<(typeof PATTERN_FIELDS)[number], number | ArrayBufferView>;

/** Sets fields of a Pattern struct. A view stands for its address. */
export function setPatternFields(struct: Uint32Array, fields: Partial<PatternFields>): void {
  PATTERN_FIELDS.forEach((name, index) => {
    const value = fields[name];
    if (value !== undefined) struct[index] = typeof value === 'number' ? value : value.byteOffset;
  });
}

/** What the CPU's solve needs to know of a pattern. */
export interface PatternHandle {
  readonly address: Address;
  readonly taskCount: number;
  /** The rows and the spill lines. */
  readonly lineCount: number;
}
