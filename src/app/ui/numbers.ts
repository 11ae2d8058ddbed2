// How a field reads and steps its number. `range` is that of a whole number, and null for a positive real one.
type Range = { min: number; max?: number } | null;

/** A real number moves along 1, 1.2, 1.5, 2, … 8, 10, 12, and so never reaches zero. */
const STEPS = [1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8];

/** NaN if the text is no number, or could be two. A comma is a decimal point, unless it can only group thousands. */
export function readNumber(typed: string, range: Range): number {
  const text = typed.replace(/\s/g, '').replace('−', '-');
  const isGrouped = /^[1-9]\d{0,2}(,\d{3})+$/.test(text) || /^[1-9]\d{0,2}(\.\d{3})+$/.test(text);
  if (isGrouped && range) return Number(text.replace(/\D/g, ''));
  if (isGrouped && text.includes(',')) return NaN;
  const value = /^[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?$/i.test(text) ? Number(text.replace(',', '.')) : NaN;
  return (range ? Number.isInteger(value) : Number.isFinite(value)) ? value : NaN;
}

export function stepNumber(from: number, direction: 1 | -1, range: Range): number {
  if (range) {
    const { min, max = Infinity } = range;
    return Number.isNaN(from) ? min : Math.min(Math.max(from + direction, min), max);
  }
  if (!(from > 0)) return 1;
  const decade = Math.floor(Math.log10(from));
  const near = [-1, 0, 1].flatMap((shift) => STEPS.map((step) => Number(`${step}e${decade + shift}`)));
  return (
    (direction > 0 ? near.find((value) => value > from) : near.findLast((value) => value < from)) ?? from
  );
}
