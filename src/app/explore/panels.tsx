import type { Repairs } from '../../index.js';
import type { Session } from '../state/session.js';
import { QUANTITIES, QUANTITY_LABELS } from '../state/settings.js';
import { Facts, NumberField, Section, SelectField } from '../ui/fields.js';
import { formatDuration, formatNumber } from '../ui/format.js';
import { Icon } from '../ui/icon.js';
import { Notes } from '../ui/status.js';
import type { Answer } from '../workers/shape-service.js';
import type { FieldChoice, Probe } from './findings.js';

type Detected = Answer<'detect'>;

export function ColorSettings(props: {
  session: Session;
  choice: FieldChoice;
  components: number | undefined;
}) {
  const { session, choice, components } = props;
  return (
    <Section title="Display">
      <SelectField
        label="Colour by"
        choices={QUANTITIES}
        labelOf={(quantity) => QUANTITY_LABELS[quantity]}
        value={choice.show}
        onChange={(show) => session.change({ show })}
      />
      {choice.show !== 'regions' && choice.show !== 'weight' && (
        <NumberField
          label={choice.show === 'eigenfunction' ? 'Index' : 'Component'}
          placeholder="first"
          min={0}
          max={components && components - 1}
          value={choice.component}
          onChange={(component) => session.change({ component })}
        />
      )}
    </Section>
  );
}

export function RepairReport({ repairs, components = 1 }: { repairs: Repairs; components?: number }) {
  const apart = components > 1 ? [`${components} connected components are analysed, each on its own.`] : [];
  const notes = [...apart, ...repairs.notes];
  return (
    <Section title="Repairs">
      {notes.length > 0 ? <Notes notes={notes} /> : <p class="muted">None were needed.</p>}
    </Section>
  );
}

export function Timings({ detection: { shapeTimings, backend } }: { detection: Detected }) {
  const stages = Object.entries(shapeTimings).map(([stage, time]) => [stage, formatDuration(time)] as const);
  return (
    <details class="section">
      <summary>Time spent on this mesh ({backend.toUpperCase()})</summary>
      <Facts facts={stages} />
    </details>
  );
}

export function ProbeCard(props: {
  vertex: number;
  /** Like `probe`, unset while it is computed. */
  regions: number[] | undefined;
  probe: Probe | undefined;
  onClose(): void;
}) {
  const { vertex, regions, probe, onClose } = props;
  return (
    <section class="card probe" aria-label="Picked point" aria-live="polite">
      <h2>
        Vertex {vertex}
        <button class="plain" aria-label="Close" onClick={onClose}>
          <Icon name="close" />
        </button>
      </h2>
      <Facts
        facts={[
          ['Region', regions ? regions.join(' in ') || 'none' : '…'],
          ['Position', probe?.position.map(formatNumber).join(', ') ?? '…'],
          ...(probe?.values.map(({ label, value }) => [label, formatNumber(value)] as const) ?? []),
        ]}
      />
    </section>
  );
}
