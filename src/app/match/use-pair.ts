// What the Match view computes: each shape's regions, then the map between the shapes and the matches under it.
import type { Pin, Slot } from '../state/settings.js';
import { useJob } from '../state/use-job.js';
import { useMesh, type ViewProps } from '../state/use-mesh.js';

/** A shape does not depend on the other, so a query stays while a hit opens opposite. */
function useSide(view: ViewProps, slot: Slot) {
  const { session, active } = view;
  const mesh = useMesh(view, slot);
  const { descriptor } = session.settings.value;
  const described = useJob({
    inputs: [mesh.request.options, descriptor],
    subject: mesh.source.id,
    enabled: active && mesh.display.result !== undefined,
    work: (task) =>
      session.shapes.call(task, (service, port) => service.describe(mesh.request, descriptor, port)),
  });
  return { ...mesh, slot, described, label: session.label(slot) };
}

export function usePair(view: ViewProps, pins: Pin[]) {
  const { session, active } = view;
  const sides = [useSide(view, 'mesh'), useSide(view, 'other')];
  const shapes = sides.flatMap(({ described }) => described.result ?? []);
  const job = useJob({
    inputs: [session.options.value, session.settings.value.descriptor, pins],
    subject: JSON.stringify(sides.map(({ source }) => source.id)),
    enabled: active && shapes.length === 2,
    async work(task) {
      const asked = sides.map(({ request }, side) => ({ request, description: shapes[side].description }));
      return {
        shapes,
        ...(await session.shapes.call(task, (service, port) => service.match(asked, pins, port))),
      };
    },
  });
  return { sides, job, jobs: [...sides.flatMap(({ display, described }) => [display, described]), job] };
}
