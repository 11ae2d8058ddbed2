import { useMemo } from 'preact/hooks';

import { QUANTITY_LABELS } from '../explore/quantities.js';
import type { Slot } from '../state/session.js';
import { DESCRIPTORS } from '../state/settings.js';
import { useJob } from '../state/use-job.js';
import { useChoice, useMesh, type ViewProps } from '../state/use-mesh.js';
import { DetectorSettings } from '../ui/detector-settings.js';
import { Section, SelectField } from '../ui/fields.js';
import { formatNumber } from '../ui/format.js';
import { ListBox } from '../ui/list-box.js';
import { MeshPicker } from '../ui/mesh-picker.js';
import { Swatch } from '../ui/region-list.js';
import { JobStatus } from '../ui/status.js';
import { BARE_SURFACE } from '../viewer/paint.js';
import { regionColors, regionPaint } from '../viewer/region-paint.js';
import { Viewport } from '../viewer/viewport.js';
import { NearestRegions } from './nearest-regions.js';

const SLOTS = ['mesh', 'other'] as const satisfies Slot[];
const UNMATCHED = [168, 166, 162] as const;

/** A region of the left (0) or the right (1) shape. */
interface Pointer {
  side: number;
  region: number;
}

export function MatchView(view: ViewProps) {
  const { session, active } = view;
  const meshes = [useMesh(view, 'mesh'), useMesh(view, 'other')];
  const [left, right] = meshes;
  const { descriptor } = session.settings.value;
  const job = useJob({
    inputs: [left.request.options, descriptor],
    subject: `${left.source.id} ${right.source.id}`,
    enabled: active && meshes.every(({ display }) => display.result),
    work: (task) =>
      session.shapes.call(task, (service, port) =>
        service.match(left.request, right.request, descriptor, port),
      ),
  });
  const { sides, matches = [] } = job.result ?? {};
  const pairs = matches.map(({ region, match }) => [region, match]);

  // A choice lasts as long as the left shape and the settings do, so that a search hit can open on the right.
  const query = useMemo(() => ({}), [left.source.id, JSON.stringify(left.request.options), descriptor]);
  const [chosen, choose] = useChoice<Pointer & { source: string }>(query);
  const selected = chosen && meshes[chosen.side].source.id === chosen.source ? chosen : null;
  const select = (pointer: Pointer | null) =>
    choose(pointer && { ...pointer, source: meshes[pointer.side].source.id });
  const [hit, setHit] = useChoice<{ source: string; region: number }>(chosen);
  const [hovered, hover] = useChoice(job.result);

  const selectedPair = selected ? pairs.findIndex((pair) => pair[selected.side] === selected.region) : -1;
  const focusOn = (side: number): number | null => {
    if (hovered !== null) return pairs[hovered][side];
    if (side === selected?.side) return selected.region;
    if (hit?.source === meshes[side].source.id) return hit.region;
    return pairs[selectedPair]?.[side] ?? null;
  };

  const colors = useMemo(() => {
    const leftColors = regionColors(sides?.[0].regions ?? []);
    return sides?.map(({ regions }, side) =>
      regions.map(
        (_, region) => leftColors[pairs.find((pair) => pair[side] === region)?.[0] ?? -1] ?? UNMATCHED,
      ),
    );
  }, [sides]);
  const paints = useMemo(
    () => sides?.map((shape, side) => regionPaint(shape, colors?.[side] ?? [], focusOn(side))),
    [sides, focusOn(0), focusOn(1)],
  );

  function pick(side: number, vertex: number | null) {
    const region = vertex === null ? -1 : (sides?.[side].labels[vertex] ?? -1);
    select(region < 0 ? null : { side, region });
  }

  return (
    <>
      <aside class="panel">
        <Section title="Left mesh">
          <MeshPicker session={session} slot="mesh" label="Left mesh" />
        </Section>
        <Section title="Right mesh">
          <MeshPicker session={session} slot="other" label="Right mesh" />
        </Section>
        <Section title="Matching">
          <SelectField
            label="Descriptor"
            hint="What regions are compared by"
            choices={['', ...DESCRIPTORS] as const}
            labelOf={(name) => (name ? QUANTITY_LABELS[name] : 'auto')}
            value={descriptor ?? ''}
            onChange={(name) => session.change({ descriptor: name || undefined })}
          />
        </Section>
        <DetectorSettings session={session} />
      </aside>
      <div class="stage">
        <div class="pair">
          {meshes.map(({ display, source }, side) => (
            <Viewport
              key={SLOTS[side]}
              session={session}
              slot={SLOTS[side]}
              mesh={display.result}
              paint={paints?.[side] ?? null}
              onPick={(vertex) => pick(side, vertex)}
            >
              <h2 class="caption">{source.name}</h2>
            </Viewport>
          ))}
          <JobStatus jobs={[left.display, right.display, job]} doing="Matching" />
        </div>
        <NearestRegions
          session={session}
          query={
            selected && sides
              ? {
                  ...selected,
                  color: colors?.[selected.side][selected.region] ?? UNMATCHED,
                  description: sides[selected.side].description,
                  source: meshes[selected.side].source,
                }
              : null
          }
          onOpen={({ source, region }) => {
            // The hit opens opposite the query.
            session.open(SLOTS[1 - (selected?.side ?? 0)], source);
            setHit({ source: source.id, region });
          }}
        />
      </div>
      <aside class="panel results">
        <Section title="Matches" aside={sides && String(matches.length)}>
          {sides && matches.length === 0 && (
            <p class="muted">Nothing to match: one of the shapes has no regions.</p>
          )}
          {matches.length > 0 && (
            <>
              <div class="row heading" aria-hidden="true">
                <span class="swatch blank" />
                <span class="side">Left</span>
                <span class="side grow">Right</span>
                <span class="figure wide">Distance</span>
              </div>
              <ListBox
                label="Matches"
                items={[...matches.keys()]}
                selected={selectedPair < 0 ? null : selectedPair}
                onSelect={(pair) => select(pair === null ? null : { side: 0, region: matches[pair].region })}
                onHover={hover}
              >
                {(pair) => (
                  <div class="row">
                    <Swatch color={colors?.[0][matches[pair].region] ?? BARE_SURFACE} />
                    <span class="side">{matches[pair].region}</span>
                    <span class="side grow">{matches[pair].match}</span>
                    {matches[pair].ambiguous && <span class="tag">twin</span>}
                    <span class="figure wide">{formatNumber(matches[pair].distance)}</span>
                  </div>
                )}
              </ListBox>
            </>
          )}
        </Section>
        <footer class="muted">
          Diffusion cannot tell left from right, so a twin may be matched to either side. Grey regions have no
          match.
        </footer>
      </aside>
    </>
  );
}
