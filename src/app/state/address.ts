import { effect, signal, type Signal } from '@preact/signals';
import { parseSettings, settingsHash, type Settings } from './settings.js';

/** Browsers refuse to rewrite the address as often as a slider moves. */
const WRITE_DELAY_MILLISECONDS = 120;

/** Settings that follow the page's address, and the other way round. */
export function settingsInAddress(): Signal<Settings> {
  const settings = signal(parseSettings(location.hash));
  addEventListener('hashchange', () => (settings.value = parseSettings(location.hash)));
  effect(() => {
    const hash = settingsHash(settings.value);
    const address = hash === '#' ? location.pathname + location.search : hash;
    const timer = setTimeout(() => history.replaceState(null, '', address), WRITE_DELAY_MILLISECONDS);
    return () => clearTimeout(timer);
  });
  return settings;
}
