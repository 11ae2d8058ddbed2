/** A turn of the event loop this short did nothing but poll. */
const IDLE_TURN_MILLISECONDS = 0.1;
const NAP_MILLISECONDS = { least: 0.1, leastWhileServing: 1, most: 2 };
/** A nap delays the answer by about this share of the wait so far. */
const NAP_SHARE = 0.05;

let waiters = 0;
let servedThreads = 0;
let latestStart = 0;
let turn: ReturnType<typeof setImmediate> | undefined;

function startNapping(): void {
  const neverSignalled = new Int32Array(new SharedArrayBuffer(4));
  let woken = performance.now();
  turn = setImmediate(function nap() {
    const now = performance.now();
    if (now - woken < IDLE_TURN_MILLISECONDS) {
      const { most } = NAP_MILLISECONDS;
      const least = NAP_MILLISECONDS[servedThreads > 0 ? 'leastWhileServing' : 'least'];
      Atomics.wait(neverSignalled, 0, 0, Math.min(most, Math.max(least, NAP_SHARE * (now - latestStart))));
    }
    woken = performance.now();
    turn = setImmediate(nap);
  });
}

/**
 * In Node, Dawn polls the device on every turn of the event loop, which burns a core that the CPU's share or a
 * software adapter could use. So while nothing else happens, the loop naps between polls.
 */
export async function waitForDevice<Result>(answer: Promise<Result>): Promise<Result> {
  if (typeof setImmediate !== 'function' || 'document' in globalThis) return answer;
  latestStart = performance.now();
  if (waiters++ === 0) startNapping();
  return answer.finally(() => {
    if (--waiters === 0) clearImmediate(turn);
  });
}

/** Other threads have work to go on with, and each poll takes a core from them. Until the result is called, naps are longer. */
export function whileServing(): () => void {
  servedThreads++;
  return () => servedThreads--;
}
