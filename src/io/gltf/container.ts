import type { GLTF } from '@gltf-transform/core';
import { BinaryCursor } from '../binary.js';
import { malformed, quoted, reasonOf, unsupported } from '../failures.js';
import { decodeText } from '../text/encoding.js';

/** Nothing in `json` is checked yet: it only claims to have this type. */
export interface Container {
  json: GLTF.IGLTF;
  /** The binary chunk of a GLB file. */
  binary?: Uint8Array;
}

const CHUNK = { json: 0x4e4f534a, binary: 0x004e4942 };
/** V8's longest string is a little longer. */
const LONGEST_JSON = 500_000_000;

function checkVersion(version: string): void {
  if (!/^2\b/.test(version))
    throw unsupported(`this is glTF version ${quoted(version)}`, 'convert it to glTF 2.0');
}

function parseJson(bytes: Uint8Array): GLTF.IGLTF {
  if (bytes.length > LONGEST_JSON) throw unsupported('its JSON is longer than 500 MB', 'save it as GLB');
  let end = bytes.length;
  // Some writers pad with zeros, not spaces.
  while (bytes[end - 1] === 0) end--;
  let json: Partial<GLTF.IGLTF> | null;
  try {
    json = JSON.parse(decodeText(bytes, 0, end));
  } catch (error) {
    throw malformed('JSON', `it is damaged or cut off (${reasonOf(error)})`, 'copy or export the file again');
  }
  if (!json?.asset && !json?.meshes) throw unsupported('this is JSON, but not glTF', 'give a mesh file');
  const isFirstVersion = json.meshes !== undefined && !Array.isArray(json.meshes);
  checkVersion(isFirstVersion ? '1.0' : JSON.stringify(json.asset?.version ?? 2).replaceAll('"', ''));
  return json as GLTF.IGLTF;
}

export function openContainer(bytes: Uint8Array): Container {
  if (decodeText(bytes, 0, 4) !== 'glTF') return { json: parseJson(bytes) };
  const cursor = new BinaryCursor(bytes, true);
  const [, version, totalLength] = cursor.array('uint32', 3);
  checkVersion(String(version));
  const chunks = new Map<number, Uint8Array>();
  while (
    !chunks.has(CHUNK.binary) &&
    cursor.bytesLeft >= 8 &&
    (chunks.size === 0 || cursor.offset < totalLength)
  ) {
    const [length, type] = cursor.array('uint32', 2);
    chunks.set(type, cursor.take(length));
  }
  return { json: parseJson(chunks.get(CHUNK.json) ?? new Uint8Array()), binary: chunks.get(CHUNK.binary) };
}
