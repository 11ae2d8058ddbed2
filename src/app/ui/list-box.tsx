import type { ComponentChildren } from 'preact';
import { useEffect, useId } from 'preact/hooks';

interface ListBoxProps {
  label: string;
  /** The items' ids, in the order shown. */
  items: readonly number[];
  selected: number | null;
  onSelect(item: number | null): void;
  onHover?(item: number | null): void;
  children(item: number): ComponentChildren;
}

/** A list with one stop for the Tab key. Arrows, Home and End move the selection; Escape clears it. */
export function ListBox({ label, items, selected, onSelect, onHover, children }: ListBoxProps) {
  const id = useId();
  const active = selected === null ? undefined : `${id}-${selected}`;
  useEffect(
    () => void (active && document.getElementById(active)?.scrollIntoView({ block: 'nearest' })),
    [active],
  );

  function onKeyDown(event: KeyboardEvent) {
    const position = selected === null ? -1 : items.indexOf(selected);
    const targets: Record<string, number | null | undefined> = {
      ArrowDown: items[position + 1] ?? selected,
      ArrowUp: items[position - 1] ?? items[0],
      Home: items[0],
      End: items.at(-1),
      Escape: null,
    };
    const target = targets[event.key];
    if (target === undefined) return;
    event.preventDefault();
    onHover?.(null);
    onSelect(target);
  }

  return (
    <ul
      class="list-box"
      role="listbox"
      tabIndex={0}
      aria-label={label}
      aria-activedescendant={active}
      onKeyDown={onKeyDown}
      onPointerLeave={() => onHover?.(null)}
    >
      {items.map((item) => (
        <li
          key={item}
          id={`${id}-${item}`}
          role="option"
          aria-selected={item === selected}
          onClick={() => onSelect(item === selected ? null : item)}
          // Not on entering, which a list that scrolls under a resting pointer would count as well.
          onPointerMove={() => onHover?.(item)}
        >
          {children(item)}
        </li>
      ))}
    </ul>
  );
}
