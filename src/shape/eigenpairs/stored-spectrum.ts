// A cache entry, little-endian: the SHA-256 of all that follows; as 32-bit words 'SPEC', the format version, the vertex
// count, k, the bytes per eigenvector entry, and how many of the highest pairs have not converged in full; k eigenvalues
// at area 1 in f64; then φ₁ … φ_{k−1} at area 1, row-major. Under a fixed boundary φ₀ is there too, and only the rows that
// were solved for count.
import type { Backend } from '../../backend/public-types.js';
import type { Reals } from '../../backend/types.js';
import type { Laplacian } from '../../mesh/types.js';
import type { SpectrumTarget } from '../../operators/spectrum.js';
import { bytesOf } from '../../support/arrays.js';
import { FORMATS } from '../../stored/formats.js';

export interface StoredSpectrum {
  eigenvalues: Float64Array;
  eigenvectors: Reals;
  settled: number;
}

const DIGEST_BYTES = 32;
const HEADER_WORDS = 6;
const EIGENVALUES_START = DIGEST_BYTES + 4 * HEADER_WORDS;
const MAGIC = 0x43455053;

async function digest(view: ArrayBufferView): Promise<Uint8Array> {
  // Web Crypto refuses shared memory.
  const bytes =
    view.buffer instanceof ArrayBuffer ? (view as ArrayBufferView<ArrayBuffer>) : bytesOf(view).slice();
  return new Uint8Array(await crypto.subtle.digest('SHA-256', bytes));
}

const hex = (bytes: Uint8Array) => Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('');

/**
 * The operator stands for the mesh and for every option that shaped it. The adapter and the release are left out, so a
 * hit may differ from a solve in its last bits.
 */
export async function spectrumKey(
  laplacian: Laplacian,
  need: SpectrumTarget,
  backend: Backend,
): Promise<string> {
  const { edges, weights, mass, massCouplings, isFixed } = laplacian;
  const arrays = [edges, weights, mass, massCouplings, isFixed].filter((array) => array !== undefined);
  const content = await Promise.all(arrays.map(digest));
  const facts = [
    FORMATS.cachedSpectrum.version,
    content.map(hex),
    need.k,
    need.gap,
    backend.kind,
    backend.precision,
    ...(need.decay ? [need.decay] : []),
  ];
  return hex(await digest(new TextEncoder().encode(JSON.stringify(facts))));
}

export async function encodeSpectrum(
  { eigenvalues, eigenvectors, settled }: StoredSpectrum,
  rows: number,
): Promise<Uint8Array> {
  const k = eigenvalues.length;
  const header = [
    MAGIC,
    FORMATS.cachedSpectrum.version,
    rows,
    k,
    eigenvectors.BYTES_PER_ELEMENT,
    k - settled,
  ];
  const bytes = new Uint8Array(EIGENVALUES_START + eigenvalues.byteLength + eigenvectors.byteLength);
  bytes.set(bytesOf(Uint32Array.from(header)), DIGEST_BYTES);
  bytes.set(bytesOf(eigenvalues), EIGENVALUES_START);
  bytes.set(bytesOf(eigenvectors), EIGENVALUES_START + eigenvalues.byteLength);
  bytes.set(await digest(bytes.subarray(DIGEST_BYTES)));
  return bytes;
}

/** Gives `null` for an entry that is damaged, of another version or of another mesh's size. */
export async function decodeSpectrum(
  stored: Uint8Array,
  vertexCount: number,
  knownVectors: number,
): Promise<StoredSpectrum | null> {
  if (stored.length < EIGENVALUES_START) return null;
  if (hex(await digest(stored.subarray(DIGEST_BYTES))) !== hex(stored.subarray(0, DIGEST_BYTES))) return null;
  const { buffer, byteOffset } = stored.byteOffset % 8 === 0 ? stored : new Uint8Array(stored);
  const [magic, version, rows, k, entryBytes, unsettled] = new Uint32Array(
    buffer,
    byteOffset + DIGEST_BYTES,
    HEADER_WORDS,
  );
  const vectorsStart = EIGENVALUES_START + 8 * k;
  const entries = rows * (k - knownVectors);
  const isExpected = magic === MAGIC && version === FORMATS.cachedSpectrum.version && rows === vertexCount;
  if (!isExpected || stored.length !== vectorsStart + entries * entryBytes) return null;
  return {
    settled: k - unsettled,
    eigenvalues: new Float64Array(buffer, byteOffset + EIGENVALUES_START, k).slice(),
    eigenvectors:
      entryBytes === 4
        ? new Float32Array(buffer, byteOffset + vectorsStart, entries)
        : new Float64Array(buffer, byteOffset + vectorsStart, entries),
  };
}
