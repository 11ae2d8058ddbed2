import { interpolateRdBu, interpolateViridis, max, quantize, rgb } from 'd3';
import { formatNumber } from '../ui/format.js';
import { cssColor, type Rgb } from '../viewer/paint.js';
import { FIELD_COLORS, type Field } from './field.js';

/** Viridis, or blue through white to red around zero. Both survive colour blindness. */
export function fieldPalette({ signed }: Field, colors = FIELD_COLORS): Rgb[] {
  const interpolate = signed ? (share: number) => interpolateRdBu(0.95 - 0.9 * share) : interpolateViridis;
  return quantize((share) => rgb(interpolate(share)), colors).map(({ r, g, b }) => [r, g, b]);
}

export function ColorBar({ field }: { field: Field }) {
  const { label, histogram, low, high } = field;
  const colors = fieldPalette(field, histogram.length).map(cssColor);
  const tallest = max(histogram) ?? 1;
  return (
    <figure class="card color-bar" aria-label="Colour bar">
      <figcaption>{label}</figcaption>
      <div class="histogram">
        {histogram.map((count, bin) => (
          <span key={bin} style={{ height: `${100 * Math.sqrt(count / tallest)}%` }} />
        ))}
      </div>
      <div class="ramp" style={{ background: `linear-gradient(to right, ${colors.join()})` }} />
      <div class="ticks">
        {[low, (low + high) / 2, high].map((value, tick) => (
          <span key={tick}>{formatNumber(value)}</span>
        ))}
      </div>
    </figure>
  );
}
