import { computed, signal } from '@preact/signals';
import { proxy } from 'comlink';
import { SAMPLES } from '../../index.js';
import { BatchRun } from '../batches/batch-run.js';
import type { ShapeService } from '../workers/shape-service.js';
import { startWorker } from '../workers/start-worker.js';
import { settingsInAddress } from './address.js';
import { analysisOptions, withoutOptions, type AnalysisOptions, type Settings } from './settings.js';
import { sampleSource, servedMeshes, type MeshSource } from './sources.js';

/** Explore, Scale sweep and Compare show `mesh`; Match shows `other` beside it. */
export type Slot = 'mesh' | 'other';

export type Session = Awaited<ReturnType<typeof createSession>>;

/** What the views share. */
export async function createSession() {
  const shapes = startWorker<ShapeService>('shapes');
  const settings = settingsInAddress();
  const samples = SAMPLES.map(sampleSource);
  const files = signal(await servedMeshes());
  const notice = signal<string | null>(null);

  const recoveries = signal(0);
  void shapes.service.watchRecoveries(
    proxy(() => {
      recoveries.value++;
      notice.value = 'The GPU device was lost. Its work is repeated on a new one.';
    }),
  );

  const change = (changes: Settings) => void (settings.value = { ...settings.value, ...changes });
  const named = (name?: string) => [...files.value, ...samples].find((source) => source.name === name);
  const defaults = { mesh: files.value.at(0) ?? samples[0], other: files.value.at(1) ?? samples[1] };

  for (const slot of ['mesh', 'other'] as const) {
    const name = settings.value[slot];
    if (name === undefined || named(name)) continue;
    notice.value = `A page cannot reopen a file by itself: drop ${name} here again.`;
    change({ [slot]: undefined });
  }

  return {
    settings,
    change,
    samples,
    files,
    /** One line for the user, until it is dismissed. */
    notice,
    /** How often the device has been replaced. */
    recoveries,
    shapes,
    batch: new BatchRun(),
    options: computed(() => analysisOptions(settings.value)),
    setOptions: (options: AnalysisOptions) =>
      void (settings.value = { ...withoutOptions(settings.value), ...options }),
    source: (slot: Slot) => named(settings.value[slot]) ?? defaults[slot],

    /** Shows a mesh. A file takes the place of an earlier one of its name. */
    open(slot: Slot, source: MeshSource, alongside: readonly MeshSource[] = []) {
      const added = [source, ...alongside].filter(({ kind }) => kind !== 'sample');
      const all = new Map([...files.value, ...added].map((file) => [file.name, file]));
      files.value = [...all.values()];
      notice.value = null;
      change({ [slot]: source.name, [slot === 'mesh' ? 'up' : 'otherUp']: undefined });
    },
  };
}
