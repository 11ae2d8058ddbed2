import type { Session } from '../state/session.js';
import { useJob } from '../state/use-job.js';

/** The back end that the settings lead to. */
export function useBackend(session: Session) {
  const { backend, precision } = session.options.value;
  return useJob({
    inputs: [backend, precision, session.recoveries.value],
    enabled: true,
    work: (task) =>
      session.shapes.call(task, (service, port) => service.backend({ backend, precision }, port)),
  });
}
