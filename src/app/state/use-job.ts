import { useEffect, useRef, useState } from 'preact/hooks';
import type { Progress, TaskOptions } from '../../index.js';
import { messageOf } from '../../jobs/connection.js';

export type JobState =
  | { kind: 'idle' }
  | { kind: 'busy'; progress: Progress | null }
  | { kind: 'cancelled' }
  | { kind: 'failed'; message: string };

export interface Job<Result> {
  /** The latest result. It stays while the next is computed, so that the picture does not blink. */
  result: Result | undefined;
  state: JobState;
  cancel(): void;
  retry(): void;
}

interface JobSpecification<Result> {
  /** Everything that the result depends on, compared as JSON. */
  inputs: unknown;
  /** What the result is about, compared by identity. It is dropped at once for another, which it would not fit. */
  subject?: unknown;
  /** While false, no new work starts. Work under way goes on as long as its inputs hold. */
  enabled: boolean;
  work(task: TaskOptions): Promise<Result>;
}

/** Keeps the result of some slow work up to date with its inputs. */
export function useJob<Result>({ inputs, subject, enabled, work }: JobSpecification<Result>): Job<Result> {
  const [attempt, setAttempt] = useState(0);
  const [state, setState] = useState<JobState>({ kind: 'idle' });
  const [latest, setLatest] = useState<{ subject: unknown; result: Result }>();
  const run = useRef<AbortController | null>(null);
  const key = JSON.stringify([inputs, attempt]);

  useEffect(
    () => () => {
      run.current?.abort();
      run.current = null;
      setState({ kind: 'idle' });
    },
    [key, subject],
  );

  useEffect(() => {
    if (!enabled || run.current) return;
    run.current = new AbortController();
    const { signal } = run.current;
    const report = (next: JobState) => signal.aborted || setState(next);
    report({ kind: 'busy', progress: null });
    work({ signal, onProgress: (progress) => report({ kind: 'busy', progress }) }).then(
      (result) => {
        if (!signal.aborted) setLatest({ subject, result });
        report({ kind: 'idle' });
      },
      (error) => {
        if (!signal.aborted) setLatest(undefined);
        report({ kind: 'failed', message: messageOf(error) });
      },
    );
  }, [key, subject, enabled]);

  return {
    result: latest?.subject === subject ? latest?.result : undefined,
    state,
    cancel() {
      run.current?.abort();
      setLatest(undefined);
      setState({ kind: 'cancelled' });
    },
    retry: () => setAttempt(attempt + 1),
  };
}
