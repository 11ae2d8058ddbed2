import { useMemo } from 'preact/hooks';
import { MAP_FORMATS, type Correspondence, type MapFormat } from '../../index.js';
import { ColorBar, fieldPaint, withColorBar } from '../explore/color-bar.js';
import { toField } from '../explore/field.js';
import { DESCRIPTORS, OVERLAYS, QUANTITY_LABELS } from '../state/settings.js';
import { isStale } from '../state/use-job.js';
import { indexIn, useChoice, useHover, type ViewProps } from '../state/use-mesh.js';
import { DetectorSettings } from '../ui/detector-settings.js';
import { ExportMenu, type Export } from '../ui/export-menu.js';
import { Section, SelectField } from '../ui/fields.js';
import { MeshPicker } from '../ui/mesh-picker.js';
import { JobStatus, Notes } from '../ui/status.js';
import type { Spot } from '../viewer/picking.js';
import { regionColors, regionPaint } from '../viewer/region-paint.js';
import { Viewport } from '../viewer/viewport.js';
import type { ShapeRequest } from '../workers/shape-store.js';
import { carriedPattern } from './carried-pattern.js';
import { MatchList, NoRegions, Unrelated } from './match-list.js';
import { NearestRegions } from './nearest-regions.js';
import { PinList, usePins } from './pins.js';
import { usePair } from './use-pair.js';

const UNMATCHED = [168, 166, 162] as const;
const OVERLAY_LABELS = { map: 'Map', matches: 'Matches', distortion: 'Distortion' };
const FORMAT_LABELS: Record<MapFormat, string> = {
  csv: 'The map, as CSV',
  npz: 'The map, for NumPy',
  mat: 'The map, for MATLAB',
  ply: 'The left mesh with the map',
};

const exportsOf = (request: ShapeRequest, correspondence: Correspondence | undefined): Export[] =>
  (Object.keys(FORMAT_LABELS) as MapFormat[]).map((format) => ({
    label: FORMAT_LABELS[format],
    suffix: MAP_FORMATS[format],
    make: correspondence && ((service, port) => service.exportMap(request, correspondence, format, port)),
  }));

/** Here and below, side 0 is the left shape and side 1 the right. */
export function MatchView(view: ViewProps) {
  const { session } = view;
  const { descriptor, overlay = 'map', region, otherRegion } = session.settings.value;
  const pins = usePins(session, JSON.stringify([session.label('mesh'), session.label('other')]));
  const { sides, job, jobs } = usePair(view, pins.pairs);
  const { shapes, correspondence, matches = [] } = job.latest ?? {};
  const pairs = matches.map((match) => [match.region, match.match]);

  const chosen = [region, otherRegion].map((index, side) =>
    indexIn(sides[side].described.result?.regions, index),
  );
  const selected = chosen.flatMap((index, side) => (index === null ? [] : { side, region: index })).at(0);
  const select = (side: number, index: number | undefined) =>
    session.change({ region: side === 0 ? index : undefined, otherRegion: side === 1 ? index : undefined });
  const queried = selected && sides[selected.side].described.result;
  const query = selected && queried?.description.regions[selected.region];
  const [hit, setHit] = useChoice<{ source: string; region: number }>(query);
  const [hovered, hover] = useHover(job.latest, query);
  /** Per side: the vertex under the pointer, and its counterpart. */
  const [pointed, point] = useChoice<number[]>(job.result);

  const selectedPair = selected ? pairs.findIndex((pair) => pair[selected.side] === selected.region) : -1;
  const focus = sides.map(({ source }, side): number | null => {
    if (!job.result) return null;
    if (hovered !== null) return pairs[hovered][side];
    if (side === selected?.side) return selected.region;
    if (hit?.source === source.id) return hit.region;
    return pairs[selectedPair]?.[side] ?? null;
  });
  const shown = focus.some((index) => index !== null) ? 'matches' : overlay;

  const colors = useMemo(() => {
    const leftColors = regionColors(shapes?.[0].regions ?? []);
    const colorOf = (side: number, index: number) =>
      leftColors[pairs.find((pair) => pair[side] === index)?.[0] ?? -1];
    return shapes?.map(({ regions }, side) => regions.map((_, index) => colorOf(side, index) ?? UNMATCHED));
  }, [shapes]);
  const regionPaints = useMemo(
    () => shapes?.map((shape, side) => regionPaint(shape, colors?.[side] ?? [], focus[side])),
    [shapes, ...focus],
  );
  const mapped = useMemo(() => {
    const meshes = sides.flatMap(({ display }) => display.result ?? []);
    if (!correspondence || meshes.length < 2 || overlay === 'matches') return undefined;
    if (overlay === 'map') return { paints: carriedPattern(meshes, correspondence) };
    const field = toField('Distortion', correspondence.distortion, false);
    const levels = Float32Array.from(correspondence.inverse, (origin) => field.levels[origin] ?? -1);
    return { paints: [fieldPaint(field), fieldPaint({ ...field, levels })], field };
  }, [correspondence, overlay]);
  const { paints, field } = shown === 'matches' ? { paints: regionPaints, field: undefined } : (mapped ?? {});

  const imageOf = (side: number, vertex: number) =>
    correspondence?.[side === 0 ? 'map' : 'inverse'][vertex] ?? -1;

  function pointAt(side: number, spot: Spot | null) {
    const image = spot ? imageOf(side, spot.vertex) : -1;
    point(spot && image >= 0 ? (side === 0 ? [spot.vertex, image] : [image, spot.vertex]) : null);
  }

  function pick(side: number, spot: Spot | null) {
    // For those who have no pointer to rest on a shape.
    pointAt(side, spot);
    if (!pins.placing) {
      const index = spot ? (job.result?.shapes[side].labels[spot.vertex] ?? -1) : -1;
      select(side, index < 0 ? undefined : index);
    } else if (!spot) pins.toggle();
    else if (!correspondence || imageOf(side, spot.vertex) >= 0) pins.place(side, spot.vertex);
    else
      session.notice.value = 'That point cannot be pinned: only the largest connected component is mapped.';
  }

  return (
    <>
      <aside class="panel">
        <Section title="Meshes">
          <MeshPicker session={session} slot="mesh" label="Left mesh" />
          <MeshPicker session={session} slot="other" label="Right mesh" />
        </Section>
        <Section
          title="Map"
          aside={job.result && `confidence ${job.result.correspondence.confidence.toFixed(2)}`}
        >
          <Notes notes={job.result?.correspondence.warnings ?? []} warning />
          <SelectField
            label="Colour by"
            hint="Distortion is the share by which the map changes distances"
            choices={OVERLAYS}
            labelOf={(name) => OVERLAY_LABELS[name]}
            value={selected ? 'matches' : overlay}
            onChange={(name) => session.change({ overlay: name, region: undefined, otherRegion: undefined })}
          />
          <PinList pins={pins} />
        </Section>
        <DetectorSettings session={session}>
          <SelectField
            label="Descriptor"
            hint="What the search compares regions by"
            choices={['', ...DESCRIPTORS] as const}
            labelOf={(name) => (name ? QUANTITY_LABELS[name] : 'auto')}
            value={descriptor ?? ''}
            onChange={(name) => session.change({ descriptor: name || undefined })}
          />
        </DetectorSettings>
      </aside>
      <div class="stage">
        {job.result?.isUnrelated && <Unrelated pinned={pins.pairs.length > 0} />}
        <div class={pins.placing ? 'pair pinning' : 'pair'}>
          {sides.map(({ slot, display, label }, side) => (
            <Viewport
              key={slot}
              session={session}
              slot={slot}
              mesh={display.result}
              paint={paints?.[side] ?? null}
              markers={[...(pointed ? [{ vertex: pointed[side] }] : []), ...pins.markersOn(side)]}
              stale={isStale(job)}
              subject={shown}
              finish={field && ((picture) => withColorBar(picture, field))}
              onPick={(spot) => pick(side, spot)}
              onPoint={(spot) => pointAt(side, spot)}
            >
              <h2 class="caption">
                {label}
                <span class="aside">{pointed && `Vertex ${pointed[side]}`}</span>
              </h2>
              {field && side === 1 && <ColorBar field={field} />}
            </Viewport>
          ))}
          <JobStatus jobs={jobs} doing="Matching" />
        </div>
        <NearestRegions
          session={session}
          query={
            selected && queried
              ? {
                  region: selected.region,
                  color: colors?.[selected.side][selected.region],
                  description: queried.description,
                  source: sides[selected.side].source,
                }
              : null
          }
          onOpen={({ source, region: found }) => {
            // The hit opens opposite the query.
            session.open(sides[1 - (selected?.side ?? 0)].slot, source);
            setHit({ source: source.id, region: found });
          }}
        />
      </div>
      <aside class="panel results">
        <Section title="Matches" aside={shapes && String(matches.length)} stale={isStale(job)}>
          {sides.map(
            ({ slot, label, described: { result } }) =>
              result?.regions.length === 0 && (
                <NoRegions key={slot} name={label} warnings={result.warnings} />
              ),
          )}
          <MatchList
            matches={matches}
            colors={colors?.[0] ?? []}
            selected={selectedPair < 0 ? null : selectedPair}
            onSelect={(pair) => select(0, pair === null ? undefined : matches[pair].region)}
            onHover={hover}
          />
        </Section>
        <footer>
          <ExportMenu
            session={session}
            groups={[exportsOf(sides[0].request, job.result?.correspondence)]}
            disabled={!job.result}
          />
        </footer>
      </aside>
    </>
  );
}
