// A file's JSON may hold anything where the specification wants an index, a count or a list.
import { malformed } from '../failures.js';

/** The object that an index refers to. `kind` names the list, as in "accessors". */
export function itemOf<Item>(list: Item[] | undefined, index: unknown, kind: string): Item {
  const item = Array.isArray(list) && typeof index === 'number' ? list[index] : undefined;
  if (typeof item === 'object' && item !== null) return item;
  throw malformed(
    `${kind}[${typeof index === 'number' ? index : '?'}]`,
    'it is referred to, but does not exist',
  );
}

export function listOf<Item>(list: Item[] | undefined, place: string): Item[] {
  if (Array.isArray(list ?? [])) return list ?? [];
  throw malformed(place, 'this is not a list');
}

export function wholeNumber(value: unknown, place: string): number {
  if (typeof value === 'number' && Number.isSafeInteger(value) && value >= 0) return value;
  throw malformed(place, 'a count, offset or length is missing or is not a whole number');
}

export function numbersOr(fallback: readonly number[], value: unknown, place: string): readonly number[] {
  if (value === undefined || value === null) return fallback;
  if (Array.isArray(value) && value.length === fallback.length && value.every(Number.isFinite)) return value;
  throw malformed(place, `this is not a list of ${fallback.length} numbers`);
}
