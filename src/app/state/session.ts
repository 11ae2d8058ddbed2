import { computed, signal } from '@preact/signals';
import { proxy } from 'comlink';
import { SAMPLES } from '../../index.js';
import { BatchRun } from '../batches/batch-run.js';
import type { ShapeService } from '../workers/shape-service.js';
import { startWorker } from '../workers/start-worker.js';
import { settingsInAddress } from './address.js';
import { MeshShelf } from './mesh-shelf.js';
import {
  analysisOptions,
  differences,
  NO_OPTIONS,
  SLOTS,
  withChanges,
  type AnalysisOptions,
  type Settings,
  type Slot,
} from './settings.js';
import { sampleSource, servedMeshes, type MeshSource } from './sources.js';

export type Session = Awaited<ReturnType<typeof createSession>>;

/** What the views share. */
export async function createSession() {
  const shapes = startWorker<ShapeService>('shapes');
  const samples = SAMPLES.map(sampleSource);
  const served = await servedMeshes();
  const shelf = new MeshShelf(samples, served);
  const defaults = { mesh: served.at(0) ?? samples[0], other: served.at(1) ?? samples[1] };
  const notice = signal<string | null>(null);

  const recoveries = signal(0);
  void shapes.service.watchRecoveries(
    proxy(() => {
      recoveries.value++;
      notice.value = 'The GPU device was lost. Its work is repeated on a new one.';
    }),
  );

  /** By a file's name, what the last link said of it while it was not here. */
  const awaited = new Map<string, Settings>();
  const settings = settingsInAddress((asked) => {
    const absent = SLOTS.filter((slot) => asked[slot] !== undefined && !shelf.find(asked[slot]));
    if (absent.length === 0) return asked;
    const names = [...new Set(absent.map((slot) => asked[slot]))];
    notice.value = `A page cannot reopen a file by itself: drop ${names.join(' and ')} here again.`;
    return absent.reduce((admitted, slot) => {
      const without = withChanges(admitted, { [slot]: undefined });
      const lost = differences(admitted, without).map((name) => [name, asked[name]]);
      const name = asked[slot] ?? '';
      awaited.set(name, { ...awaited.get(name), ...Object.fromEntries(lost) });
      return without;
    }, asked);
  });

  const change = (changes: Settings) => void (settings.value = withChanges(settings.value, changes));
  const source = (slot: Slot) => shelf.find(settings.value[slot]) ?? defaults[slot];

  return {
    settings,
    change,
    samples,
    shelf,
    /** One line for the user, until it is dismissed. */
    notice,
    /** How often the device has been replaced. */
    recoveries,
    shapes,
    batch: new BatchRun(),
    options: computed(() => analysisOptions(settings.value)),
    setOptions: (options: AnalysisOptions) => change({ ...NO_OPTIONS, ...options }),
    source,
    /** What tells a slot's mesh from all others that are open. */
    label: (slot: Slot) => shelf.labelOf(source(slot)),

    /** Shows a mesh. One that a link has asked for is shown where and as the link said. */
    open(slot: Slot, opened: MeshSource) {
      const label = shelf.add(opened);
      notice.value = null;
      const linked = awaited.get(label);
      change(linked && (slot in linked || settings.value.view === 'match') ? linked : { [slot]: label });
      awaited.delete(label);
    },
  };
}
