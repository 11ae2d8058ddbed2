import { arrayOf, checkValue, TEXT } from '../support/check-options.js';

/** Leaves room for suffixes within the 255 bytes that file systems allow a name. */
const MOST_BYTES = 180;
/** What Windows or Chrome forbids in a name, which includes characters that control a terminal or reorder text. */
const FORBIDDEN = /[<>:"/\\|?*\p{Cc}\p{Cs}\p{Cf}\p{Noncharacter_Code_Point}]/gu;
/**
 * A leading dot would hide the file, and a dash would read as a flag. Chrome refuses a leading space or tilde, and
 * Windows keeps the rest for devices.
 */
const NEEDS_PREFIX =
  /^([.~\p{White_Space}-]|$|(con|prn|aux|nul|com\d|lpt\d|clock\$|conin\$|conout\$)(\.|$))/iu;

function harmless(name: string): string {
  const clean = name.replace(FORBIDDEN, '_');
  const { read } = new TextEncoder().encodeInto(clean, new Uint8Array(MOST_BYTES));
  return (NEEDS_PREFIX.test(clean) ? '_' : '') + clean.slice(0, read);
}

/** macOS and Windows take names that differ only in case or in Unicode form to be the same. */
export const foldName = (name: string) => name.normalize().toLowerCase();

/** The positions of the names, grouped by the file that they would stand for. */
function groupAlike(names: readonly string[]): number[][] {
  const groups = new Map<string, number[]>();
  names.forEach((name, position) => {
    const group = groups.get(foldName(name));
    if (group) group.push(position);
    else groups.set(foldName(name), [position]);
  });
  return [...groups.values()];
}

/** Each list of folders without those that all the lists begin or end with. */
function tellingFolders(lists: string[][]): string[][] {
  const [first] = lists;
  const shortest = lists.reduce((least, list) => Math.min(least, list.length), Infinity);
  const shared = (at: number) => lists.every((list) => list.at(at) === first.at(at));
  let head = 0;
  while (head < shortest && shared(head)) head++;
  let tail = 0;
  while (head + tail < shortest && shared(-1 - tail)) tail++;
  return lists.map((list) => list.slice(head, list.length - tail));
}

/**
 * A distinct, portable name for each path's results, to which a suffix such as `.regions.json` is added. It is the
 * file's name without its extension; namesakes also get the folders that tell them apart, then their extension, and
 * last a number. Names depend on the set of paths, not on its order: give every shard the whole set.
 */
export function outputNames(paths: readonly string[]): string[] {
  checkValue('The paths', paths, arrayOf(TEXT));
  const segments = paths.map((path) => path.split(/[/\\]/).filter((part) => !/^\.{0,2}$/.test(part)));
  const files = segments.map((parts) => parts.at(-1) ?? '');
  const stems = files.map((file) => file.replace(/(?<=.)\.gz$/i, '').replace(/(?<=.)\.[^.]*$/, ''));

  const names = stems.map(harmless);
  for (const group of groupAlike(names).filter(({ length }) => length > 1)) {
    const folders = tellingFolders(group.map((position) => segments[position].slice(0, -1)));
    const spell = (ends: string[]) =>
      group.map((at, member) => harmless([...folders[member], ends[at]].join('_')));
    const short = spell(stems);
    const chosen = groupAlike(short).length === group.length ? short : spell(files);
    group.forEach((position, member) => (names[position] = chosen[member]));
  }

  const taken = new Set(names.map(foldName));
  for (const group of groupAlike(names)) {
    group.sort((a, b) => Number(paths[a] > paths[b]) - Number(paths[a] < paths[b]));
    let number = 2;
    for (const position of group.slice(1)) {
      while (taken.has(foldName(`${names[position]}-${number}`))) number++;
      names[position] += `-${number}`;
      taken.add(foldName(names[position]));
    }
  }
  return names;
}
