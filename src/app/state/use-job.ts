import { useEffect, useMemo, useRef, useState } from 'preact/hooks';
import type { Progress, TaskOptions } from '../../index.js';
import { messageOf } from '../../jobs/connection.js';

export type JobState =
  | { kind: 'idle' }
  | { kind: 'busy'; progress: Progress | null }
  | { kind: 'cancelled' }
  | { kind: 'failed'; message: string };

export interface Job<Result> {
  /** For the inputs as they are now, and for no others. */
  result: Result | undefined;
  /** The result, or the last one while the next is computed, so that a picture need not blink. Show that as stale. */
  latest: Result | undefined;
  state: JobState;
  cancel(): void;
  retry(): void;
}

interface JobSpecification<Result> {
  /** Everything that the result depends on, compared as JSON. */
  inputs: unknown;
  /** What the result is about, compared by identity. Not even `latest` outlives it. */
  subject?: unknown;
  /** While false, no new work starts. Work under way goes on as long as its inputs hold. */
  enabled: boolean;
  work(task: TaskOptions): Promise<Result>;
}

/** Keeps the result of some slow work up to date with its inputs. */
export function useJob<Result>({ inputs, subject, enabled, work }: JobSpecification<Result>): Job<Result> {
  const [attempt, setAttempt] = useState(0);
  // What is known belongs to one run, so it is out of date in the very render in which the inputs change.
  const run = useMemo(() => new AbortController(), [JSON.stringify([inputs, attempt]), subject]);
  const started = useRef<AbortController | null>(null);
  const [reported, setReported] = useState<{ run: AbortController; state: JobState }>();
  const [held, hold] = useState<{ run: AbortController; subject: unknown; result: Result }>();

  useEffect(() => () => run.abort(), [run]);
  useEffect(() => {
    const { signal } = run;
    if (!enabled || started.current === run || signal.aborted) return;
    started.current = run;
    const report = (state: JobState) => signal.aborted || setReported({ run, state });
    report({ kind: 'busy', progress: null });
    work({ signal, onProgress: (progress) => report({ kind: 'busy', progress }) }).then(
      (result) => {
        if (!signal.aborted) hold({ run, subject, result });
        report({ kind: 'idle' });
      },
      (error) => {
        if (!signal.aborted) hold(undefined);
        report({ kind: 'failed', message: messageOf(error) });
      },
    );
  }, [run, enabled]);

  const unstarted: JobState = enabled ? { kind: 'busy', progress: null } : { kind: 'idle' };
  return {
    result: held?.run === run ? held.result : undefined,
    latest: held?.subject === subject ? held?.result : undefined,
    state: reported?.run === run ? reported.state : unstarted,
    cancel() {
      run.abort();
      hold(undefined);
      setReported({ run, state: { kind: 'cancelled' } });
    },
    retry: () => setAttempt(attempt + 1),
  };
}

export const isStale = ({ result, latest }: Job<unknown>): boolean => result !== latest;
