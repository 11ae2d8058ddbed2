// Runs inside the report, after d3 and Observable Plot. Each <figure> holds a Figure of figures.ts as JSON.
/* global Plot */

function lineMark({ name, color, dashed, heavy, x, y }) {
  const style = { stroke: color, strokeWidth: heavy ? 3 : 1.6, strokeDasharray: dashed ? '5 3' : null };
  return Plot.line(x, { x, y, ariaLabel: () => name, ...style });
}

function marksOf({ lines = [], cells = [], guides = [] }) {
  const points = lines.flatMap(({ name, x, y }) => x.map((_, at) => ({ name, x: x[at], y: y[at] })));
  return [
    Plot.frame({ stroke: '#888' }),
    guides.map((guide) => Plot.line(guide, { stroke: '#888', strokeWidth: 1, strokeDasharray: '2 3' })),
    lines.map(lineMark),
    Plot.tip(points, Plot.pointer({ x: 'x', y: 'y', channels: { line: 'name' } })),
    Plot.rect(cells, {
      x1: (cell) => cell.score[0],
      x2: (cell) => cell.score[1],
      y1: (cell) => cell.overlap[0],
      y2: (cell) => cell.overlap[1],
      fill: 'regions',
      tip: true,
    }),
  ];
}

// A figure in a closed section is drawn when that opens: all fourteen weights come to over two hundred plots.
function drawOpenFigures() {
  for (const source of document.querySelectorAll('figure > script')) {
    if (source.closest('details:not([open])')) continue;
    const figure = JSON.parse(source.textContent);
    const frame = { width: 500, height: 340, marginLeft: 56, marginBottom: 44, style: { fontSize: '12px' } };
    const axis = (options) => ({ labelAnchor: 'center', labelArrow: 'none', ...options });
    const { x, y } = figure.options;
    source.replaceWith(
      Plot.plot({
        ...frame,
        ...figure.options,
        x: axis({ labelOffset: 38, ...x }),
        y: axis(y),
        marks: marksOf(figure),
      }),
    );
  }
}

document.addEventListener('toggle', drawOpenFigures, true);
drawOpenFigures();
