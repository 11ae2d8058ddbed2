import type { ComponentChildren } from 'preact';
import { download } from '../ui/download.js';
import { formatCount, formatDuration, formatNumber, plural } from '../ui/format.js';
import { Icon } from '../ui/icon.js';
import { ZIP_FILE, type BatchRun, type Phase } from './batch-run.js';

const PHASE_LABELS: Record<Phase, string> = {
  ready: 'Ready',
  running: 'Running',
  paused: 'Paused',
  stopping: 'Stopping',
  finished: 'Finished',
  stopped: 'Stopped',
};

/** The batch's state in a line, and the buttons that change it. `children` go at the line's end. */
export function BatchControls(props: { batch: BatchRun; onStart(): void; children: ComponentChildren }) {
  const { batch, onStart, children } = props;
  const phase = batch.phase.value;
  const total = batch.entries.value.length;
  const { done = 0, skipped = 0, failed = 0, throughput, secondsLeft } = batch.progress.value ?? {};
  const { zip, summary } = batch.end.value ?? {};
  const facts = [
    phase === 'ready'
      ? plural(total, 'mesh', 'meshes')
      : `${formatCount(done + skipped)} of ${formatCount(total)} done`,
    skipped > 0 && `${formatCount(skipped)} kept from before`,
    failed > 0 && `${formatCount(failed)} failed`,
    throughput && `${formatNumber(throughput)} meshes/s`,
    phase === 'running' && secondsLeft && `${formatDuration(1000 * Math.ceil(secondsLeft))} left`,
  ];

  return (
    <div class="batch-controls">
      <div class="row">
        <h2 aria-live="polite">{PHASE_LABELS[phase]}</h2>
        <p class="grow muted tally">{facts.filter(Boolean).join(' · ')}</p>
        {children}
        {summary && (
          <button onClick={() => download('summary.csv', summary)}>
            <Icon name="download" /> CSV
          </button>
        )}
        {zip && (
          <button onClick={() => download(ZIP_FILE, zip)}>
            <Icon name="download" /> ZIP
          </button>
        )}
        {/* The same two buttons in every phase, so that the keyboard's focus is never lost. */}
        <button onClick={() => (batch.busy ? batch.cancel() : batch.clear())}>
          {batch.busy ? 'Cancel' : 'Clear'}
        </button>
        <button
          class="primary"
          disabled={phase === 'stopping'}
          onClick={() => (batch.busy ? batch.setPaused(phase === 'running') : onStart())}
        >
          <Icon name={phase === 'running' ? 'pause' : 'play'} />
          {phase === 'running'
            ? 'Pause'
            : batch.busy
              ? 'Continue'
              : phase === 'ready'
                ? 'Start'
                : 'Run again'}
        </button>
      </div>
      <progress aria-label="Batch" max={total} value={done + skipped + failed} />
    </div>
  );
}
