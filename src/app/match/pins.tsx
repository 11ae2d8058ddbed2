import { regionColor } from '../../index.js';
import type { Session } from '../state/session.js';
import { parsePins, pinsText, type Pin } from '../state/settings.js';
import { useChoice } from '../state/use-mesh.js';
import { Icon } from '../ui/icon.js';
import { Swatch } from '../ui/region-list.js';
import type { Marker } from '../viewer/markers.js';

export type Pins = ReturnType<typeof usePins>;

/** The pairs of points that the user has pinned, and the one that is being placed. */
export function usePins(session: Session, pairOfMeshes: string) {
  const pairs = parsePins(session.settings.value.pins ?? '');
  const store = (next: Pin[]) => session.change({ pins: pinsText(next) || undefined });
  /** The ends that have been clicked so far, by side. */
  const [placing, setPlacing] = useChoice<(number | undefined)[]>(pairOfMeshes);

  return {
    pairs,
    placing,
    toggle: () => setPlacing(placing ? null : []),
    remove: (index: number) => store(pairs.toSpliced(index, 1)),
    /** A point has one partner, so a pair takes the place of any that shares an end with it. */
    place(side: number, vertex: number) {
      const [left, right] = Object.assign([...(placing ?? [])], { [side]: vertex });
      if (left === undefined || right === undefined) return setPlacing([left, right]);
      setPlacing(null);
      store([...pairs.filter((pair) => pair[0] !== left && pair[1] !== right), [left, right]]);
    },
    markersOn: (side: number): Marker[] =>
      [...pairs, placing ?? []].flatMap(({ [side]: vertex }, index) =>
        vertex === undefined ? [] : { vertex, color: regionColor(index) },
      ),
  };
}

function promptFor(placing: Pins['placing']): string {
  if (!placing) return 'Point at one shape to see the same place on the other.';
  const side = placing[0] !== undefined ? 'right' : placing[1] !== undefined && 'left';
  return side ? `Now click its counterpart on the ${side}.` : 'Click a point on either shape.';
}

export function PinList({ pins: { pairs, placing, toggle, remove } }: { pins: Pins }) {
  return (
    <>
      <button aria-pressed={placing !== null} onClick={toggle}>
        <Icon name="pin" /> Pin a pair of points
      </button>
      <p class={placing ? undefined : 'muted'} aria-live="polite">
        {promptFor(placing)}
      </p>
      {pairs.length > 0 && (
        <ol class="pins" aria-label="Pinned pairs">
          {pairs.map(([left, right], index) => (
            <li key={index} class="row">
              <Swatch color={regionColor(index)} />
              <span class="grow">
                Vertex {left} to {right}
              </span>
              <button class="plain" aria-label={`Unpin vertex ${left}`} onClick={() => remove(index)}>
                <Icon name="close" />
              </button>
            </li>
          ))}
        </ol>
      )}
    </>
  );
}
