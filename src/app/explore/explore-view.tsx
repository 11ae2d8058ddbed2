import { MODES } from '../state/settings.js';
import { useMesh, type ViewProps } from '../state/use-mesh.js';
import { MeshSection } from '../ui/mesh-picker.js';
import { JobStatus } from '../ui/status.js';
import { Viewport } from '../viewer/viewport.js';
import { useRegionsMode } from './regions-mode.js';
import { useSegmentsMode } from './segments-mode.js';

const MODE_LABELS = { regions: 'Regions', segments: 'Segments' };
const MODE_HINTS = {
  regions: 'Nested parts that are the same in every pose',
  segments: 'The whole object cut into pieces, as a person would',
};

export function ExploreView(view: ViewProps) {
  const { session, active } = view;
  const { mode = 'regions' } = session.settings.value;
  const mesh = useMesh(view, 'mesh');
  const { display } = mesh;
  const { jobs, settings, picture, cards, strip, results } = {
    regions: useRegionsMode({ ...mesh, session, active: active && mode === 'regions' }),
    segments: useSegmentsMode({ ...mesh, session, active: active && mode === 'segments' }),
  }[mode];

  return (
    <>
      <aside class="panel">
        <MeshSection session={session} mesh={display.result} />
        <div class="switch" role="group" aria-label="Find">
          {MODES.map((name) => (
            <button
              key={name}
              title={MODE_HINTS[name]}
              aria-pressed={name === mode}
              onClick={() => session.change({ mode: name })}
            >
              {MODE_LABELS[name]}
            </button>
          ))}
        </div>
        {settings}
      </aside>
      <div class="stage">
        <Viewport session={session} slot="mesh" mesh={display.result} {...picture}>
          {cards}
          <JobStatus jobs={[display, ...jobs]} doing={display.result ? 'Computing' : 'Reading'} />
        </Viewport>
        {strip}
      </div>
      <aside class="panel results">{results}</aside>
    </>
  );
}
