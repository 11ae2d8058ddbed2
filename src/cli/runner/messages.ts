import type { BatchProgress } from '../../batch/index.js';
import type { Progress } from '../../index.js';
import { countOf, formatDuration } from '../terminal/format.js';

export function describeProgress({
  total,
  done,
  skipped,
  failed,
  throughput,
  secondsLeft,
}: BatchProgress): Progress {
  const ended = done + skipped + failed;
  const parts = [`${ended} of ${total}`];
  if (failed > 0) parts.push(`${failed} failed`);
  if (throughput !== null) parts.push(`${throughput.toFixed(throughput < 1 ? 2 : 1)} per second`);
  if (secondsLeft !== null) parts.push(`${formatDuration(1000 * Math.ceil(secondsLeft))} left`);
  return { stage: parts.join(', '), fraction: ended / total };
}

/** The time is the whole process's. */
export function describeEnd(
  { done, skipped, failed }: Pick<BatchProgress, 'done' | 'skipped' | 'failed'>,
  summary?: string,
): string {
  const parts = [`${countOf(done, 'mesh', 'meshes')} done in ${formatDuration(performance.now())}`];
  if (skipped > 0) parts.push(`${skipped} done before`);
  if (failed > 0) parts.push(`${failed} failed`);
  return parts.join(', ') + (summary ? `; see ${summary}` : '');
}
