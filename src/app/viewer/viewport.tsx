import type { ComponentChildren, TargetedPointerEvent } from 'preact';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { outputNames } from '../../batch/index.js';
import type { Session, Slot } from '../state/session.js';
import { download } from '../ui/download.js';
import { Icon } from '../ui/icon.js';
import { EmptyState } from '../ui/status.js';
import type { DisplayMesh } from './display-mesh.js';
import type { Paint } from './paint.js';
import { UP_AXES } from './up-axis.js';
import { Viewer } from './viewer.js';

const TURN_RADIANS = Math.PI / 18;
const ZOOM_FACTOR = 0.85;
/** A press that moves further than this many pixels is a drag, not a click. */
const CLICK_SLACK = 4;
const KEYS = 'Arrows turn, Shift and arrows move, + and − zoom, Home fits, Enter picks the centre';

interface ViewportProps {
  session: Session;
  slot: Slot;
  mesh: DisplayMesh | undefined;
  paint: Paint | null;
  marker?: number | null;
  /** With null for a click beside the mesh. */
  onPick(vertex: number | null): void;
  /** What floats over the picture. */
  children?: ComponentChildren;
}

export function Viewport({ session, slot, mesh, paint, marker = null, onPick, children }: ViewportProps) {
  const canvas = useRef<HTMLCanvasElement>(null);
  const pressed = useRef({ x: 0, y: 0 });
  const [viewer, setViewer] = useState<Viewer | null>();
  const upSetting = slot === 'mesh' ? 'up' : 'otherUp';
  const up = session.settings.value[upSetting] ?? mesh?.up ?? 'y';
  const { name } = session.source(slot);

  useEffect(() => {
    const created = canvas.current && Viewer.create(canvas.current);
    setViewer(created);
    return () => created?.dispose();
  }, []);
  useLayoutEffect(() => void (mesh && viewer?.setMesh(mesh, up)), [viewer, mesh, up]);
  useLayoutEffect(() => void (mesh && viewer?.setPaint(paint)), [viewer, mesh, up, paint]);
  useLayoutEffect(() => void (mesh && viewer?.setMarker(marker)), [viewer, mesh, marker]);

  function onPointerUp({ button, offsetX, offsetY, currentTarget }: TargetedPointerEvent<HTMLCanvasElement>) {
    const moved = Math.hypot(offsetX - pressed.current.x, offsetY - pressed.current.y);
    if (!viewer || button !== 0 || moved > CLICK_SLACK) return;
    onPick(viewer.vertexAt(offsetX / currentTarget.clientWidth, offsetY / currentTarget.clientHeight));
  }

  function onKeyDown(event: KeyboardEvent) {
    if (!viewer || event.ctrlKey || event.metaKey || event.altKey) return;
    const { controls } = viewer;
    const steer = (across: number, upwards: number) => () => {
      if (event.shiftKey) return controls.pan(24 * across, 24 * upwards);
      controls.rotateLeft(TURN_RADIANS * across);
      controls.rotateUp(TURN_RADIANS * upwards);
    };
    const actions: Record<string, (() => void) | undefined> = {
      ArrowLeft: steer(-1, 0),
      ArrowRight: steer(1, 0),
      ArrowUp: steer(0, -1),
      ArrowDown: steer(0, 1),
      '+': () => controls.dollyIn(ZOOM_FACTOR),
      '=': () => controls.dollyIn(ZOOM_FACTOR),
      '-': () => controls.dollyOut(ZOOM_FACTOR),
      Home: () => viewer.resetView(),
      Enter: () => onPick(viewer.vertexAt(0.5, 0.5)),
      Escape: () => onPick(null),
    };
    if (!actions[event.key]) return;
    event.preventDefault();
    actions[event.key]?.();
  }

  async function savePicture() {
    const picture = await viewer?.picture();
    if (picture) download(`${outputNames([name])[0]}.regions.png`, picture);
  }

  return (
    <div class="viewport" data-slot={slot}>
      <canvas
        ref={canvas}
        class={mesh ? undefined : 'blank'}
        tabIndex={0}
        role="application"
        aria-label={`${name} in 3D. ${KEYS}`}
        onPointerDown={({ offsetX, offsetY }) => (pressed.current = { x: offsetX, y: offsetY })}
        onPointerUp={onPointerUp}
        onKeyDown={onKeyDown}
      />
      <p class="keys">{KEYS}</p>
      {viewer === null && (
        <EmptyState title="No picture">
          <p>
            This browser offers no WebGL2. Turn on graphics acceleration in its settings; the results still
            work.
          </p>
        </EmptyState>
      )}
      {mesh && viewer && (
        <div class="tools">
          <select
            aria-label="Up axis"
            title="Which way is up"
            value={up}
            onChange={(event) => session.change({ [upSetting]: UP_AXES[event.currentTarget.selectedIndex] })}
          >
            {UP_AXES.map((axis) => (
              <option key={axis} value={axis}>
                {axis.replace('-', '−').toUpperCase()} up
              </option>
            ))}
          </select>
          <button aria-label="Fit the view" title="Fit the view" onClick={() => viewer.resetView()}>
            <Icon name="fit" />
          </button>
          <button aria-label="Save a PNG" title="Save a PNG" onClick={savePicture}>
            <Icon name="camera" />
          </button>
        </div>
      )}
      {children}
    </div>
  );
}
