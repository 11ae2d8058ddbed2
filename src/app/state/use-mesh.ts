import { useMemo, useState } from 'preact/hooks';
import type { Session } from './session.js';
import type { Slot } from './settings.js';
import { useJob } from './use-job.js';

export interface ViewProps {
  session: Session;
  /** Views stay mounted while another is shown, to keep their cameras and results, but start no work. */
  active: boolean;
}

/** A slot's mesh, to draw, and the request for anything else about it. */
export function useMesh({ session, active }: ViewProps, slot: Slot) {
  const source = session.source(slot);
  const display = useJob({
    inputs: null,
    subject: source.id,
    enabled: active,
    work: (task) => session.shapes.call(task, (service, port) => service.display({ slot, source }, port)),
  });
  return { display, source, request: { slot, source, options: session.options.value } };
}

/** A choice, such as a region or a vertex, that lapses when `owner` is replaced by another. */
export function useChoice<Choice = number>(owner: unknown): [Choice | null, (choice: Choice | null) => void] {
  const [held, hold] = useState<{ owner: unknown; choice: Choice | null }>();
  const current = held && held.owner === owner ? held.choice : null;
  const choose = (choice: Choice | null) =>
    hold((last) => (last && last.owner === owner && last.choice === choice ? last : { owner, choice }));
  return [current, choose];
}

/** What the pointer rests on. It gives way to any later choice, such as one made by keyboard. */
export function useHover(owner: unknown, chosen: unknown): ReturnType<typeof useChoice<number>> {
  return useChoice(useMemo(() => ({}), [owner, chosen]));
}

/** A link can hold any number: this is the index if the list has such an item. */
export const indexIn = (list: readonly unknown[] | undefined, index: number | undefined): number | null =>
  index !== undefined && list?.[index] !== undefined ? index : null;
