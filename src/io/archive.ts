import type { Mesh } from '../mesh/types.js';
import { unsupported } from './failures.js';
import { ZipArchive } from './zip.js';

/** With one empty file. */
const SHORTEST_ARCHIVE = 98;

const otherArchive = (): Error =>
  unsupported('this is a ZIP archive', 'unpack it first, as only gzip is read directly');

/** A ZIP archive is told from others by the names of its files. */
export async function readArchive(bytes: Uint8Array): Promise<Mesh> {
  if (bytes.length < SHORTEST_ARCHIVE) throw otherArchive();
  const zip = new ZipArchive(bytes);
  const has = (pattern: RegExp): boolean => zip.names.some((name) => pattern.test(name));
  if (has(/\.model$/i)) return (await import('./three-mf.js')).readThreeMf(zip);
  if (has(/\.npy$/)) return (await import('./npz.js')).readNpz(zip);
  if (has(/\.usd[ac]?$/i))
    throw unsupported('this is a USDZ file', 'import it into Blender, and export it as glTF or PLY');
  if (has(/(^|\/)data\.pkl$/))
    throw unsupported('this is a PyTorch file', "save its arrays with numpy.savez('mesh.npz', V=V, F=F)");
  throw otherArchive();
}
