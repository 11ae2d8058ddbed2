import { useRef } from 'preact/hooks';
import { DEFAULTS } from '../../index.js';
import type { Session } from '../state/session.js';
import { Facts, SelectField } from '../ui/fields.js';
import { plural } from '../ui/format.js';
import { Icon } from '../ui/icon.js';
import { Notes } from '../ui/status.js';
import type { Answer } from '../workers/shape-service.js';
import { Doctor } from './doctor.js';
import { useBackend } from './use-backend.js';

const BACKEND_LABELS = { auto: 'Automatic', gpu: 'WebGPU', cpu: 'CPU' };

function headline({ kind, precision, threads, adapter }: Answer<'backend'>): string {
  if (kind === 'gpu') return adapter?.software ? 'WebGPU, in software' : 'WebGPU';
  return `CPU, ${precision === 'f64' ? 'f64, ' : ''}${plural(threads, 'thread')}`;
}

function remark({ kind, note, offered }: Answer<'backend'>): string | null {
  if (note === null) return null;
  if (kind === 'gpu') return 'Not a real GPU: expect it to be slow';
  return offered ? 'WebGPU is only software here, so the CPU is used' : 'No WebGPU here, so the CPU is used';
}

/** Says where the work runs and why, and opens the dialog that changes it. */
export function DeviceButton({ session }: { session: Session }) {
  const dialog = useRef<HTMLDialogElement>(null);
  const { backend = DEFAULTS.backend, precision = DEFAULTS.precision } = session.options.value;
  const { result, state } = useBackend(session);
  const note = state.kind === 'failed' ? state.message : result?.note;
  const oneThread = crossOriginIsolated
    ? []
    : [
        'This host sends no cross-origin isolation headers, so each mesh gets one thread. Batches still use every core.',
      ];

  return (
    <>
      <p class="device-note" title={note ?? undefined}>
        {result ? remark(result) : note}
      </p>
      <button class="device" aria-haspopup="dialog" onClick={() => dialog.current?.showModal()}>
        <span class={`lamp ${result?.kind ?? ''}`} />
        {result ? headline(result) : state.kind === 'failed' ? 'No device' : 'Starting…'}
      </button>
      <dialog ref={dialog} aria-label="Device" closedby="any">
        <form method="dialog">
          <h2>Device</h2>
          <button class="plain" aria-label="Close">
            <Icon name="close" />
          </button>
        </form>
        <SelectField
          label="Backend"
          hint="Automatic takes a hardware GPU, else the CPU"
          choices={['auto', 'gpu', 'cpu'] as const}
          labelOf={(choice) => BACKEND_LABELS[choice]}
          value={backend}
          onChange={(choice) =>
            session.change({ backend: choice, precision: choice === 'cpu' ? precision : undefined })
          }
        />
        <SelectField
          label="Precision"
          hint="f64 needs the CPU"
          choices={['f32', 'f64'] as const}
          value={precision}
          onChange={(choice) =>
            session.change({ precision: choice, backend: choice === 'f64' ? 'cpu' : backend })
          }
        />
        {result?.adapter && <Facts facts={[['Adapter', result.adapter.name]]} />}
        <Notes notes={[...(note ? [note] : []), ...oneThread]} />
        <Doctor />
      </dialog>
    </>
  );
}
