import type { Remote } from 'comlink';
import { useId, useRef, useState } from 'preact/hooks';
import { messageOf } from '../../jobs/connection.js';
import type { Session } from '../state/session.js';
import { download, stemOf } from './download.js';
import { Icon } from './icon.js';
import type { ShapeService } from '../workers/shape-service.js';

export interface Export {
  label: string;
  suffix: string;
  /** Unset while there is nothing to make it of. */
  make?(service: Remote<ShapeService>, port: MessagePort): Promise<{ content: Blob; notes?: string[] }>;
}

interface ExportMenuProps {
  session: Session;
  /** With a rule between the groups. */
  groups: Export[][];
  disabled: boolean;
}

export function ExportMenu({ session, groups, disabled }: ExportMenuProps) {
  const id = useId();
  const menu = useRef<HTMLDivElement>(null);
  const [pending, setPending] = useState(0);

  async function save({ suffix, make }: Export) {
    if (!make) return;
    const name = stemOf(session.source('mesh')) + suffix;
    menu.current?.hidePopover();
    setPending((count) => count + 1);
    try {
      const { content, notes = [] } = await session.shapes.call({}, make);
      download(name, content);
      if (notes.length > 0) session.notice.value = notes.join(' ');
    } catch (error) {
      session.notice.value = messageOf(error);
    }
    setPending((count) => count - 1);
  }

  return (
    <>
      <button class="primary" popovertarget={id} disabled={disabled} aria-busy={pending > 0}>
        <Icon name="download" /> {pending > 0 ? 'Exporting…' : 'Export'}
      </button>
      <div ref={menu} id={id} class="menu" popover="auto">
        {groups.map((group, place) => (
          <div key={place}>
            {group.map((item) => (
              <button key={item.label} disabled={disabled || !item.make} onClick={() => save(item)}>
                {item.label} <span class="muted">{item.suffix}</span>
              </button>
            ))}
          </div>
        ))}
      </div>
    </>
  );
}
