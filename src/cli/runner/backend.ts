import { createBackend, type Backend } from '../../index.js';
import type { Plan } from './types.js';

/** `info` computes nothing, and so starts no threads and looks for no GPU. */
export async function openBackend({ job, flags }: Plan): Promise<Backend | undefined> {
  if (job === 'info') return undefined;
  const { backend, precision, threads } = flags;
  return createBackend({ backend, precision, threads });
}
