import { range } from 'd3';
import { useState } from 'preact/hooks';
import type { ComparisonRow } from '../../index.js';
import type { Studied } from '../../jobs/batch-study.js';
import { toCsv } from '../../support/csv.js';
import { Chart } from '../ui/chart.js';
import { download } from '../ui/download.js';
import { SelectField } from '../ui/fields.js';
import { formatCount, formatDuration, plural } from '../ui/format.js';
import { Icon } from '../ui/icon.js';
import { Notes } from '../ui/status.js';
import { BatchRates } from './batch-rates.js';
import { ComparisonTable } from './comparison-table.js';
import { contenderOf } from './contenders.js';

/** In milliseconds, at 1 and 3 times each power of ten. */
const TIME_TICKS = range(-2, 7).flatMap((power) => [Number(`1e${power}`), Number(`3e${power}`)]);

const tickLabel = (milliseconds: number) =>
  milliseconds < 1000 ? `${milliseconds} ms` : `${milliseconds / 1000} s`;

function SizeChart({ title, rows, sizes }: { title: string; rows: ComparisonRow[]; sizes: number[] }) {
  const stroke = (row: ComparisonRow) => contenderOf(row).color;
  const timed = rows.filter(({ min }) => min > 0);
  const [least, most] = [Math.min(...timed.map(({ min }) => min)), Math.max(...timed.map(({ max }) => max))];
  const ticks = TIME_TICKS.filter(
    (_, index) => TIME_TICKS[index + 1] > least && (TIME_TICKS[index - 1] ?? 0) <= most,
  );
  if (timed.length === 0) return null;
  return (
    <figure>
      <figcaption>
        {title} <span class="aside">against vertices; median and range</span>
      </figcaption>
      <Chart
        label={`${title} against mesh size`}
        inputs={[rows[0]]}
        options={(plot) => ({
          marginTop: 10,
          marginLeft: 52,
          marginRight: 16,
          marginBottom: 22,
          x: { type: 'log', label: null, inset: 30 },
          y: {
            type: 'log',
            domain: [ticks[0], ticks.at(-1)],
            ticks,
            grid: true,
            tickSize: 0,
            label: null,
            tickFormat: tickLabel,
          },
          marks: [
            // As text, since a log scale's format blanks the ticks that it finds too close.
            plot.axisX(sizes, { text: (size: number) => formatCount(size), tickSize: 3, label: null }),
            plot.line(timed, { x: 'vertices', y: 'median', z: 'contender', stroke }),
            plot.ruleX(timed, { x: 'vertices', y1: 'min', y2: 'max', stroke }),
            plot.dot(timed, {
              x: 'vertices',
              y: 'median',
              r: 4,
              fill: stroke,
              symbol: (row) => contenderOf(row).symbol,
              title: (row) => `${contenderOf(row).label}: ${formatDuration(row.median)}`,
            }),
          ],
        })}
      />
    </figure>
  );
}

export function ComparisonReport({ comparison }: { comparison: Studied }) {
  const { rows, notes, options, batches = [] } = comparison;
  const sizes = [...new Set(rows.map(({ vertices }) => vertices))];
  const [chosen, choose] = useState(sizes[sizes.length - 1]);
  const atStage = (stage: string) => rows.filter((row) => row.stage === stage);

  return (
    <div class="report">
      <div class="row">
        <h2>{rows.at(0)?.mesh}</h2>
        <p class="grow muted">
          k = {options.k} · {options.weight} at scale {options.scale} · median of{' '}
          {plural(options.runs, 'run')}
        </p>
        <SelectField<number>
          label="Vertices"
          choices={sizes}
          labelOf={formatCount}
          value={chosen}
          onChange={choose}
        />
        <button onClick={() => download('comparison.json', JSON.stringify(comparison, null, 2))}>
          <Icon name="download" /> JSON
        </button>
        <button disabled={rows.length === 0} onClick={() => download('comparison.csv', toCsv(rows))}>
          <Icon name="download" /> CSV
        </button>
      </div>
      <Notes notes={notes} warning />
      <div class="columns">
        <ComparisonTable rows={rows.filter(({ vertices }) => vertices === chosen)} />
        <div class="charts">
          {batches.length > 0 && <BatchRates batches={batches} />}
          <SizeChart title="Total time" rows={atStage('total')} sizes={sizes} />
          <SizeChart title="Weights alone" rows={atStage('weights')} sizes={sizes} />
        </div>
      </div>
    </div>
  );
}
