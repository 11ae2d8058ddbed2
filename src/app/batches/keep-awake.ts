/**
 * Until `signal` aborts, asks the system not to sleep and the browser not to freeze or discard the tab.
 * A browser drops the wake lock when the tab is hidden, so it is taken again at each return.
 */
export function keepAwake(signal: AbortSignal): void {
  const ended = new Promise((resolve) => signal.addEventListener('abort', resolve));
  async function holdWakeLock() {
    if (document.hidden) return;
    // A low battery or a policy may refuse it; the batch runs all the same.
    const lock = await navigator.wakeLock?.request('screen').catch(() => null);
    await ended;
    await lock?.release();
  }
  void holdWakeLock();
  document.addEventListener('visibilitychange', holdWakeLock, { signal });
  void navigator.locks?.request('mesh-mser batch', { mode: 'shared' }, () => ended);
}
