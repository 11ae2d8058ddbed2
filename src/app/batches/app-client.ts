// How the job engine reaches the meshes of a page.
import type { Client, InputFile } from '../../jobs/client.js';
import type { Plan } from '../../jobs/job.js';
import { checkFileSize } from '../../support/limits.js';
import type { LocalFile } from '../state/sources.js';
import { fileOf, findSibling, readSource } from '../workers/read-source.js';
import type { BatchInput, Recipe } from './types.js';

export const planOf = ({ options, formats, described = true }: Recipe): Plan => ({
  job: 'detect',
  flags: { ...options, format: formats, described, resume: true },
});

/** FNV-1a, for a page that is not served over HTTPS. It has no SHA-256, but no folder either whose receipts need that. */
function plainDigest(content: Uint8Array): ArrayBuffer {
  const hash = (start: number) => content.reduce((sum, byte) => Math.imul(sum ^ byte, 0x01000193), start);
  return Int32Array.of(hash(0x811c9dc5), hash(content.length)).buffer;
}

export async function digestOf(content: Uint8Array): Promise<string> {
  const hash = (await crypto.subtle?.digest('SHA-256', content as BufferSource)) ?? plainDigest(content);
  return Array.from(new Uint8Array(hash, 0, 8), (byte) => byte.toString(16).padStart(2, '0')).join('');
}

/** A file that cannot be read counts as missing here. Reading the mesh then says why. */
function inputFile({ source, path }: BatchInput, way?: string): InputFile {
  const locate = (): LocalFile | Promise<LocalFile> | undefined =>
    source.kind !== 'local' ? undefined : way === undefined ? source.file : findSibling(source.siblings, way);
  async function ask<Answer>(question: (file: File) => Answer | Promise<Answer>) {
    try {
      const file = await locate();
      return file && (await question(await fileOf(file)));
    } catch {
      return undefined;
    }
  }
  return {
    path: way === undefined ? path : `${path}/../${way}`,
    stat: () => ask(({ size, lastModified }) => ({ bytes: size, modified: lastModified })),
    digest: () =>
      ask(async (file) => {
        checkFileSize(file.name, file.size);
        return digestOf(new Uint8Array(await file.arrayBuffer()));
      }),
    sibling: (other) => inputFile({ source, path }, other),
  };
}

export const APP_CLIENT: Client<BatchInput> = {
  kind: 'app',
  digest: digestOf,
  fileOf: ({ source }) => inputFile(source),
  readMesh: ({ source }, onSibling) => readSource(source.source, onSibling),
};
