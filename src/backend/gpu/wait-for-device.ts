/** A turn of the event loop this short did nothing but poll. */
const IDLE_TURN_MILLISECONDS = 0.1;
const LONGEST_NAP_MILLISECONDS = 2;
/** A nap delays the answer by at most this share of the wait so far. */
const NAP_SHARE = 0.05;

/**
 * In Node, Dawn polls the device on every turn of the event loop, which burns a core that the CPU's share or a
 * software adapter could use. So while nothing else happens, the loop naps between polls.
 */
export async function waitForDevice<Result>(answer: Promise<Result>): Promise<Result> {
  if (typeof setImmediate !== 'function' || 'document' in globalThis) return answer;
  const neverSignalled = new Int32Array(new SharedArrayBuffer(4));
  const start = performance.now();
  let woken = start;
  let turn = setImmediate(function nap() {
    const now = performance.now();
    if (now - woken < IDLE_TURN_MILLISECONDS) {
      Atomics.wait(neverSignalled, 0, 0, Math.min(LONGEST_NAP_MILLISECONDS, NAP_SHARE * (now - start)));
    }
    woken = performance.now();
    turn = setImmediate(nap);
  });
  return answer.finally(() => clearImmediate(turn));
}
