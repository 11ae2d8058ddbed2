import { useStudy } from '../compare/use-study.js';
import type { DoctorReport } from '../../index.js';
import { download } from '../ui/download.js';
import { formatNumber, plural } from '../ui/format.js';
import { Icon } from '../ui/icon.js';
import { JobStatus } from '../ui/status.js';

function verdict({ ok, checks, adapter, note }: DoctorReport): string {
  if (!adapter) return `There is no GPU to check: ${note}`;
  const failed = checks.filter((check) => !check.ok).length;
  return ok
    ? `All ${checks.length} checks pass on ${adapter.name}.`
    : `${plural(failed, 'check')} failed on ${adapter.name}. Choose the CPU above, and update the graphics driver.`;
}

export function Doctor() {
  const { job, start } = useStudy<DoctorReport>();
  const report = job.result;
  return (
    <section class="doctor" aria-label="Doctor">
      <h2>Doctor</h2>
      <div class="row">
        <p class="grow muted">Checks every GPU kernel against the CPU.</p>
        {report && (
          <button onClick={() => download('doctor.json', JSON.stringify(report, null, 2))}>
            <Icon name="download" /> JSON
          </button>
        )}
        <button
          disabled={job.state.kind === 'busy'}
          onClick={() => start((service, port) => service.doctor(port))}
        >
          Run the checks
        </button>
      </div>
      <JobStatus jobs={[job]} doing="Checking" />
      {report && <p role="status">{verdict(report)}</p>}
      {report && report.checks.length > 0 && (
        <table>
          <thead>
            <tr>
              <th>Check</th>
              <th>Error</th>
              <th>Tolerance</th>
              <th>Result</th>
            </tr>
          </thead>
          <tbody>
            {report.checks.map(({ name, error, tolerance, ok, message }) => (
              <tr key={name}>
                <th scope="row">
                  {name} {message && <p class="bad">{message}</p>}
                </th>
                <td>{formatNumber(error ?? NaN)}</td>
                <td>{formatNumber(tolerance)}</td>
                <td class={ok ? 'good' : 'bad'}>{ok ? 'pass' : 'fail'}</td>
              </tr>
            ))}
          </tbody>
        </table>
      )}
    </section>
  );
}
