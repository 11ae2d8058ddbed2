import { useEffect, useState } from 'preact/hooks';
import type { Offer } from '../batches/batch-inputs.js';
import type { Session } from '../state/session.js';
import { isFolder, type Picked } from '../state/sources.js';
import { messageOf } from '../../jobs/connection.js';
import { openPicked } from './mesh-picker.js';

/** Handles where the browser gives them, as only they outlive a reload; and a folder's entry, which hides no names. */
async function droppedItems({ items }: DataTransfer): Promise<Offer> {
  // The items are gone after the first await, so everything is asked for at once.
  const pending = [...items].map((item) => ({
    file: item.getAsFile(),
    entry: item.webkitGetAsEntry(),
    handle: item.getAsFileSystemHandle?.().catch(() => null) as Promise<Picked | null> | undefined,
  }));
  const { files, folders }: Offer = { files: [], folders: [] };
  for (const item of pending) {
    const handle = await item.handle;
    const entry = item.entry?.isDirectory ? (item.entry as FileSystemDirectoryEntry) : undefined;
    if (handle && isFolder(handle)) folders.push({ handle, entry });
    else if (entry) folders.push({ entry });
    else if (item.file) files.push(handle ?? item.file);
  }
  return { files, folders };
}

async function accept(
  session: Session,
  dataTransfer: DataTransfer,
  target: EventTarget | null,
): Promise<void> {
  const offer = await droppedItems(dataTransfer);
  if (session.settings.value.view === 'batch' || offer.folders.length > 0) {
    session.change({ view: 'batch' });
    return session.batch.add(offer);
  }
  const onOther = target instanceof Element && target.closest('[data-slot=other]');
  return openPicked(session, onOther ? 'other' : 'mesh', offer.files);
}

/** Takes files and folders that are dropped anywhere on the page. */
export function DropTarget({ session }: { session: Session }) {
  const [dragging, setDragging] = useState(false);

  useEffect(() => {
    const listening = new AbortController();
    const listen = (
      type: 'dragover' | 'dragleave' | 'drop',
      handle: (event: DragEvent, data: DataTransfer) => void,
    ) =>
      addEventListener(
        type,
        (event) => {
          if (!event.dataTransfer?.types.includes('Files')) return;
          event.preventDefault();
          handle(event, event.dataTransfer);
        },
        { signal: listening.signal },
      );
    listen('dragover', () => setDragging(true));
    listen('dragleave', ({ relatedTarget }) => setDragging(relatedTarget !== null));
    listen('drop', ({ target }, data) => {
      setDragging(false);
      accept(session, data, target).catch((error) => (session.notice.value = messageOf(error)));
    });
    return () => listening.abort();
  }, []);

  return (
    <div class="drop-target" hidden={!dragging}>
      <strong>Drop meshes or a folder</strong>
      They never leave this machine.
    </div>
  );
}
