// V8 fences each WebAssembly memory with 10 GB of addresses, which `ulimit -v`, as on clusters, does not allow. Only
// a flag at Node's start turns that off.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { platform } from '#platform';

const FLAG = '--disable-wasm-trap-handler';
const FORWARDED = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

export function needsRestart(): boolean {
  if ((platform.freeAddressBytes?.() ?? Infinity) === Infinity) return false;
  const isSet = process.execArgv.includes(FLAG) || process.env.NODE_OPTIONS?.includes(FLAG);
  return !isSet && process.allowedNodeEnvironmentFlags.has(FLAG);
}

/** Runs the same command with the flag, and ends as that did. */
export async function restart(): Promise<void> {
  const child = spawn(process.execPath, [FLAG, ...process.execArgv, ...process.argv.slice(1)], {
    stdio: 'inherit',
    // glibc takes 64 MB of addresses for each thread that allocates.
    env: { MALLOC_ARENA_MAX: '2', ...process.env },
  });
  // A terminal interrupts both processes, and a second interrupt would not wait for the files that are being written.
  for (const signal of FORWARDED)
    process.on(signal, () => (signal === 'SIGINT' && process.stdin.isTTY) || child.kill(signal));
  const [status, signal] = await once(child, 'exit');
  process.exitCode = status ?? 1;
  if (signal) process.removeAllListeners(signal).kill(process.pid, signal);
}
