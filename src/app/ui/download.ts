import { outputNames } from '../../batch/index.js';

/** Long enough for the browser to have started on a download. */
const URL_LIFETIME_MILLISECONDS = 60_000;

export function download(name: string, content: Blob | string): void {
  const href = URL.createObjectURL(new Blob([content], { type: 'application/octet-stream' }));
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), URL_LIFETIME_MILLISECONDS);
}

/** What the files that come of a mesh are named after. */
export const stemOf = ({ name }: { name: string }): string => outputNames([name])[0];
