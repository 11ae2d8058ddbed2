import { effect, signal, type Signal } from '@preact/signals';
import { differences, parseSettings, settingsHash, type Settings } from './settings.js';

/** Changes of one setting that follow each other this closely, as under a slider, are one step for Back. */
const GESTURE_MILLISECONDS = 700;
/** Browsers refuse to rewrite the address as often as a slider moves. */
const REWRITE_DELAY_MILLISECONDS = 120;
const GRADUAL: (keyof Settings)[] = ['scale', 'time', 'count', 'component', 'region', 'track', 'segment'];

function addressOf(settings: Settings): string {
  const hash = settingsHash(settings);
  return hash === '#' ? location.pathname + location.search : hash;
}

/**
 * Settings that follow the page's address, and the other way round. Each change is a step in the history.
 * `admit` sees what an address asks for, and returns what can be shown.
 */
export function settingsInAddress(admit: (asked: Settings) => Settings): Signal<Settings> {
  const settings = signal<Settings>({});
  let written: Settings;
  let gesture: { name: string; time: number } | null;
  let rewrite: ReturnType<typeof setTimeout> | undefined;
  const replace = () => history.replaceState(null, '', addressOf(written));

  function read() {
    clearTimeout(rewrite);
    gesture = null;
    settings.value = written = admit(parseSettings(location.hash));
    replace();
  }

  function write() {
    const changed = differences(written, settings.value);
    if (changed.length === 0) return;
    const name = GRADUAL.find((gradual) => changed.includes(gradual));
    const time = performance.now();
    const continues = changed.length === 1 && gesture?.name === changed[0];
    clearTimeout(rewrite);
    if (continues && gesture && time - gesture.time < GESTURE_MILLISECONDS) {
      rewrite = setTimeout(replace, REWRITE_DELAY_MILLISECONDS);
    } else {
      if (gesture) replace();
      history.pushState(null, '', addressOf(settings.value));
    }
    written = settings.value;
    gesture = name ? { name, time } : null;
  }

  read();
  addEventListener('popstate', read);
  // What one click changes, such as the mesh and the view, is one step.
  effect(() => void (settings.value && queueMicrotask(write)));
  return settings;
}
