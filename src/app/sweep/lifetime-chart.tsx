import { scaleLog } from 'd3';
import { Chart } from '../ui/chart.js';
import { cssColor, type Rgb } from '../viewer/paint.js';
import type { Answer } from '../workers/shape-service.js';

type Sweep = Answer<'sweep'>;

/** The longest-lived tracks that get a row; more would be too thin to see. */
const MOST_ROWS = 32;
/** In pixels. The slider above is inset to match, so that its thumb stands over its scale. */
const SIDE_MARGIN = 16;

/** Each unbroken run of steps in which a track is present. */
function runsOf({ steps }: Sweep) {
  const present = steps.map(({ regions }) => new Set(regions.map(({ track }) => track)));
  return present.flatMap((tracks, first) =>
    [...tracks]
      .filter((track) => track < MOST_ROWS && !present[first - 1]?.has(track))
      .map((track) => {
        let last = first;
        while (present[last + 1]?.has(track)) last++;
        return { track, first, last };
      }),
  );
}

interface LifetimeChartProps {
  sweep: Sweep;
  palette: readonly Rgb[];
  focus: number | null;
  /** Where the slider stands, from 0 to 1. */
  progress: number;
  onPointAt(scale: number): void;
}

export function LifetimeChart({ sweep, palette, focus, progress, onPointAt }: LifetimeChartProps) {
  const { steps, tracks } = sweep;
  const scaleAt = scaleLog([steps[0].scale, steps[steps.length - 1].scale], [0, steps.length - 1]).clamp(
    true,
  ).invert;
  const middle = (track: number) => tracks[track].firstStep + tracks[track].lastStep;
  const rows = [...tracks.keys()].slice(0, MOST_ROWS).sort((one, other) => middle(one) - middle(other));
  return (
    <div class="lifetimes" style={{ '--margin': `${SIDE_MARGIN}px`, '--progress': progress }}>
      <Chart
        label="Lifetimes of the regions across scales"
        inputs={[sweep, focus]}
        onPointAt={onPointAt}
        options={(plot) => ({
          marginTop: 2,
          marginLeft: SIDE_MARGIN,
          marginRight: SIDE_MARGIN,
          marginBottom: 22,
          x: {
            type: 'log',
            domain: [0, steps.length - 1].map(scaleAt),
            ticks: [0.01, 0.02, 0.05, 0.1, 0.2, 0.5],
            tickFormat: '~r',
            tickSize: 3,
            label: null,
            grid: true,
          },
          y: { type: 'band', domain: rows, axis: null, padding: 0.25 },
          marks: [
            plot.barX(runsOf(sweep), {
              x1: ({ first }) => scaleAt(first - 0.5),
              x2: ({ last }) => scaleAt(last + 0.5),
              y: 'track',
              r: 2,
              fill: ({ track }) => cssColor(palette[track]),
              fillOpacity: ({ track }) => (focus === null || focus === track ? 1 : 0.2),
              title: ({ track }) => `Track ${track}`,
            }),
          ],
        })}
      />
    </div>
  );
}
