import { leastIndex, range } from 'd3';
import { useMemo } from 'preact/hooks';
import { DEFAULTS } from '../../index.js';
import { PAPER, type AnalysisOptions } from '../state/settings.js';
import { isStale, useJob } from '../state/use-job.js';
import { indexIn, useHover, useMesh, type ViewProps } from '../state/use-mesh.js';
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

/** The scale at which Explore works under these options. A time needs the mesh's area to become one. */
function scaleAsked({ scale, time, preset }: AnalysisOptions, area: number | undefined): number {
  const absolute = time ?? (preset === 'paper' ? PAPER.time : undefined);
  return scale ?? (absolute !== undefined && area ? absolute / area : DEFAULTS.scale);
}

/** Why the slider stands elsewhere than the settings say. */
function StopNotice({ asked, shown, onAccept }: { asked: number; shown: number; onAccept(): void }) {
  const isWithin = asked > SCALES[0] && asked < SCALES[SCALES.length - 1];
  return (
    <div class="notice" role="status">
      <span class="grow">
        The settings come to scale {formatNumber(asked)}, which is {isWithin ? 'between' : 'beyond'} the
        slider’s stops. This shows {shown}, so Explore may differ.
      </span>
      <button onClick={onAccept}>Use {shown}</button>
    </div>
  );
}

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
  const sweep = job.latest;

  const area = sweep && sweep.steps[0].time / sweep.steps[0].scale;
  const scale = scaleAsked(request.options, area);
  const position = Math.max(nearestStep(scale), 0);
  const step = sweep?.steps[position];
  const moveTo = (stop: number) => session.change({ scale: SCALES[stop], time: undefined });

  // What is chosen is a track, so that it stays chosen as the slider moves.
  const selected = indexIn(job.result?.tracks, session.settings.value.track);
  const select = (track: number | null) => session.change({ track: track ?? undefined });
  const [hovered, hover] = useHover(job.result, `${selected} ${position}`);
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
        <DetectorSettings session={session} resolved={job.result?.options} withoutTime />
        <Section title="About">
          <p class="muted">
            One spectrum serves the whole range. Short times find fine parts, long times coarse ones; a region
            that lives through many is a part that you can rely on.
          </p>
        </Section>
      </aside>
      <div class="stage">
        {job.result && scale !== SCALES[position] && (
          <StopNotice asked={scale} shown={SCALES[position]} onAccept={() => moveTo(position)} />
        )}
        <Viewport
          session={session}
          slot="mesh"
          mesh={display.result}
          paint={paint}
          stale={isStale(job)}
          subject={`scale ${SCALES[position]}`}
          onPick={(spot) => job.result && select(spot && trackOf(step?.labels[spot.vertex] ?? null))}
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
            {job.result && (
              <LifetimeChart
                sweep={job.result}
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
        <Section title="Regions" aside={step && String(step.regions.length)} stale={isStale(job)}>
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
