import type { Segmentation } from '../shape/segmentation.js';
import { joinBytes, STAMP, textLines, tripleLines } from './bytes.js';
import type { ExportContent } from './types.js';

/** Enough to look at. As text, all 200 would be many times the size of the mesh. */
const EIGENFUNCTIONS = 10;

/** VTK's text has no NaN or infinity: they become 0 and the field's most extreme finite value. */
function scalars(name: string, type: 'int' | 'double', count: number, valueAt: (vertex: number) => number) {
  const values = new Float64Array(count).map((_, vertex) => valueAt(vertex));
  const finite = values.filter(Number.isFinite);
  const low = finite.reduce((least, value) => Math.min(least, value), finite[0] ?? 0);
  const high = finite.reduce((most, value) => Math.max(most, value), low);
  return [
    `SCALARS ${name} ${type} 1\nLOOKUP_TABLE default\n`,
    ...textLines(count, (vertex) => String(Math.min(high, Math.max(low, values[vertex])) || 0)),
  ];
}

function pointData({ mesh, detection, spectrum, weights, fields = {} }: ExportContent) {
  const count = mesh.positions.length / 3;
  const data = [];
  if (detection) data.push(scalars('label', 'int', count, (vertex) => detection.labels[vertex]));
  const columns = {
    ...(weights && { weight: weights.vertices }),
    ...(spectrum && { mass: spectrum.mass }),
    ...fields,
  };
  for (const [name, values] of Object.entries(columns))
    data.push(scalars(name, 'double', count, (vertex) => values[vertex]));
  const k = spectrum?.eigenvalues.length ?? 0;
  for (let index = 1; spectrum && index < k && index <= EIGENFUNCTIONS; index++) {
    data.push(
      scalars(
        `eigenfunction${index}`,
        'double',
        count,
        (vertex) => spectrum.eigenvectors[vertex * k + index],
      ),
    );
  }
  return data.length > 0 ? [`POINT_DATA ${count}\n`, ...data.flat()] : [];
}

const cellData = ({ faceLabels }: Segmentation) => [
  `CELL_DATA ${faceLabels.length}\n`,
  ...scalars('label', 'int', faceLabels.length, (face) => faceLabels[face]),
];

/** Legacy VTK as text, which more readers agree on than on its binary form. */
export function writeVtk(content: ExportContent, segmentation?: Segmentation): Uint8Array {
  const { positions, triangles } = content.mesh;
  const [pointCount, triangleCount] = [positions.length / 3, triangles.length / 3];
  return joinBytes([
    `# vtk DataFile Version 3.0\n${STAMP}\nASCII\nDATASET POLYDATA\nPOINTS ${pointCount} double\n`,
    ...tripleLines('', positions),
    ...(triangleCount > 0
      ? [`POLYGONS ${triangleCount} ${4 * triangleCount}\n`, ...tripleLines('3 ', triangles)]
      : [`VERTICES ${pointCount} ${2 * pointCount}\n`, ...textLines(pointCount, (point) => `1 ${point}`)]),
    ...pointData(content),
    ...(segmentation ? cellData(segmentation) : []),
  ]);
}
