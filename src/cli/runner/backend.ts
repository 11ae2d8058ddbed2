import { setFlagsFromString } from 'node:v8';
import { isMainThread } from 'node:worker_threads';
import { createBackend, type Backend } from '../../index.js';
import type { Plan } from './types.js';

/** With these, V8 optimises a WebAssembly function only once it has run slowly for a while: much of a short run. */
const LAZY_COMPILATION = ['wasm-dynamic-tiering', 'wasm-lazy-compilation'];

/** `info` computes nothing, and so starts no threads and looks for no GPU. */
export async function openBackend({ job, flags }: Plan): Promise<Backend | undefined> {
  if (job === 'info') return undefined;
  const { backend, precision, threads } = flags;
  const lifted = isMainThread ? LAZY_COMPILATION : [];
  for (const flag of lifted) setFlagsFromString(`--no-${flag}`);
  try {
    return await createBackend({ backend, precision, threads });
  } finally {
    // Under changed flags Node's own code cache is void, and each thread takes 50 ms longer to start.
    for (const flag of lifted) setFlagsFromString(`--${flag}`);
  }
}
