import { useEffect, useState } from 'preact/hooks';
import type { MeshSource } from '../state/sources.js';
import { baseName, formatDuration, plural } from '../ui/format.js';
import { Icon } from '../ui/icon.js';
import type { Entry } from './batch-run.js';

const TILES_PER_PAGE = 120;

export function Thumbnail({ picture }: { picture: Blob | undefined }) {
  const [url, setUrl] = useState<string>();
  useEffect(() => {
    const created = picture && URL.createObjectURL(picture);
    setUrl(created);
    return () => void (created && URL.revokeObjectURL(created));
  }, [picture]);
  return <span class="thumbnail">{url && <img src={url} alt="" />}</span>;
}

function Tile({ entry, busy, onOpen }: { entry: Entry; busy: boolean; onOpen(source: MeshSource): void }) {
  const { source } = entry;
  const outcome = entry.outcome.value;
  const working = busy && entry.working.value;
  const state = outcome?.error ? 'failed' : outcome ? 'done' : working ? 'working' : 'waiting';
  const time = outcome?.resumed ? 'kept' : formatDuration(outcome?.milliseconds ?? 0);
  const details = { failed: 'Failed', working: 'Working…', waiting: 'Waiting' };
  return (
    <li>
      <button class={`tile ${state}`} title={outcome?.error ?? source.name} onClick={() => onOpen(source)}>
        {outcome?.error ? (
          <span class="thumbnail reason">
            <Icon name="warning" />
            <span>{outcome.error.replace(`${source.name}: `, '')}</span>
          </span>
        ) : (
          <Thumbnail picture={outcome?.thumbnail} />
        )}
        <span class="name">{baseName(source.name)}</span>
        <span class="muted">
          {state === 'done' ? `${plural(outcome?.regions ?? 0, 'region')} · ${time}` : details[state]}
        </span>
      </button>
    </li>
  );
}

/** A page of tiles at a time: thousands would slow the page and hold every thumbnail decoded. */
export function Queue(props: { entries: readonly Entry[]; busy: boolean; onOpen(source: MeshSource): void }) {
  const { entries, ...tile } = props;
  const [wanted, setPage] = useState(0);
  const pages = Math.ceil(entries.length / TILES_PER_PAGE);
  const page = Math.max(0, Math.min(wanted, pages - 1));
  return (
    <div class="queue">
      <ol class="tiles" aria-label="Queue">
        {entries.slice(page * TILES_PER_PAGE, (page + 1) * TILES_PER_PAGE).map((entry) => (
          <Tile key={entry.source.id} entry={entry} {...tile} />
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
