import { interpolateRdBu, interpolateViridis, max, quantize, rgb } from 'd3';
import { formatNumber } from '../ui/format.js';
import { cssColor, PICTURE_PIXEL_RATIO, type Paint, type Rgb } from '../viewer/paint.js';
import { FIELD_COLORS, type Field } from './field.js';

/** Viridis, or blue through white to red around zero. Both survive colour blindness. */
function fieldPalette({ signed }: Field, colors = FIELD_COLORS): Rgb[] {
  const interpolate = signed ? (share: number) => interpolateRdBu(0.95 - 0.9 * share) : interpolateViridis;
  return quantize((share) => rgb(interpolate(share)), colors).map(({ r, g, b }) => [r, g, b]);
}

export const fieldPaint = (field: Field): Paint => ({
  kind: 'field',
  values: field.levels,
  palette: fieldPalette(field),
});

const ticksOf = ({ low, high }: Field) => [low, (low + high) / 2, high].map(formatNumber);

export function ColorBar({ field }: { field: Field }) {
  const { label, histogram } = field;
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
        {ticksOf(field).map((text, tick) => (
          <span key={tick}>{text}</span>
        ))}
      </div>
    </figure>
  );
}

/** In the page's pixels. */
const LEGEND = { width: 240, height: 64, margin: 12, ramp: 10 };

/** A saved picture with its colour bar beneath, on white so that it can be read against any background. */
export function withColorBar(picture: OffscreenCanvas, field: Field): OffscreenCanvas {
  const { width, height, margin, ramp } = LEGEND;
  const whole = new OffscreenCanvas(picture.width, picture.height + PICTURE_PIXEL_RATIO * height);
  const pen = whole.getContext('2d');
  if (!pen) return picture;
  pen.drawImage(picture, 0, 0);
  pen.translate((picture.width - PICTURE_PIXEL_RATIO * width) / 2, picture.height);
  pen.scale(PICTURE_PIXEL_RATIO, PICTURE_PIXEL_RATIO);
  pen.fillStyle = 'white';
  pen.fillRect(0, 0, width, height);

  const gradient = pen.createLinearGradient(margin, 0, width - margin, 0);
  fieldPalette(field).forEach((color, step) =>
    gradient.addColorStop(step / (FIELD_COLORS - 1), cssColor(color)),
  );
  pen.fillStyle = gradient;
  pen.fillRect(margin, (height - ramp) / 2, width - 2 * margin, ramp);

  Object.assign(pen, { fillStyle: 'black', font: '12px Inter, sans-serif', textBaseline: 'middle' });
  pen.fillText(field.label, margin, height / 4);
  ticksOf(field).forEach((text, tick) => {
    pen.textAlign = (['left', 'center', 'right'] as const)[tick];
    pen.fillText(text, margin + (tick * (width - 2 * margin)) / 2, (3 * height) / 4);
  });
  return whole;
}
