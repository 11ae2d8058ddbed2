import { useState } from 'preact/hooks';
import { EXPORT_FORMATS, type ExportFormat } from '../../index.js';
import type { Session } from '../state/session.js';
import type { ViewProps } from '../state/use-mesh.js';
import { DetectorSettings } from '../ui/detector-settings.js';
import { CheckField, Section } from '../ui/fields.js';
import { FORMAT_LABELS } from '../ui/format-labels.js';
import { plural } from '../ui/format.js';
import { Icon } from '../ui/icon.js';
import { FileButton } from '../ui/mesh-picker.js';
import { EmptyState } from '../ui/status.js';
import { messageOf } from '../../jobs/connection.js';
import { BatchControls, singleClick } from './batch-controls.js';
import { offerOf } from './batch-inputs.js';
import type { BatchRun } from './batch-run.js';
import { Queue } from './queue.js';
import { regainAccess, type UnfinishedBatch } from './unfinished-batch.js';

const OPTIONAL_FORMATS = (Object.keys(EXPORT_FORMATS) as ExportFormat[]).filter(
  (format) => format !== 'json',
);

const HIDDEN_FROM_THE_DIALOG =
  'Chrome’s dialog leaves out names that Windows forbids, such as “aux.off” or one with a colon. To include any, drop the folder on this page.';

/** Closing a picker is no failure. */
const attempt = (batch: BatchRun, action: () => Promise<unknown>) =>
  singleClick(() =>
    action().catch((error) => error.name === 'AbortError' || (batch.problem.value = messageOf(error))),
  );

function ResumeOffer({ session, earlier }: { session: Session; earlier: UnfinishedBatch }) {
  const { batch } = session;
  const [closedFolder, setClosedFolder] = useState<string | null>(null);

  async function resume() {
    const closed = await regainAccess(earlier);
    setClosedFolder(closed);
    if (closed !== null) return;
    const complete = await batch.restore(earlier);
    session.setOptions(earlier.recipe.options);
    if (complete) await batch.start(earlier.recipe.options);
  }

  return (
    <div class="notice calm">
      <span class="grow">
        {closedFolder === null
          ? `A batch of ${plural(earlier.total, 'mesh', 'meshes')} into “${earlier.folder.name}” was cut short.`
          : `The batch also needs “${closedFolder}”, and the browser asks about one folder per click.`}
      </span>
      <button onClick={singleClick(() => batch.unfinished.forget(earlier.key))}>Discard</button>
      <button class="primary" onClick={attempt(batch, resume)}>
        Resume
      </button>
    </div>
  );
}

function Listing({ batch }: { batch: BatchRun }) {
  const listing = batch.queue.listing.value;
  return (
    listing && (
      <div class="notice calm listing" role="status">
        <span class="grow">
          Listing “{listing.folder}”: {plural(listing.meshes, 'mesh', 'meshes')} so far
        </span>
        <progress aria-label="Listing" />
        <button onClick={singleClick(() => batch.queue.stopListing())}>Stop listing</button>
      </div>
    )
  );
}

export function BatchView({ session }: ViewProps) {
  const { batch } = session;
  const { folder, formats, problem, notes } = batch;
  const hasFolders = 'showDirectoryPicker' in window;

  const addFolder = attempt(batch, async () => {
    await batch.add(offerOf([await showDirectoryPicker({ id: 'meshes' })]));
    notes.value = [...notes.value, HIDDEN_FROM_THE_DIALOG];
  });
  const chooseFolder = attempt(
    batch,
    async () => (folder.value = await showDirectoryPicker({ id: 'results', mode: 'readwrite' })),
  );

  return (
    <>
      <aside class="panel">
        <Section title="Meshes">
          <div class="row even">
            <FileButton onPick={(files) => batch.add(offerOf(files))}>Add files</FileButton>
            {hasFolders && <button onClick={addFolder}>Add a folder</button>}
          </div>
          <p class="muted">A page cannot see the links in a folder. Add what they point to.</p>
        </Section>
        <fieldset disabled={batch.busy}>
          <Section title="Results">
            <div class="row even segments">
              <button aria-pressed={!folder.value} onClick={() => (folder.value = null)}>
                To a ZIP
              </button>
              <button aria-pressed={folder.value !== null} disabled={!hasFolders} onClick={chooseFolder}>
                To a folder
              </button>
            </div>
            <p class="muted">
              {folder.value
                ? `Saved in “${folder.value.name}” as they finish. The batch resumes after a reload.`
                : 'Saved when the batch ends. A batch into a folder also resumes after a reload.'}
            </p>
            <details>
              <summary>
                Formats besides JSON{formats.value.length > 0 && ` (${formats.value.length})`}
              </summary>
              {OPTIONAL_FORMATS.map((format) => (
                <CheckField
                  key={format}
                  label={FORMAT_LABELS[format]}
                  hint={EXPORT_FORMATS[format]}
                  value={formats.value.includes(format)}
                  onChange={(on) =>
                    (formats.value = on
                      ? [...formats.value, format]
                      : formats.value.filter((other) => other !== format))
                  }
                />
              ))}
            </details>
          </Section>
          <DetectorSettings session={session} />
        </fieldset>
      </aside>
      <div class="stage sheet">
        {!batch.busy &&
          batch.unfinished.abandoned.value.map((earlier) => (
            <ResumeOffer key={earlier.key} session={session} earlier={earlier} />
          ))}
        <Listing batch={batch} />
        {notes.value.length > 0 && (
          <div class="notice calm" role="status">
            <span class="grow">{notes.value.join(' ')}</span>
            <button class="plain" aria-label="Dismiss" onClick={() => (notes.value = [])}>
              <Icon name="close" />
            </button>
          </div>
        )}
        {problem.value && (
          <div class="notice" role="alert">
            <Icon name="warning" /> {problem.value}
          </div>
        )}
        {batch.entries.value.length === 0 ? (
          <EmptyState title="Drop a folder or many files here">
            <p>
              OFF, OBJ, PLY, STL, glTF, VTK, GIFTI, FreeSurfer and MATLAB files, gzipped or not. A bad file
              fails alone, and nothing leaves this machine.
            </p>
            <button onClick={() => batch.addSources(session.samples)}>Try it on the samples</button>
          </EmptyState>
        ) : (
          <>
            <BatchControls
              batch={batch}
              onStart={() =>
                batch.start({ ...session.options.value, descriptor: session.settings.value.descriptor })
              }
            />
            <Queue
              batch={batch}
              onOpen={(source) => {
                session.open('mesh', source);
                session.change({ view: 'explore' });
              }}
            />
          </>
        )}
      </div>
    </>
  );
}
