import { useState } from 'preact/hooks';
import type { Studied } from '../../jobs/batch-study.js';
import { useBackend } from '../device/use-backend.js';
import { useMesh, type ViewProps } from '../state/use-mesh.js';
import { CheckField, NumberField, Section, SelectField } from '../ui/fields.js';
import { formatCount } from '../ui/format.js';
import { Icon } from '../ui/icon.js';
import { MeshSection } from '../ui/mesh-picker.js';
import { EmptyState, JobStatus } from '../ui/status.js';
import { ComparisonReport } from './comparison-report.js';
import { CONTENDERS, withLabel, type Contender } from './contenders.js';
import { useStudy } from './use-study.js';

/** Without a hardware GPU the full study would take many minutes, and its GPU times would mean nothing. */
const STUDIES = {
  full: { k: 200, runs: 5, mostVertices: 250_000 },
  brief: { k: 32, runs: 3, mostVertices: 60_000 },
};
const SUBDIVISIONS = [0, 1, 2, 3];

export function CompareView(view: ViewProps) {
  const { session } = view;
  const { display, source } = useMesh(view, 'mesh');
  const { job, start } = useStudy<Studied>();
  const [left, setLeft] = useState<Contender[]>([]);
  const [timesBatches, setTimesBatches] = useState(true);
  const { adapter } = useBackend(session).result ?? {};
  const study = adapter?.software === false ? STUDIES.full : STUDIES.brief;

  const verticesAfter = (splits: number) => ((display.result?.positions.length ?? 0) / 3) * 4 ** splits;
  const fitting = SUBDIVISIONS.findLast((splits) => verticesAfter(splits) <= study.mostVertices) ?? 0;
  const { compareK, runs, subdivisions = display.result ? fitting : 0 } = session.settings.value;

  const { state } = job;
  const measuring = state.kind === 'busy' && state.progress?.detail;

  function run() {
    const options = {
      k: compareK ?? study.k,
      runs: runs ?? study.runs,
      subdivisions,
      contenders: (['gpu', 'cpu-f32', 'cpu-f64'] as const).filter((name) => !left.includes(name)),
      gpuJs: !left.includes('gpu.js'),
      batch: timesBatches ? { k: compareK } : null,
    };
    start((service, port) => service.compare(source, options, port));
  }

  return (
    <>
      <aside class="panel">
        <MeshSection session={session} mesh={display.result} />
        <Section title="Study">
          <NumberField
            label="k"
            hint="How many eigenpairs, the constant one included"
            placeholder={String(study.k)}
            min={2}
            value={compareK}
            onChange={(value) => session.change({ compareK: value })}
          />
          <NumberField
            label="Runs"
            hint="Timed runs, after one to warm up"
            placeholder={String(study.runs)}
            min={1}
            value={runs}
            onChange={(value) => session.change({ runs: value })}
          />
          <SelectField
            label="Sizes"
            hint="Each further size splits every triangle in four"
            choices={SUBDIVISIONS}
            labelOf={(splits) =>
              splits === 0
                ? '1, as it is'
                : `${splits + 1}, up to ${formatCount(verticesAfter(splits) / 1000)}k`
            }
            value={subdivisions}
            onChange={(value) => session.change({ subdivisions: value })}
          />
          <CheckField
            label="Whole batches too"
            hint="Meshes a second on the CPU, the GPU and both, with the default settings but for a k that you type"
            value={timesBatches}
            onChange={setTimesBatches}
          />
        </Section>
        <Section title="Contenders">
          {(Object.keys(CONTENDERS) as Contender[]).map((name) => (
            <CheckField
              key={name}
              label={CONTENDERS[name].label + (name === 'gpu.js' ? ' on WebGL2, weights only' : '')}
              value={!left.includes(name)}
              onChange={(on) => setLeft(on ? left.filter((other) => other !== name) : [...left, name])}
            />
          ))}
        </Section>
        <footer>
          <button
            class="primary"
            disabled={!display.result || left.length === Object.keys(CONTENDERS).length}
            aria-busy={state.kind === 'busy'}
            onClick={run}
          >
            <Icon name="play" /> Run the comparison
          </button>
        </footer>
      </aside>
      <div class="stage sheet">
        {job.result ? (
          <ComparisonReport comparison={job.result} />
        ) : (
          <EmptyState title="The same work on every back end">
            <p>
              Time per stage, transfers, error against f64 and agreement of the regions, at several mesh
              sizes. For figures to publish, close other programs, stay on mains power and keep this tab in
              front.
            </p>
          </EmptyState>
        )}
        <JobStatus
          jobs={[display, { ...job, retry: run }]}
          doing={measuring ? `Measuring ${withLabel(measuring)}` : display.result ? 'Measuring' : 'Reading'}
        />
      </div>
    </>
  );
}
