import { format, group } from 'd3';

export const formatCount = format(',d');

export function formatNumber(value: number): string {
  if (Number.isNaN(value)) return '–';
  if (!Number.isFinite(value)) return value > 0 ? '∞' : '−∞';
  const size = Math.abs(value);
  return format(size === 0 || (size >= 1e-3 && size < 1e6) ? ',.3~r' : '.2~e')(value).replace('-', '−');
}

export const formatShare = (share: number): string => format(share < 0.0995 ? '.1%' : '.0%')(share);

export function formatDuration(milliseconds: number): string {
  if (milliseconds < 999.5) return `${milliseconds.toFixed(milliseconds < 10 ? 1 : 0)} ms`;
  const seconds = milliseconds / 1000;
  if (seconds < 90) return `${Number(seconds.toFixed(seconds < 10 ? 1 : 0))} s`;
  const minutes = Math.round(seconds / 60);
  return minutes < 90 ? `${minutes} min` : `${(minutes / 60).toFixed(1)} h`;
}

export const formatBytes = (bytes: number): string => format('.3~s')(bytes).replace(/([a-zA-Z]?)$/, ' $1B');

export const plural = (count: number, one: string, many = `${one}s`): string =>
  `${formatCount(count)} ${count === 1 ? one : many}`;

export const baseName = (path: string): string => path.slice(path.lastIndexOf('/') + 1);

/** Each path's file name; for namesakes, with the folders in which they differ: "ann/…/lh.ply". */
export function tellingNames(paths: readonly string[]): string[] {
  const names = paths.map(baseName);
  for (const [name, places] of group(paths.keys(), (place) => names[place])) {
    if (places.length === 1) continue;
    const lists = places.map((place) => paths[place].split('/').slice(0, -1));
    const shortest = lists.reduce((least, list) => Math.min(least, list.length), Infinity);
    const shared = (at: number) => lists.every((list) => list.at(at) === lists[0].at(at));
    let [head, tail] = [0, 0];
    while (head < shortest && shared(head)) head++;
    while (head + tail < shortest && shared(-1 - tail)) tail++;
    lists.forEach((list, member) => {
      const telling = list.slice(head, list.length - tail);
      names[places[member]] = [...telling, ...(tail > 0 && telling.length > 0 ? ['…'] : []), name].join('/');
    });
  }
  return names;
}
