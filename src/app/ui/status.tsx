import type { ComponentChildren } from 'preact';
import type { Job } from '../state/use-job.js';
import { Icon } from './icon.js';

/** The state of the first job that has something to say: its progress, or why it stopped. */
export function JobStatus({ jobs, doing }: { jobs: Job<unknown>[]; doing: string }) {
  const unsettled = jobs.filter(({ state }) => state.kind !== 'idle');
  const state = unsettled.at(0)?.state;
  if (!state || state.kind === 'idle') return null;
  if (state.kind === 'busy') {
    return (
      <div class="status busy" role="status">
        <span>{doing}</span>
        <span class="muted phase">{state.progress?.stage}</span>
        <progress aria-label={doing} value={state.progress?.fraction} />
        <button onClick={() => unsettled.forEach((job) => job.cancel())}>Cancel</button>
      </div>
    );
  }
  return (
    <div class={`status ${state.kind}`} role={state.kind === 'failed' ? 'alert' : 'status'}>
      {state.kind === 'failed' && <Icon name="warning" />}
      <span>{state.kind === 'failed' ? state.message : 'Cancelled.'}</span>
      <button onClick={() => unsettled.forEach((job) => job.retry())}>Try again</button>
    </div>
  );
}

export function Notes({ notes, warning = false }: { notes: readonly string[]; warning?: boolean }) {
  if (notes.length === 0) return null;
  return (
    <ul class={warning ? 'notes warning' : 'notes'}>
      {notes.map((note) => (
        <li key={note}>{note}</li>
      ))}
    </ul>
  );
}

export function EmptyState({ title, children }: { title: string; children: ComponentChildren }) {
  return (
    <div class="empty">
      <h2>{title}</h2>
      {children}
    </div>
  );
}
