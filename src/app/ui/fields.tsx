import type { ComponentChildren } from 'preact';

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
  children,
}: {
  title: string;
  aside?: string;
  children: ComponentChildren;
}) {
  return (
    <section class="section" aria-label={title}>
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

/** Empty means the default, which the placeholder names. */
export function NumberField(
  props: FieldProps<number | undefined> & { placeholder: string; min?: number; max?: number },
) {
  const { label, hint, value, onChange, placeholder, min, max } = props;
  return (
    <label class="field" title={hint}>
      <span>{label}</span>
      <input
        // Left to itself between changes, so that a redraw cannot undo what is being typed.
        ref={(input) =>
          void (input && input !== document.activeElement && (input.value = String(value ?? '')))
        }
        type="number"
        step={min === undefined ? 'any' : 1}
        {...{ placeholder, min, max }}
        onChange={({ currentTarget }) =>
          onChange(currentTarget.value === '' ? undefined : currentTarget.valueAsNumber)
        }
      />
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
