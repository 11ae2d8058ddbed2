import { leastIndex, range } from 'd3';
import { useMemo } from 'preact/hooks';
import { DEFAULTS } from '../../index.js';
import { useJob } from '../state/use-job.js';
import { useChoice, useMesh, type ViewProps } from '../state/use-mesh.js';
import { DetectorSettings } from '../ui/detector-settings.js';
import { Section } from '../ui/fields.js';
import { formatNumber } from '../ui/format.js';
import { MeshSection } from '../ui/mesh-picker.js';
import { RegionList } from '../ui/region-list.js';
import { JobStatus, Notes } from '../ui/status.js';
import { regionColors, regionPaint } from '../viewer/region-paint.js';
import { Viewport } from '../viewer/viewport.js';
import { LifetimeChart } from './lifetime-chart.js';

/** The slider's stops: from 0.01 to 0.5, twenty to a decade. */
const SCALES = range(35).map((step) => Number((0.01 * 10 ** (step / 20)).toPrecision(2)));

const nearestStep = (scale: number) => leastIndex(SCALES, (stop) => Math.abs(Math.log(stop / scale))) ?? 0;

export function SweepView(view: ViewProps) {
  const { session, active } = view;
  const { display, source, request } = useMesh(view, 'mesh');
  const options = { ...request.options, scale: undefined, time: undefined };
  const job = useJob({
    inputs: options,
    subject: source.id,
    enabled: active && display.result !== undefined,
    work: (task) =>
      session.shapes.call(task, (service, port) => service.sweep({ ...request, options }, SCALES, port)),
  });
  const sweep = job.result;

  const area = sweep && sweep.steps[0].time / sweep.steps[0].scale;
  const { time, scale = time && area ? time / area : DEFAULTS.scale } = request.options;
  const position = Math.max(nearestStep(scale), 0);
  const step = sweep?.steps[position];
  const moveTo = (stop: number) => session.change({ scale: SCALES[stop], time: undefined });

  // What is chosen is a track, so that it stays chosen as the slider moves.
  const [selected, select] = useChoice(sweep);
  const [hovered, hover] = useChoice(sweep);
  const trackOf = (region: number | null) =>
    region === null ? null : (step?.regions[region]?.track ?? null);
  const regionOf = (track: number | null) => {
    const region = step?.regions.findIndex((candidate) => candidate.track === track) ?? -1;
    return region < 0 ? null : region;
  };
  const focus = regionOf(hovered ?? selected);
  const palette = useMemo(() => regionColors(sweep?.tracks ?? []), [sweep]);
  const colors = step?.regions.map(({ track }) => palette[track]) ?? [];
  const paint = useMemo(() => (step ? regionPaint(step, colors, focus) : null), [step, focus]);

  return (
    <>
      <aside class="panel">
        <MeshSection session={session} mesh={display.result} />
        <DetectorSettings session={session} resolved={sweep?.options} withoutTime />
        <Section title="About">
          <p class="muted">
            One spectrum serves the whole range. Short times find fine parts, long times coarse ones; a region
            that lives through many is a part that you can rely on.
          </p>
        </Section>
      </aside>
      <div class="stage">
        <Viewport
          session={session}
          slot="mesh"
          mesh={display.result}
          paint={paint}
          onPick={(vertex) => select(vertex === null ? null : trackOf(step?.labels[vertex] ?? null))}
        >
          <JobStatus jobs={[display, job]} doing={display.result ? 'Computing every scale' : 'Reading'} />
        </Viewport>
        <div class="strip">
          <figure>
            <figcaption>
              <output>Scale {formatNumber(SCALES[position])}</output>
              <span class="aside">{step && `t = ${formatNumber(step.time)}`}</span>
              <span class="aside end">each bar is a region’s lifetime</span>
            </figcaption>
            <input
              type="range"
              aria-label="Scale"
              aria-valuetext={String(SCALES[position])}
              max={SCALES.length - 1}
              value={position}
              onInput={(event) => moveTo(event.currentTarget.valueAsNumber)}
            />
            {sweep && (
              <LifetimeChart
                sweep={sweep}
                palette={palette}
                focus={hovered ?? selected}
                progress={position / (SCALES.length - 1)}
                onPointAt={(pointed) => moveTo(nearestStep(pointed))}
              />
            )}
          </figure>
        </div>
      </div>
      <aside class="panel results">
        <Section title="Regions" aside={step && String(step.regions.length)}>
          <Notes notes={sweep?.warnings ?? []} warning />
          {sweep && step && (
            <RegionList
              regions={step.regions}
              colors={colors}
              selected={regionOf(selected)}
              onSelect={(region) => select(trackOf(region))}
              onHover={(region) => hover(trackOf(region))}
              nameOf={(region) => `Track ${step.regions[region].track}`}
              heading="Lifetime"
              detailOf={(region) =>
                `${sweep.tracks[step.regions[region].track].lifetime} of ${SCALES.length}`
              }
            />
          )}
        </Section>
      </aside>
    </>
  );
}
