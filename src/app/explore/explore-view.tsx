import { useMemo } from 'preact/hooks';
import { useJob } from '../state/use-job.js';
import { useChoice, useMesh, type ViewProps } from '../state/use-mesh.js';
import { DetectorSettings } from '../ui/detector-settings.js';
import { Section } from '../ui/fields.js';
import { MeshSection } from '../ui/mesh-picker.js';
import { RegionList } from '../ui/region-list.js';
import { JobStatus, Notes } from '../ui/status.js';
import type { Paint } from '../viewer/paint.js';
import { lineage, regionColors, regionMask, regionPaint } from '../viewer/region-paint.js';
import { Viewport } from '../viewer/viewport.js';
import { ColorBar, fieldPalette } from './color-bar.js';
import { ExportMenu } from './export-menu.js';
import { ColorSettings, ProbeCard, RepairReport, Timings } from './panels.js';
import { TreeCharts } from './tree-charts.js';

export function ExploreView(view: ViewProps) {
  const { session, active } = view;
  const { shapes } = session;
  const { display, source, request } = useMesh(view, 'mesh');
  const { show = 'regions', component = show === 'eigenfunction' ? 1 : 0 } = session.settings.value;
  const choice = { show, component };
  const [vertex, setVertex] = useChoice(display.result);

  const detect = useJob({
    inputs: request.options,
    subject: source.id,
    enabled: active && display.result !== undefined,
    work: (task) => shapes.call(task, (service, port) => service.detect(request, port)),
  });
  const detection = detect.result;
  const detected = active && detection !== undefined && detect.state.kind === 'idle';
  const tree = useJob({
    inputs: null,
    subject: detection,
    enabled: detected,
    work: (task) => shapes.call(task, (service, port) => service.tree(request, port)),
  });
  const coloring = useJob({
    inputs: [request.options, choice],
    subject: source.id,
    enabled: detected && show !== 'regions',
    work: (task) => shapes.call(task, (service, port) => service.field(request, choice, port)),
  });
  const field = show === 'regions' ? undefined : coloring.result;
  const probe = useJob({
    inputs: [request.options, field?.label, vertex],
    subject: source.id,
    enabled: detected && vertex !== null,
    work: (task) => shapes.call(task, (service, port) => service.probe(request, choice, vertex ?? 0, port)),
  });

  const [selected, select] = useChoice(detection);
  const [hovered, hover] = useChoice(detection);
  const focus = hovered ?? selected;
  const colors = useMemo(() => regionColors(detection?.regions ?? []), [detection]);
  const paint = useMemo((): Paint | null => {
    if (!field) return detection ? regionPaint(detection, colors, focus) : null;
    const borders = detection && focus !== null ? regionMask(detection, focus) : undefined;
    return { kind: 'field', values: field.levels, palette: fieldPalette(field), borders };
  }, [detection, field, focus]);

  const regionsAt = (at: number | null) =>
    detection && at !== null && detection.labels[at] >= 0
      ? lineage(detection.regions, detection.labels[at])
      : [];

  function pick(picked: number | null) {
    setVertex(picked);
    select(regionsAt(picked).at(0) ?? null);
  }

  return (
    <>
      <aside class="panel">
        <MeshSection session={session} mesh={display.result} />
        <DetectorSettings session={session} resolved={detection?.options} />
        <ColorSettings session={session} choice={choice} components={field?.components} />
        {detection && <RepairReport detection={detection} />}
        {detection && <Timings detection={detection} />}
      </aside>
      <div class="stage">
        <Viewport
          session={session}
          slot="mesh"
          mesh={display.result}
          paint={paint}
          marker={vertex}
          onPick={pick}
        >
          {field && <ColorBar field={field} />}
          {vertex !== null && (
            <ProbeCard
              vertex={vertex}
              regions={regionsAt(vertex)}
              probe={probe.result}
              onClose={() => setVertex(null)}
            />
          )}
          <JobStatus
            jobs={[display, detect, coloring, tree, probe]}
            doing={display.result ? 'Computing' : 'Reading'}
          />
        </Viewport>
        <TreeCharts layout={tree.result} colors={colors} region={focus ?? 0} onSelect={select} />
      </div>
      <aside class="panel results">
        <Section title="Regions" aside={detection && String(detection.regions.length)}>
          <Notes notes={detection?.warnings ?? []} warning />
          {detection && (
            <RegionList
              regions={detection.regions}
              colors={colors}
              selected={selected}
              onSelect={select}
              onHover={hover}
              heading="Confidence"
              detailOf={(region) => detection.regions[region].confidence.toFixed(2)}
            />
          )}
        </Section>
        <footer>
          <ExportMenu session={session} request={request} region={selected} disabled={!detected} />
        </footer>
      </aside>
    </>
  );
}
