import { useEffect, useState } from 'preact/hooks';
import type { Session } from '../state/session.js';
import { isFolder, type Picked } from '../state/sources.js';
import { messageOf } from '../workers/task-port.js';
import { openPicked } from './mesh-picker.js';

/** Handles where the browser gives them: only they reach into folders and outlive a reload. */
async function droppedItems({ items }: DataTransfer): Promise<Picked[]> {
  // The items are gone after the first await, so everything is asked for at once.
  const pending = [...items].map(async (item) => {
    const file = item.getAsFile();
    return ((await item.getAsFileSystemHandle?.().catch(() => null)) as Picked | null) ?? file;
  });
  return (await Promise.all(pending)).filter((item) => item !== null);
}

async function accept(
  session: Session,
  dataTransfer: DataTransfer,
  target: EventTarget | null,
): Promise<void> {
  const picked = await droppedItems(dataTransfer);
  if (session.settings.value.view === 'batch' || picked.some(isFolder)) {
    session.change({ view: 'batch' });
    return session.batch.add(picked);
  }
  const onOther = target instanceof Element && target.closest('[data-slot=other]');
  return openPicked(session, onOther ? 'other' : 'mesh', picked);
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
