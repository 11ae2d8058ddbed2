import { checkValue, TEXT } from '../support/check-options.js';

export type Format =
  | 'off'
  | 'obj'
  | 'ply'
  | 'stl'
  | 'gltf'
  | 'vtk'
  | 'vtk-xml'
  | 'gifti'
  | 'freesurfer'
  | 'mni'
  | 'mat'
  | 'zip'
  | 'xyz'
  | 'pcd'
  | 'vert-tri';

const FREESURFER_SURFACES = 'pial|white|inflated|orig|smoothwm|sphere|midthickness|graymid|qsphere';

const NAME_PATTERNS: [Format, RegExp][] = [
  ['off', /\.(st)?c?n?off$/],
  ['obj', /\.obj$/],
  ['ply', /\.ply$/],
  ['stl', /\.stl[ab]?$/],
  ['gltf', /\.(gltf|glb|vrm)$/],
  ['vtk', /\.vtk$/],
  ['vtk-xml', /\.vt[pus]$/],
  ['zip', /\.(3mf|npz)$/],
  ['xyz', /\.xyz(n|rgb)?$/],
  ['pcd', /\.pcd$/],
  ['gifti', /\.gii$/],
  ['mat', /\.mat$/],
  ['vert-tri', /\.(vert|tri)$/],
  ['freesurfer', /(^|[._])[lr]h\..*\.asc$|\.srf$/],
  [
    'freesurfer',
    new RegExp(`(^|[._-])[lr]h\\.(${FREESURFER_SURFACES})(\\.(reg|nofix|preaparc|t1|t2))?$|\\.surf$`),
  ],
];

/** Files that bear a mesh format's extension, but hold only faces or values per vertex, or as a rule correspondences. */
const SIDE_FILES = /\.(tri|vts)$|\.(func|shape|label|time)\.gii$|^\._/;

export const baseName = (path: string): string =>
  path.slice(Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1);

const plainName = (path: string): string => baseName(path).toLowerCase().replace(/\.gz$/, '');

/** In lower case, and before any .gz. */
export const extensionOf = (path: string): string => /\.([^.]*)$/.exec(plainName(path))?.[1] ?? '';

export function formatOfName(path: string): Format | undefined {
  const name = plainName(path);
  return NAME_PATTERNS.find(([, pattern]) => pattern.test(name))?.[0];
}

/** Whether to pick this file out of a folder as a mesh. False for side files, such as .bin and .tri. */
export function isMeshFileName(name: string): boolean {
  checkValue('The name', name, TEXT);
  return formatOfName(name) !== undefined && !SIDE_FILES.test(plainName(name));
}
