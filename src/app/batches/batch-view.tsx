import { useState } from 'preact/hooks';
import { EXPORT_FORMATS, type ExportFormat } from '../../index.js';
import type { ViewProps } from '../state/use-mesh.js';
import { DetectorSettings } from '../ui/detector-settings.js';
import { CheckField, Section } from '../ui/fields.js';
import { FORMAT_LABELS } from '../ui/format-labels.js';
import { plural } from '../ui/format.js';
import { Icon } from '../ui/icon.js';
import { FileButton } from '../ui/mesh-picker.js';
import { EmptyState } from '../ui/status.js';
import { messageOf } from '../workers/task-port.js';
import { BatchControls } from './batch-controls.js';
import { Queue } from './queue.js';
import type { UnfinishedBatch } from './unfinished-batch.js';

const OPTIONAL_FORMATS = (Object.keys(EXPORT_FORMATS) as ExportFormat[]).filter(
  (format) => format !== 'json',
);

export function BatchView({ session }: ViewProps) {
  const { batch } = session;
  const { folder, formats, problem } = batch;
  const entries = batch.entries.value;
  const unfinished = batch.unfinished.value;
  const anyFailed = (batch.progress.value?.failed ?? 0) > 0;
  const [onlyFailed, setOnlyFailed] = useState(false);
  const hasFolders = 'showDirectoryPicker' in window;

  /** Closing a picker is no failure. */
  const attempt = (action: () => Promise<unknown>) => () =>
    action().catch((error) => error.name === 'AbortError' || (problem.value = messageOf(error)));
  const addFolder = attempt(async () => batch.add([await showDirectoryPicker({ id: 'meshes' })]));
  const chooseFolder = attempt(
    async () => (folder.value = await showDirectoryPicker({ id: 'results', mode: 'readwrite' })),
  );
  const resume = (earlier: UnfinishedBatch) =>
    attempt(async () => {
      const complete = await batch.restore(earlier);
      session.setOptions(earlier.recipe.options);
      if (complete) await batch.start(earlier.recipe.options);
    });

  return (
    <>
      <aside class="panel">
        <fieldset disabled={batch.busy}>
          <Section title="Meshes">
            <div class="row even">
              <FileButton onPick={(files) => batch.add(files)}>Add files</FileButton>
              {hasFolders && <button onClick={addFolder}>Add a folder</button>}
            </div>
          </Section>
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
        {unfinished && !batch.busy && (
          <div class="notice calm">
            <span class="grow">
              A batch of {plural(unfinished.total, 'mesh', 'meshes')} into “{unfinished.folder.name}” was cut
              short.
            </span>
            <button onClick={() => batch.discardUnfinished()}>Discard</button>
            <button class="primary" onClick={resume(unfinished)}>
              Resume
            </button>
          </div>
        )}
        {problem.value && (
          <div class="notice" role="alert">
            <Icon name="warning" /> {problem.value}
          </div>
        )}
        {entries.length === 0 ? (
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
            >
              {anyFailed && <CheckField label="Failed only" value={onlyFailed} onChange={setOnlyFailed} />}
            </BatchControls>
            <Queue
              entries={
                anyFailed && onlyFailed ? entries.filter(({ outcome }) => outcome.value?.error) : entries
              }
              busy={batch.busy}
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
