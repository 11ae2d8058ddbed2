import type { Remote } from 'comlink';
import { useState } from 'preact/hooks';
import { useJob } from '../state/use-job.js';
import { startWorker } from '../workers/start-worker.js';
import type { StudyService } from './study-service.js';

type Study<Result> = (service: Remote<StudyService>, port: MessagePort) => Promise<Result>;

/** Runs a study on request, in a worker of its own: it starts cold, stops at once, and leaves no memory behind. */
export function useStudy<Result>() {
  const [request, setRequest] = useState<{ study: Study<Result> }>();
  const job = useJob({
    inputs: null,
    subject: request,
    enabled: request !== undefined,
    async work(task) {
      const worker = startWorker<StudyService>('study');
      task.signal?.addEventListener('abort', () => worker.dispose());
      try {
        return request && (await worker.call(task, request.study));
      } finally {
        worker.dispose();
      }
    },
  });
  return { job, start: (study: Study<Result>) => setRequest({ study }) };
}
