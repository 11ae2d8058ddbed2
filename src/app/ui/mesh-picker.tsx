import type { ComponentChildren } from 'preact';
import { useRef } from 'preact/hooks';
import type { Session } from '../state/session.js';
import type { Slot } from '../state/settings.js';
import { listMeshes, type LocalFile, type MeshSource } from '../state/sources.js';
import type { DisplayMesh } from '../viewer/display-mesh.js';
import { Section } from './fields.js';
import { formatCount } from './format.js';
import { Icon } from './icon.js';

export function FileButton({
  onPick,
  children,
}: {
  onPick(files: File[]): void;
  children: ComponentChildren;
}) {
  const input = useRef<HTMLInputElement>(null);
  return (
    <>
      <button onClick={() => input.current?.click()}>{children}</button>
      <input
        ref={input}
        type="file"
        multiple
        hidden
        onChange={({ currentTarget }) => {
          const files = [...(currentTarget.files ?? [])];
          // Otherwise picking the same file again, after editing it, would go unnoticed.
          currentTarget.value = '';
          if (files.length > 0) onPick(files);
        }}
      />
    </>
  );
}

/** Shows the first mesh, and lists the rest. In Match, a second one goes beside it. */
export function openPicked(session: Session, slot: Slot, picked: LocalFile[]): void {
  const [first, ...rest] = listMeshes(picked);
  if (!first) return;
  const pair = rest.length > 0 && session.settings.value.view === 'match';
  session.open(pair ? 'mesh' : slot, first);
  for (const source of rest) session.shelf.add(source);
  if (pair) session.open('other', rest[0]);
}

export function MeshPicker({ session, slot, label }: { session: Session; slot: Slot; label: string }) {
  const files = session.shelf.files.value;
  const sources = [...files, ...session.samples];
  const options = (group: readonly MeshSource[]) =>
    group.map((source) => (
      <option key={source.id} value={source.id}>
        {session.shelf.labelOf(source)}
      </option>
    ));
  return (
    <div class="picker">
      <select
        aria-label={label}
        value={session.source(slot).id}
        onChange={(event) => session.open(slot, sources[event.currentTarget.selectedIndex])}
      >
        {files.length > 0 && <optgroup label="Your files">{options(files)}</optgroup>}
        <optgroup label="Samples">{options(session.samples)}</optgroup>
      </select>
      <FileButton onPick={(picked) => openPicked(session, slot, picked)}>
        <Icon name="folder" /> Open
      </FileButton>
    </div>
  );
}

function sizeOf({ positions, triangles }: DisplayMesh): string {
  const [vertices, faces] = [positions, triangles].map(({ length }) => formatCount(length / 3));
  return triangles.length > 0 ? `${vertices} vertices · ${faces} triangles` : `A cloud of ${vertices} points`;
}

export function MeshSection({ session, mesh }: { session: Session; mesh: DisplayMesh | undefined }) {
  return (
    <Section title="Mesh">
      <MeshPicker session={session} slot="mesh" label="Mesh" />
      <p class="muted">{mesh ? sizeOf(mesh) : 'Drop a file anywhere on the page.'}</p>
    </Section>
  );
}
