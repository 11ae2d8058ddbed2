import { download } from '../ui/download.js';
import { formatCount, formatDuration, formatNumber, plural } from '../ui/format.js';
import { Icon } from '../ui/icon.js';
import { messageOf } from '../../jobs/connection.js';
import { SUMMARY_FILE, type BatchRun, type Phase } from './batch-run.js';

const PHASES: Record<Phase, { title: string; action: string }> = {
  ready: { title: 'Ready', action: 'Start' },
  running: { title: 'Running', action: 'Pause' },
  paused: { title: 'Paused', action: 'Continue' },
  stopping: { title: 'Stopping', action: 'Carry on' },
  finished: { title: 'Finished', action: 'Run again' },
  stopped: { title: 'Stopped', action: 'Carry on' },
};

/** For a button that the first click turns into another: the second of a double click does nothing. */
export const singleClick =
  (action: () => unknown) =>
  ({ detail }: MouseEvent): void =>
    void (detail > 1 || action());

/** The batch's state in a line, and the buttons that change it. */
export function BatchControls({ batch, onStart }: { batch: BatchRun; onStart(): void }) {
  const phase = batch.phase.value;
  const total = batch.entries.value.length;
  const { done, kept, failed } = batch.queue.counts.value;
  const throughput = batch.throughput.value;
  const secondsLeft = throughput && (total - done - failed) / throughput;
  const hasResults = !batch.busy && done + failed > 0;
  const facts = [
    phase === 'ready' && !hasResults
      ? plural(total, 'mesh', 'meshes')
      : `${formatCount(done)} of ${formatCount(total)} done`,
    kept > 0 && `${formatCount(kept)} kept from before`,
    failed > 0 && `${formatCount(failed)} failed`,
    throughput && `${formatNumber(throughput)} meshes/s`,
    phase === 'running' && secondsLeft && `${formatDuration(1000 * Math.ceil(secondsLeft))} left`,
  ];
  const saveZip = () => batch.saveZip().catch((error) => (batch.problem.value = messageOf(error)));

  return (
    <div class="batch-controls">
      <div class="row">
        <h2 aria-live="polite">{PHASES[phase].title}</h2>
        <p class="grow muted tally">{facts.filter(Boolean).join(' · ')}</p>
        <div class="row">
          {hasResults && (
            <button onClick={singleClick(() => download(SUMMARY_FILE, batch.summary()))}>
              <Icon name="download" /> CSV
            </button>
          )}
          {hasResults && batch.hasZip && (
            <button onClick={singleClick(saveZip)}>
              <Icon name="download" /> ZIP
            </button>
          )}
          {/* The same two buttons in every phase, so that the keyboard's focus is never lost. */}
          <button onClick={singleClick(() => (batch.busy ? batch.cancel() : batch.clear()))}>
            {batch.busy ? 'Cancel' : 'Clear'}
          </button>
          <button
            class="primary"
            disabled={phase === 'stopping'}
            onClick={singleClick(() => (batch.busy ? batch.setPaused(phase === 'running') : onStart()))}
          >
            <Icon name={phase === 'running' ? 'pause' : 'play'} />
            {PHASES[phase].action}
          </button>
        </div>
      </div>
      <progress aria-label="Batch" max={total} value={done + failed} />
    </div>
  );
}
