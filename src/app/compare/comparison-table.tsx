import { groups } from 'd3';
import type { ComponentChildren } from 'preact';
import type { ComparisonRow } from '../../index.js';
import { formatBytes, formatCount, formatDuration, formatNumber, formatShare, plural } from '../ui/format.js';
import { contenderOf } from './contenders.js';

type Measure = [label: string, field: keyof ComparisonRow, format: (value: number) => string];

const SYMBOLS = { circle: '●', square: '■', triangle: '▲', diamond: '◆' };

/** What stands on a contender's summary row. */
const MEASURES: Record<string, Measure[]> = {
  'Against f64': [
    ['Eigenvalue error', 'eigenvalueError', formatNumber],
    ['Weight error', 'weightError', formatNumber],
    ['Regions', 'regions', formatCount],
    ['Regions that agree', 'regionAgreement', formatShare],
  ],
  Work: [
    ['GPU timestamps', 'deviceMilliseconds', formatDuration],
    ['Dispatches', 'dispatches', formatCount],
    ['Submits', 'submits', formatCount],
    ['Read-backs', 'readBacks', formatCount],
    ['Uploaded', 'bytesUploaded', formatBytes],
    ['Read back', 'bytesRead', formatBytes],
    ['GFLOP', 'flops', (flops) => formatNumber(flops / 1e9)],
  ],
};

function Heading({ row }: { row: ComparisonRow }) {
  const { label, color, symbol } = contenderOf(row);
  const mark = row.software ? 'software' : !row.adapter && row.oneThread && 'one thread';
  return (
    <th scope="col" title={row.adapter ?? undefined}>
      <span style={{ color }} aria-hidden="true">
        {SYMBOLS[symbol]}
      </span>{' '}
      {label}
      <small>
        {mark ? <span class="tag warning">{mark}</span> : (row.adapter ?? plural(row.threads, 'thread'))}
      </small>
    </th>
  );
}

/** A column per contender, for one mesh size. */
export function ComparisonTable({ rows }: { rows: ComparisonRow[] }) {
  const columns = groups(rows, ({ contender }) => contender).map(([, own]) => ({
    stages: own,
    summary: own.find(({ stage }) => stage === 'total') ?? own[0],
  }));
  const stages = [...new Set(rows.map(({ stage }) => stage))];
  const line = (label: string, cell: (column: (typeof columns)[number]) => ComponentChildren) => (
    <tr key={label} class={label === 'total' ? 'total' : undefined}>
      <th scope="row">{label}</th>
      {columns.map((column) => (
        <td key={column.summary.contender}>{cell(column) ?? <span class="muted">–</span>}</td>
      ))}
    </tr>
  );
  const title = (text: string) => (
    <tr class="group">
      <th scope="rowgroup" colSpan={columns.length + 1}>
        {text}
      </th>
    </tr>
  );

  return (
    <table aria-label="Comparison">
      <thead>
        <tr>
          <td />
          {columns.map(({ summary }) => (
            <Heading key={summary.contender} row={summary} />
          ))}
        </tr>
      </thead>
      <tbody>
        {title('Time: median, ± half the range')}
        {stages.map((stage) =>
          line(stage, (column) => {
            const row = column.stages.find((candidate) => candidate.stage === stage);
            if (!row) return null;
            const spread = row.median > 0 ? (50 * (row.max - row.min)) / row.median : 0;
            return (
              <span
                title={`${formatDuration(row.min)} to ${formatDuration(row.max)}; warm-up ${formatDuration(row.warmUp)}`}
              >
                {formatDuration(row.median)} <span class="spread">±{spread.toFixed(0)}%</span>
              </span>
            );
          }),
        )}
        {line('warm-up run', ({ summary }) => (
          <span>
            {formatDuration(summary.warmUp)} <span class="spread" />
          </span>
        ))}
      </tbody>
      {Object.entries(MEASURES).map(([group, measures]) => (
        <tbody key={group}>
          {title(group)}
          {measures.map(([label, field, format]) =>
            line(label, ({ summary }) => {
              const value = summary[field];
              // A count of work is zero where it does not apply.
              return typeof value === 'number' && (value > 0 || group !== 'Work') ? format(value) : null;
            }),
          )}
        </tbody>
      ))}
    </table>
  );
}
