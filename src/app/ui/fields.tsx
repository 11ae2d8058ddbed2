import type { ComponentChildren } from 'preact';
import { useChoice } from '../state/use-mesh.js';
import { readNumber, stepNumber } from './numbers.js';

interface FieldProps<Value> {
  label: string;
  /** A longer explanation, on hover. */
  hint?: string;
  value: Value;
  onChange(value: Value): void;
}

export function Section({
  title,
  aside,
  stale = false,
  children,
}: {
  title: string;
  aside?: string;
  /** What it holds is being replaced, and cannot be used meanwhile. */
  stale?: boolean;
  children: ComponentChildren;
}) {
  return (
    <section class={stale ? 'section stale' : 'section'} aria-label={title} inert={stale}>
      <h2>
        {title}
        {aside && <span class="aside">{aside}</span>}
      </h2>
      {children}
    </section>
  );
}

export function SelectField<Value extends string | number>(
  props: FieldProps<Value> & { choices: readonly Value[]; labelOf?(choice: Value): string },
) {
  const { label, hint, value, onChange, choices, labelOf = String } = props;
  return (
    <label class="field" title={hint}>
      <span>{label}</span>
      <select
        aria-label={label}
        value={value}
        onChange={(event) => onChange(choices[event.currentTarget.selectedIndex])}
      >
        {choices.map((choice) => (
          <option key={choice} value={choice}>
            {labelOf(choice)}
          </option>
        ))}
      </select>
    </label>
  );
}

/** Empty means the default, which the placeholder names. With `min` it takes whole numbers. */
export function NumberField(
  props: FieldProps<number | undefined> & { placeholder: string; min?: number; max?: number },
) {
  const { label, hint, value, onChange, placeholder, min, max } = props;
  const range = min === undefined ? null : { min, max };
  /** What is being typed, or was refused. It lapses when the value changes. */
  const [draft, setDraft] = useChoice<{ text: string; refused: boolean }>(value);
  const text = draft?.text ?? String(value ?? '');

  function commit(next: number | undefined) {
    setDraft(null);
    onChange(next);
  }

  function commitText(typed: string) {
    const next = typed.trim() === '' ? undefined : readNumber(typed, range);
    if (Number.isNaN(next)) setDraft({ text: typed, refused: true });
    else commit(next);
  }

  const step = (direction: 1 | -1) =>
    commit(stepNumber(readNumber(text || placeholder, range), direction, range));

  function onKeyDown(event: KeyboardEvent) {
    if (event.key !== 'ArrowUp' && event.key !== 'ArrowDown') return;
    event.preventDefault();
    step(event.key === 'ArrowUp' ? 1 : -1);
  }

  return (
    <label class="field" title={hint}>
      <span>{label}</span>
      <span class="number">
        <input
          role="spinbutton"
          inputMode={range ? 'numeric' : 'decimal'}
          aria-label={label}
          aria-valuenow={value}
          aria-invalid={draft?.refused}
          placeholder={placeholder}
          value={text}
          onInput={({ currentTarget }) => setDraft({ text: currentTarget.value, refused: false })}
          onChange={({ currentTarget }) => commitText(currentTarget.value)}
          onKeyDown={onKeyDown}
        />
        <button class="up" tabIndex={-1} aria-hidden="true" onClick={() => step(1)} />
        <button class="down" tabIndex={-1} aria-hidden="true" onClick={() => step(-1)} />
      </span>
      {draft?.refused && (
        <span class="refusal bad" role="alert">
          {range ? 'Type a whole number.' : 'Type a number, as in 0.02 or 2048.'}
        </span>
      )}
    </label>
  );
}

export function CheckField({ label, hint, value, onChange }: FieldProps<boolean>) {
  return (
    <label class="check" title={hint}>
      <input type="checkbox" checked={value} onChange={(event) => onChange(event.currentTarget.checked)} />
      {label}
    </label>
  );
}

export function Facts({ facts }: { facts: readonly (readonly [string, ComponentChildren])[] }) {
  return (
    <dl class="facts">
      {facts.map(([term, value]) => (
        <div key={term}>
          <dt>{term}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}
