// What people bring that is not read, and what they can do about it.
import type { MeshMserError } from '../support/errors.js';
import { unsupported } from './failures.js';

const BLENDER = 'import it into Blender, and export it as glTF or PLY';
const MESHLAB = 'open it in MeshLab, and export it as PLY';
const PARAVIEW = 'open it in ParaView, apply Extract Surface, and save that as .vtp';
const MESHIO = 'convert it with "meshio convert FILE out.vtu"';
const CAD = 'open it in FreeCAD or the program that made it, and export it as STL';
const CLOUD = 'open it in CloudCompare, and save it as PLY';
const UNPACK = 'unpack it first, as only gzip is read directly';

/** What it is, what to do, how its text starts, and how its name ends. A byte that is not UTF-8 reads as U+FFFD. */
const OTHER_FORMATS: [string, string, RegExp | null, RegExp?][] = [
  ['a Git LFS pointer, not the mesh itself', 'fetch it with "git lfs pull"', /^version https:\/\/git-lfs/],
  [
    'a git-annex pointer, not the mesh itself',
    'fetch it with "git annex get"',
    /^(\.\.\/)*(\.git)?\/annex\/objects\//,
  ],
  ['a web page, not a mesh', 'download the raw file instead', /^\s*(<!doctype html|<html)/i],
  ['a compressed archive', UNPACK, /^(BZh\d1AY|\ufffd7zXZ|7z\ufffd|Rar!|\(\ufffd\/\ufffd)/],
  ['a tar archive', 'unpack it first', /^[^\0]{1,100}\0[^]{150,260}ustar/],
  ['a USD file', BLENDER, /^(#usda |PXR-USDC)/, /^usd[ac]?$/],
  ['an FBX file', BLENDER, /^(Kaydara FBX|; FBX)/, /^fbx$/],
  ['an Alembic file', BLENDER, /^Ogawa/, /^abc$/],
  ['a Blender file', 'open it in Blender, and export it as glTF or PLY', /^BLENDER/, /^blend$/],
  ['a COLLADA file', MESHLAB, /^\s*(<\?xml[^]*)?<COLLADA/, /^dae$/],
  ['a 3DS file', MESHLAB, /^MM[^]{2,4}\p{Cc}\0\n\0\0\0/u, /^3ds$/],
  ['a VRML or X3D file', MESHLAB, /^#(VRML|X3D)|^\s*(<\?xml[^]*)?<X3D/, /^(wrl|x3d)$/],
  ['an AMF file', CAD, /^\s*(<\?xml[^]*)?<amf/, /^amf$/],
  ['a GTS file', 'convert it with "gts2stl < FILE > out.stl"', /^(#.*\n)*\d+ \d+ \d+ Gts/, /^gts$/],
  ['a Gmsh file', 'convert it with "gmsh FILE -save -o out.vtk"', /^\s*\$(MeshFormat|NOD)/, /^msh$/],
  ['a Medit file', MESHIO, /^\s*(#.*\s+)*MeshVersionFormatted/, /^meshb?$/],
  ['an Abaqus file', MESHIO, /^(\*\*.*\s+)*\*(heading|node|part)\b/i, /^inp$/],
  ['a Nastran file', MESHIO, /^BEGIN BULK/m, /^(nas|bdf)$/],
  ['a TetGen file', MESHIO, null, /^(node|ele)$/],
  ['an XDMF file', PARAVIEW, /^\s*(<\?xml[^]*)?<Xdmf/, /^xd?mf$/],
  ['an Exodus or VTKHDF file', PARAVIEW, null, /^(exo|ex2|vtkhdf)$/],
  [
    'a BYU file',
    'give it the extension .g, open it in ParaView, and save it as .vtp',
    /^\s*(\d+[ \t]+){3,4}\d+[ \t]*\r?\n\s*1[ \t]+\d+[ \t]*\r?\n/,
    /^(byu|g)$/,
  ],
  ['an MZ3 file', 'open it in Surfice, and save the mesh as OBJ', /^MZ[\0-\x7f]\0/, /^mz3$/],
  ['a BrainSuite surface', 'convert it to OBJ with BrainSuite', /^DFS_[LB]E/, /^dfs$/],
  ['a Draco file', 'convert it with "draco_decoder -i FILE -o out.ply"', /^DRACO/, /^drc$/],
  ['a STEP or IGES file', CAD, /^\s*ISO-10303-21|^.{72}S[ 0]{6}1\s/, /^(ste?p|ige?s)$/],
  ['a Rhino, SketchUp or AutoCAD file', CAD, /^(3D Geometry File Format|AC10\d\d)/, /^(3dm|skp|dwg|dxf)$/],
  ['a LAS or E57 scan', CLOUD, /^(LASF|ASTM-E57)/, /^(la[sz]|e57)$/],
  [
    'a volume image, not a mesh',
    'extract a surface from it first, as 3D Slicer does',
    /^NRRD\d|^[^]{100,128}DICM/,
    /^(nii|nrrd|mg[hz]|dcm|mh[ad]|mnc)$/,
  ],
  ['a NumPy array', "save vertices and faces with numpy.savez('mesh.npz', V=V, F=F)", /^\ufffdNUMPY/],
  ['an HDF5 or Octave text file', "save it with save(name, '-v7')", /^(\ufffdHDF|# Created by Octave)/],
];

const refusal = ([what, advice]: (typeof OTHER_FORMATS)[number]): MeshMserError =>
  unsupported(`this is ${what}`, advice);

/** Refuses a file that starts as one of another format does. */
export function checkOtherContent(start: string): void {
  const other = OTHER_FORMATS.find(([, , content]) => content?.test(start));
  if (other) throw refusal(other);
}

export function checkOtherName(extension: string): void {
  const other = OTHER_FORMATS.find(([, , , name]) => name?.test(extension));
  if (other) throw refusal(other);
}
