// Both packages hide their bundles behind an export condition that bundlers do not set, hence the paths.
import plotBundle from '../../../node_modules/@observablehq/plot/dist/plot.umd.min.js?raw';
import d3Bundle from '../../../node_modules/d3/dist/d3.min.js?raw';
import type { Evaluation, WeightEvaluation } from '../result-types.js';
import drawFigures from './draw-figures.js?raw';
import { curveFigures, histogramFigure, mapFigure, rocFigure, type Figure, type Line } from './figures.js';
import style from './report.css?inline';
import { descriptorLabel, evaluationTables, percent, type EvaluationTable } from './tables.js';

const POLICY = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:";

const escape = (text: string) => text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
const element = (tag: string, text: string) => `<${tag}>${escape(text)}</${tag}>`;
const script = (source: string) => `<script>${source.replaceAll('</script', '<\\/script')}</script>`;

function table({ title, header, rows }: EvaluationTable): string {
  const row = (tag: string, cells: string[]) =>
    `<tr>${cells.map((cell) => element(tag, cell)).join('')}</tr>`;
  const body = rows.map((cells) => row('td', cells)).join('\n');
  return `${element('h2', title)}
<div class="table"><table><thead>${row('th', header)}</thead><tbody>${body}</tbody></table></div>`;
}

function legendEntry({ name, color, dashed, heavy }: Line): string {
  const stroke = `stroke="${color}" stroke-width="${heavy ? 4 : 2.5}" stroke-dasharray="${dashed ? '5 3' : 'none'}"`;
  return `<span><svg width="21" height="6"><path d="M0 3h21" ${stroke}/></svg>${escape(name)}</span>`;
}

/** Figures side by side, under the legend that they share. */
function figures(list: Figure[]): string {
  const figure = (data: Figure) =>
    `<figure><script type="application/json">${JSON.stringify(data).replaceAll('<', '\\u003c')}</script></figure>`;
  return `<div class="legend">${(list[0].lines ?? []).map(legendEntry).join('')}</div>
<div class="figures">${list.map(figure).join('\n')}</div>`;
}

function worstPairs({ worst = [] }: WeightEvaluation): string {
  if (worst.length === 0) return '';
  const pairs = worst.map(({ name, nullName, recovered, nullRegions, pictures }) => {
    const images = [nullName, name].map(
      (alt, at) => `<img alt="${escape(alt)}" src="${escape(pictures[at])}">`,
    );
    const caption = `${nullName} and ${name}: ${Math.round(recovered * nullRegions)} of ${nullRegions} regions recovered`;
    return `<figure>${images.join('')}${element('figcaption', caption)}</figure>`;
  });
  return `${element('h3', 'The worst pairs')}
<p>The null shape is on the left. Regions that match have one colour on both shapes; those without a match are red.</p>
<div class="figures">${pairs.join('\n')}</div>`;
}

function weightSection(result: WeightEvaluation, overlaps: number[], open: boolean): string {
  const recovered = typeof result.recovered === 'number' ? `, ${percent(result.recovered)} recovered` : '';
  const headline = `${result.regions.toFixed(1)} regions, ${percent(result.repeatability)} repeatable${recovered}`;
  const detector = curveFigures(
    overlaps,
    result.curves,
    { label: 'Repeatability', of: (curves) => curves.repeatability },
    { label: 'Correspondences', of: (curves) => curves.correspondences },
  );
  const matching = result.descriptors.map(
    (descriptor) =>
      element('h3', `First matches by ${descriptorLabel(descriptor)}`) +
      figures(
        curveFigures(
          overlaps,
          descriptor.curves,
          { label: 'Matching score', of: (curves) => curves.matchingScore },
          { label: 'Correct first matches', of: (curves) => curves.correctMatches },
        ),
      ),
  );
  return [
    `<details${open ? ' open' : ''}><summary>${element('b', result.weight)}: ${headline}</summary>`,
    element('h3', 'Detector') + figures(detector),
    worstPairs(result),
    matching.length > 0
      ? element('h3', 'Descriptors, with their equal error rates') + figures([rocFigure(result)])
      : '',
    ...matching,
    '</details>',
  ].join('\n');
}

function introduction({ classes, options, backend, simulated, failures, warnings }: Evaluation): string {
  const shapes = classes.map(({ name, pairs, mirror }) => `${name} (pairs: ${pairs}; mirror map: ${mirror})`);
  const settings = Object.entries({ ...options, backend }).filter(([, value]) => value !== null);
  const remarks = [...failures.map(({ name, error }) => `Left out ${name}: ${error}`), ...warnings];
  return [
    element('p', `Classes: ${shapes.join(', ')}.`),
    element('p', `Options: ${settings.map((setting) => setting.join('\u00a0')).join(', ')}.`),
    simulated.length > 0
      ? element('p', `Simulated, not the SHREC'10 benchmark's own files: ${simulated.join(', ')}.`)
      : '',
    remarks.length > 0 ? `<ul>${remarks.map((remark) => element('li', remark)).join('')}</ul>` : '',
  ].join('\n');
}

export function reportHtml(evaluation: Evaluation): string {
  const tables = evaluationTables(evaluation);
  const { weights, overlaps } = evaluation;
  const best = weights.reduce((a, b) => (b.repeatability > a.repeatability ? b : a));
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="formatVersion" content="${evaluation.formatVersion}">
<title>mesh-mser evaluation</title>
<style>${style}</style>
</head>
<body>
<main>
<h1>mesh-mser evaluation</h1>
${introduction(evaluation)}
${tables.map(table).join('\n')}
${evaluation.maps ? figures([mapFigure(evaluation.maps)]) : ''}
<h2>Curves per weight</h2>
<p>Overlap is the area of intersection over union on the null shape. Repeatability is the share of a transformed
shape's regions that overlap a null region by more than a given amount. A null region is recovered if one of them
overlaps it, and not just its mirror twin. The matching score is the share of null regions whose nearest descriptor belongs to a region that overlaps them by that amount.</p>
${weights.map((result) => weightSection(result, overlaps, result === best)).join('\n')}
<h2>Score against overlap</h2>
<p>A good detector has many regions at the upper left: stable, and found again. Where the others gather to the right
of them, a cut-off on the score removes them. Regions that a cut-off has already removed are not shown.</p>
${figures(weights.map(histogramFigure))}
<noscript><p>The plots need JavaScript.</p></noscript>
</main>
${[d3Bundle, plotBundle, drawFigures].map(script).join('\n')}
</body>
</html>
`;
}
