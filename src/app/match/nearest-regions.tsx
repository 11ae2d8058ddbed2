import type { Description } from '../../index.js';
import type { BatchRun, Hit } from '../batches/batch-run.js';
import { Thumbnail } from '../batches/queue.js';
import type { Session } from '../state/session.js';
import type { MeshSource } from '../state/sources.js';
import { useJob } from '../state/use-job.js';
import { formatNumber, plural } from '../ui/format.js';
import type { Rgb } from '../viewer/paint.js';

function HitTile({
  batch,
  hit,
  color,
  onOpen,
}: {
  batch: BatchRun;
  hit: Hit;
  color: Rgb | undefined;
  onOpen(hit: Hit): void;
}) {
  const portrait = useJob({
    inputs: color,
    enabled: color !== undefined,
    work: () => batch.picture(hit, color && { region: hit.region, color }),
  });
  return (
    <li>
      <button class="tile" title={hit.source.name} onClick={() => onOpen(hit)}>
        <Thumbnail picture={portrait.latest} />
        <span class="name">{hit.label}</span>
        <span class="muted">
          Region {hit.region} · {formatNumber(hit.distance)}
        </span>
      </button>
    </li>
  );
}

interface NearestRegionsProps {
  session: Session;
  /** Its colour is unset while the shapes are being matched. */
  query: { source: MeshSource; description: Description; region: number; color?: Rgb } | null;
  onOpen(hit: Hit): void;
}

/** The regions of the last batch that look most like the chosen one. */
export function NearestRegions({ session, query, onOpen }: NearestRegionsProps) {
  const { batch, samples } = session;
  const indexed = batch.indexed.value;
  const search = useJob({
    // Hits stay while the batch grows, but never outlast their query.
    inputs: [indexed, batch.phase.value],
    subject: query?.description.regions[query.region],
    enabled: query !== null && indexed > 0,
    work: async () => (query ? batch.search(query.description, query.region, query.source) : []),
  });
  const hits = query && indexed > 0 ? (search.latest ?? []) : [];

  async function loadSamples() {
    batch.addSources(samples);
    await batch.start(
      { ...session.options.value, descriptor: session.settings.value.descriptor },
      { save: false },
    );
  }

  function hint() {
    if (search.state.kind === 'failed')
      return `${search.state.message} (Run the batch again with these settings.)`;
    if (search.state.kind === 'busy') return 'Searching…';
    if (indexed > 0)
      return query ? 'No other mesh of the batch has regions.' : 'Click a region to find those like it.';
    if (batch.phase.value === 'running') return 'The batch is under way…';
    return 'Run a batch, then click a region to find those like it.';
  }

  return (
    <section class={indexed > 0 ? 'strip nearest' : 'strip nearest idle'} aria-label="Nearest in the batch">
      <figure>
        <figcaption>
          Nearest in the batch
          {indexed > 0 && <span class="aside">{plural(indexed, 'mesh', 'meshes')}</span>}
        </figcaption>
        {query && hits.length > 0 ? (
          <ol class="hits">
            {hits.map((hit) => (
              <HitTile
                key={`${hit.source.id} ${hit.region}`}
                batch={batch}
                hit={hit}
                color={query.color}
                onOpen={onOpen}
              />
            ))}
          </ol>
        ) : (
          <div class="empty">
            <p>{hint()}</p>
            {batch.entries.value.length === 0 && (
              <button onClick={loadSamples}>Use the samples as a batch</button>
            )}
          </div>
        )}
      </figure>
    </section>
  );
}
