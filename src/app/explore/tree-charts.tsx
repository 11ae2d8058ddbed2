import { Chart } from '../ui/chart.js';
import { cssColor, type Rgb } from '../viewer/paint.js';
import { LEAST_SHARE, type TreeLayout } from './tree-layout.js';

const AREA_AXIS = {
  type: 'log',
  domain: [LEAST_SHARE, 1],
  ticks: [0.001, 0.01, 0.1, 1],
  tickFormat: '~%',
  tickSize: 3,
  label: null,
} as const;
const MARGINS = { marginTop: 8, marginRight: 18, marginBottom: 22 };

const powerOfTen = (value: number) =>
  Number.isInteger(Math.log10(value)) ? value.toExponential().replace('+', '') : '';

const CURVES = {
  stoutness: { name: 'girth / √area', axis: { type: 'linear', zero: true } },
  score: { name: 'the paper’s score', axis: { type: 'log', tickFormat: powerOfTen } },
} as const;

interface TreeChartsProps {
  layout: TreeLayout | undefined;
  colors: readonly Rgb[];
  /** The region whose branch is followed. */
  region: number;
  onSelect(region: number): void;
}

export function TreeCharts({ layout, colors, region, onSelect }: TreeChartsProps) {
  const branch = layout?.branches.at(region);
  const curve = CURVES[layout?.curve ?? 'score'];
  const dots = layout?.branches.map(({ row, share }, index) => ({ row, share, index })) ?? [];
  const fill = ({ index }: { index: number }) => cssColor(colors[index]);
  const onBranch = dots.filter(
    ({ row, share }) => branch?.path.findLast((end) => end.share <= share)?.row === row,
  );

  function selectDot({ target }: MouseEvent) {
    const label = target instanceof SVGCircleElement && target.getAttribute('aria-label');
    if (label) onSelect(Number(label));
  }

  return (
    <div class="strip">
      <figure onClick={selectDot}>
        <figcaption>
          Component tree <span class="aside">by share of the area</span>
        </figcaption>
        {layout && (
          <Chart
            label="Component tree"
            inputs={[layout, region]}
            options={(plot) => ({
              ...MARGINS,
              marginLeft: 14,
              x: AREA_AXIS,
              y: { axis: null, reverse: true, inset: 5 },
              marks: [
                plot.link(layout.limbs, {
                  x1: 'from',
                  y1: 'row',
                  x2: 'to',
                  y2: 'joins',
                  curve: 'step-after',
                  stroke: 'var(--line-strong)',
                }),
                plot.line(branch?.path ?? [], {
                  x: 'share',
                  y: 'row',
                  curve: 'step-after',
                  stroke: 'var(--ink)',
                }),
                plot.dot(dots, {
                  x: 'share',
                  y: 'row',
                  r: 4.5,
                  fill,
                  stroke: ({ index }) => (index === region ? 'var(--ink)' : 'var(--panel)'),
                  ariaLabel: ({ index }) => String(index),
                  title: ({ index }) => `Region ${index}`,
                }),
              ],
            })}
          />
        )}
      </figure>
      <figure>
        <figcaption>
          Stability{' '}
          {branch && (
            <span class="aside">
              {curve.name} on region {region}’s branch
            </span>
          )}
        </figcaption>
        {branch && (
          <Chart
            label="Stability curve"
            inputs={[branch]}
            options={(plot) => ({
              ...MARGINS,
              marginLeft: 42,
              x: AREA_AXIS,
              y: { ...curve.axis, label: null, ticks: 3, tickSize: 0, grid: true },
              marks: [
                plot.ruleX(onBranch, { x: 'share', stroke: fill, strokeWidth: 2.5 }),
                plot.line(branch.stability, {
                  x: 'share',
                  y: 'score',
                  stroke: 'var(--ink)',
                  strokeWidth: 1.25,
                }),
              ],
            })}
          />
        )}
      </figure>
    </div>
  );
}
