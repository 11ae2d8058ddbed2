import { useEffect, useMemo, useState } from 'preact/hooks';
import { byName, type MeshSource } from '../state/sources.js';
import { useJob } from '../state/use-job.js';
import { CheckField, SelectField } from '../ui/fields.js';
import { formatCount, formatDuration, plural } from '../ui/format.js';
import { Icon } from '../ui/icon.js';
import { singleClick } from './batch-controls.js';
import type { Entry } from './batch-queue.js';
import type { BatchRun } from './batch-run.js';

const TILES_PER_PAGE = 120;

/** Meshes that have no such figure come last. */
function byFigure(figure: 'regions' | 'vertices' | 'milliseconds', sign: 1 | -1) {
  const rank = ({ outcome }: Entry) => sign * (outcome.value?.[figure] ?? sign * Number.MAX_SAFE_INTEGER);
  return (one: Entry, other: Entry) => rank(one) - rank(other);
}

const ORDERS = {
  'As added': null,
  Name: (one: Entry, other: Entry) => byName(one.source, other.source),
  'Most regions': byFigure('regions', -1),
  'Fewest regions': byFigure('regions', 1),
  'Most vertices': byFigure('vertices', -1),
  Slowest: byFigure('milliseconds', -1),
};
type Order = keyof typeof ORDERS;

export function Thumbnail({ picture }: { picture: Blob | undefined }) {
  const [url, setUrl] = useState<string>();
  useEffect(() => {
    const created = picture && URL.createObjectURL(picture);
    setUrl(created);
    return () => void (created && URL.revokeObjectURL(created));
  }, [picture]);
  return <span class="thumbnail">{url && <img src={url} alt="" />}</span>;
}

interface QueueProps {
  batch: BatchRun;
  onOpen(source: MeshSource): void;
}

function Tile({ entry, batch, onOpen }: QueueProps & { entry: Entry }) {
  const { source, path } = entry;
  const label = batch.queue.labels.value.get(path);
  const outcome = entry.outcome.value;
  const state = outcome?.error ? 'failed' : outcome ? 'done' : entry.working.value ? 'working' : 'waiting';
  // The command draws no thumbnails.
  const drawn = useJob({
    inputs: null,
    subject: outcome,
    enabled: state === 'done' && !outcome?.thumbnail,
    work: () => batch.picture(entry),
  });
  const time = outcome?.resumed ? 'kept' : formatDuration(outcome?.milliseconds ?? 0);
  const details = { failed: 'Failed', working: 'Working…', waiting: 'Waiting' };
  return (
    <li>
      <button
        class={`tile ${state}`}
        title={outcome?.error ?? source.name}
        onClick={singleClick(() => onOpen(source))}
      >
        {outcome?.error ? (
          <span class="thumbnail reason">
            <Icon name="warning" />
            <span>{outcome.error.replace(`${source.name}: `, '')}</span>
          </span>
        ) : (
          <Thumbnail picture={outcome?.thumbnail ?? drawn.result} />
        )}
        <span class="name">{label}</span>
        <span class="muted">
          {state === 'done' ? `${plural(outcome?.regions ?? 0, 'region')} · ${time}` : details[state]}
        </span>
      </button>
      <button
        class="plain remove"
        aria-label={`Remove ${label}`}
        onClick={singleClick(() => batch.remove(path))}
      >
        <Icon name="close" />
      </button>
    </li>
  );
}

/** A page of tiles at a time: thousands would slow the page and hold every thumbnail decoded. */
export function Queue(props: QueueProps) {
  const { entries, counts } = props.batch.queue;
  const [text, setText] = useState('');
  const [order, setOrder] = useState<Order>('As added');
  const [wantsFailed, setOnlyFailed] = useState(false);
  const [wanted, setPage] = useState(0);
  const anyFailed = counts.value.failed > 0;
  const onlyFailed = anyFailed && wantsFailed;
  const readsOutcomes = onlyFailed || (order !== 'As added' && order !== 'Name');

  const shown = useMemo(() => {
    const words = text.normalize().toLowerCase().split(/\s+/);
    const matches = ({ source, outcome }: Entry) =>
      (!onlyFailed || outcome.value?.error) &&
      words.every((word) => source.name.normalize().toLowerCase().includes(word));
    const found = entries.value.filter(matches);
    return ORDERS[order] ? found.sort(ORDERS[order]) : found;
  }, [entries.value, text, order, onlyFailed, readsOutcomes && counts.value]);
  const pages = Math.ceil(shown.length / TILES_PER_PAGE);
  const page = Math.max(0, Math.min(wanted, pages - 1));
  const fromFirstPage =
    <Value,>(set: (value: Value) => void) =>
    (value: Value) => {
      set(value);
      setPage(0);
    };

  return (
    <div class="queue">
      <search class="row">
        <input
          type="search"
          aria-label="Search the queue"
          placeholder="Search by name"
          value={text}
          onInput={({ currentTarget }) => fromFirstPage(setText)(currentTarget.value)}
        />
        <SelectField
          label="Sort"
          choices={Object.keys(ORDERS) as Order[]}
          value={order}
          onChange={fromFirstPage<Order>(setOrder)}
        />
        {anyFailed && (
          <CheckField label="Failed only" value={onlyFailed} onChange={fromFirstPage(setOnlyFailed)} />
        )}
        <span class="muted" role="status">
          {shown.length < entries.value.length && `${formatCount(shown.length)} shown`}
        </span>
      </search>
      <ol class="tiles" aria-label="Queue">
        {shown.slice(page * TILES_PER_PAGE, (page + 1) * TILES_PER_PAGE).map((entry) => (
          <Tile key={entry.path} entry={entry} {...props} />
        ))}
      </ol>
      {pages > 1 && (
        <nav class="row pager" aria-label="Pages of the queue">
          <button disabled={page === 0} onClick={() => setPage(page - 1)}>
            Previous
          </button>
          <span class="muted">
            Page {page + 1} of {pages}
          </span>
          <button disabled={page === pages - 1} onClick={() => setPage(page + 1)}>
            Next
          </button>
        </nav>
      )}
    </div>
  );
}
