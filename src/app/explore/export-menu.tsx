import type { Remote } from 'comlink';
import { useRef, useState } from 'preact/hooks';
import { outputNames } from '../../batch/index.js';
import { EXPORT_FORMATS, type ExportFormat } from '../../index.js';
import type { Session } from '../state/session.js';
import { download } from '../ui/download.js';
import { FORMAT_LABELS } from '../ui/format-labels.js';
import { Icon } from '../ui/icon.js';
import type { ShapeService } from '../workers/shape-service.js';
import type { ShapeRequest } from '../workers/shape-store.js';
import { messageOf } from '../../jobs/connection.js';

interface ExportMenuProps {
  session: Session;
  request: ShapeRequest;
  region: number | null;
  disabled: boolean;
}

export function ExportMenu({ session, request, region, disabled }: ExportMenuProps) {
  const menu = useRef<HTMLDivElement>(null);
  const [busy, setBusy] = useState(false);

  async function save(
    suffix: string,
    make: (service: Remote<ShapeService>, port: MessagePort) => Promise<Blob>,
  ) {
    menu.current?.hidePopover();
    setBusy(true);
    try {
      download(outputNames([request.source.name])[0] + suffix, await session.shapes.call({}, make));
    } catch (error) {
      session.notice.value = messageOf(error);
    }
    setBusy(false);
  }

  return (
    <>
      <button class="primary" popovertarget="export-menu" disabled={disabled} aria-busy={busy}>
        <Icon name="download" /> {busy ? 'Exporting…' : 'Export'}
      </button>
      <div ref={menu} id="export-menu" class="menu" popover="auto">
        {(Object.keys(EXPORT_FORMATS) as ExportFormat[]).map((format) => (
          <button
            key={format}
            onClick={() =>
              save(EXPORT_FORMATS[format], (service, port) => service.export(request, format, port))
            }
          >
            {FORMAT_LABELS[format]} <span class="muted">{EXPORT_FORMATS[format]}</span>
          </button>
        ))}
        <button
          disabled={region === null}
          onClick={() =>
            region !== null &&
            save(`.region-${region}.ply`, (service, port) => service.exportRegion(request, region, port))
          }
        >
          The selected region, as a mesh <span class="muted">.ply</span>
        </button>
      </div>
    </>
  );
}
