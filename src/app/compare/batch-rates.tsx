import type { BatchRate } from '../../jobs/batch-study.js';
import { toCsv } from '../../support/csv.js';
import { download } from '../ui/download.js';
import { formatCount, formatDuration, formatNumber, plural } from '../ui/format.js';
import { Icon } from '../ui/icon.js';

const LABELS = { cpu: 'CPU', gpu: 'WebGPU', both: 'Both' };

/** The batch study: how many meshes a second each way of running a batch gives. */
export function BatchRates({ batches }: { batches: BatchRate[] }) {
  return (
    <figure class="batch-rates">
      <div class="row">
        <figcaption class="grow">
          Whole batches <span class="aside">this mesh repeated, on {plural(batches[0].cores, 'core')}</span>
        </figcaption>
        <button onClick={() => download('comparison.batches.csv', toCsv(batches))}>
          <Icon name="download" /> Rates
        </button>
      </div>
      <table aria-label="Whole batches">
        <thead>
          <tr>
            <td />
            {['Meshes/s', 'Timed', 'On the GPU', 'First after'].map((title) => (
              <th key={title} scope="col">
                {title}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {batches.map((rate) => (
            <tr key={rate.contender}>
              <th scope="row" title={rate.adapter ?? undefined}>
                {LABELS[rate.contender]} {rate.software && <span class="tag warning">software</span>}
              </th>
              <td class="rate">{formatNumber(rate.meshesPerSecond)}</td>
              <td>{formatCount(rate.meshes)}</td>
              <td>{formatCount(rate.meshesOnGpu)}</td>
              <td>{formatDuration(rate.firstMilliseconds)}</td>
            </tr>
          ))}
        </tbody>
      </table>
    </figure>
  );
}
