import type { ComponentChildren, TargetedPointerEvent } from 'preact';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Session } from '../state/session.js';
import type { Slot } from '../state/settings.js';
import { download, stemOf } from '../ui/download.js';
import { Icon } from '../ui/icon.js';
import { EmptyState } from '../ui/status.js';
import type { DisplayMesh } from './display-mesh.js';
import type { Marker } from './markers.js';
import type { Paint } from './paint.js';
import type { Spot } from './picking.js';
import { UP_AXES } from './up-axis.js';
import { Viewer } from './viewer.js';

const TURN_RADIANS = Math.PI / 18;
const ZOOM_FACTOR = 0.85;
/** A press that moves further than this many pixels is a drag, not a click. */
const CLICK_SLACK = 4;
const KEYS = 'Arrows turn, Shift and arrows move, + and − zoom, Home fits, Enter picks the centre';

export interface PictureProps {
  paint: Paint | null;
  markers?: readonly Marker[];
  /** The paint is that of earlier settings, and is about to be replaced. */
  stale: boolean;
  /** What the picture is of, for the name of a saved one. */
  subject: string;
  /** Adds to a picture before it is saved. */
  finish?(picture: OffscreenCanvas): OffscreenCanvas;
  /** With null for a click beside the mesh. */
  onPick(spot: Spot | null): void;
  /** Receives what the pointer rests on. */
  onPoint?(spot: Spot | null): void;
}

interface ViewportProps extends PictureProps {
  session: Session;
  slot: Slot;
  mesh: DisplayMesh | undefined;
  /** What floats over the picture. */
  children?: ComponentChildren;
}

export function Viewport(props: ViewportProps) {
  const { session, slot, mesh, paint, markers, stale, subject, finish, onPick, onPoint, children } = props;
  const canvas = useRef<HTMLCanvasElement>(null);
  const pressed = useRef({ x: 0, y: 0 });
  const [viewer, setViewer] = useState<Viewer | null>();
  const upSetting = slot === 'mesh' ? 'up' : 'otherUp';
  const up = session.settings.value[upSetting] ?? mesh?.up ?? 'y';

  useEffect(() => {
    const created = canvas.current && Viewer.create(canvas.current);
    setViewer(created);
    return () => created?.dispose();
  }, []);
  useLayoutEffect(() => void (mesh && viewer?.setMesh(mesh, up)), [viewer, mesh, up]);
  useLayoutEffect(() => void (mesh && viewer?.setPaint(paint)), [viewer, mesh, up, paint]);
  useLayoutEffect(
    () => void (mesh && viewer?.setMarkers(markers ?? [])),
    [viewer, mesh, JSON.stringify(markers)],
  );

  const spotUnder = ({ offsetX, offsetY, currentTarget }: TargetedPointerEvent<HTMLCanvasElement>) =>
    viewer?.spotAt(offsetX / currentTarget.clientWidth, offsetY / currentTarget.clientHeight) ?? null;

  function onPointerUp(event: TargetedPointerEvent<HTMLCanvasElement>) {
    const moved = Math.hypot(event.offsetX - pressed.current.x, event.offsetY - pressed.current.y);
    if (event.button === 0 && moved <= CLICK_SLACK) onPick(spotUnder(event));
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
      Enter: () => onPick(viewer.spotAt(0.5, 0.5)),
      Escape: () => onPick(null),
    };
    if (!actions[event.key]) return;
    event.preventDefault();
    actions[event.key]?.();
  }

  async function savePicture() {
    if (!viewer) return;
    const picture = viewer.picture();
    const name = `${stemOf(session.source(slot))}.${subject.toLowerCase().replaceAll(' ', '-')}.png`;
    download(name, await (finish?.(picture) ?? picture).convertToBlob());
  }

  return (
    <div class="viewport" data-slot={slot}>
      <canvas
        ref={canvas}
        class={mesh ? (stale ? 'stale' : undefined) : 'blank'}
        tabIndex={0}
        role="application"
        aria-label={`${session.label(slot)} in 3D. ${KEYS}`}
        onPointerDown={({ offsetX, offsetY }) => (pressed.current = { x: offsetX, y: offsetY })}
        onPointerUp={onPointerUp}
        onPointerMove={(event) => event.buttons === 0 && onPoint?.(spotUnder(event))}
        onPointerLeave={({ pointerType }) => pointerType !== 'touch' && onPoint?.(null)}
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
          <button aria-label="Save a PNG" title="Save a PNG" disabled={stale} onClick={savePicture}>
            <Icon name="camera" />
          </button>
        </div>
      )}
      {children}
    </div>
  );
}
