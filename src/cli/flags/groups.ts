// Flags that several commands share. Each has the name of the library's option, and leaves its default to the library.
import { Option, type Command } from 'commander';
import { MeshMserError, WEIGHTS, type MeshFormat } from '../../index.js';
import type { OptionFlags } from '../../jobs/job.js';
import { listOf, nonNegativeNumber, path, positiveNumber, shard, wholeNumber, type Shard } from './values.js';

export interface SharedFlags extends OptionFlags {
  mask?: string;
  weightFile?: string;
  vocabulary?: string;
  cache?: string;
  list?: string;
  shard?: Shard;
  resume?: boolean;
  json?: boolean;
  out?: string;
}

export const MESH_FORMATS: MeshFormat[] = ['ply', 'obj', 'off', 'stl'];

/** Adds flags under a heading of the help, but for those whose options are named in `without`. */
function group(heading: string, options: () => Option[]) {
  return (command: Command, without: string[] = []): void => {
    for (const option of options()) {
      if (!without.includes(option.attributeName())) command.addOption(option.helpGroup(heading));
    }
  };
}

const valued = <Value>(flags: string, help: string, parse: (text: string, earlier?: Value) => Value) =>
  new Option(flags, help).argParser(parse);

export const addTimeFlags = group('Diffusion time:', () => [
  new Option('--preset <name>', 'the rule, and every value left unset').choices(['default', 'paper']),
  valued('--scale <s>', 'the time as a share of the area; smaller finds finer parts', positiveNumber),
  valued('--time <t>', "the time in the file's units squared", positiveNumber).conflicts('scale'),
]);

export const addRegionFlags = group('Regions:', () => [
  new Option('--weight <name>', 'what orders the vertices or edges').choices(Object.keys(WEIGHTS)),
  valued(
    '--weight-file <file>',
    'your own weight: a value per line for vertices, or "from to value" for edges; {name} stands for the mesh',
    path,
  ).conflicts('weight'),
  valued('--frequency <bin>', 'the bin of the sihk weights', wholeNumber(0, 5)),
  new Option('--grow-from <end>', 'where the regions of a vertex weight start').choices(['maxima', 'minima']),
  valued(
    '--max-score <score>',
    'keep regions that score below this; lower is more stable',
    nonNegativeNumber,
  ),
  valued('--max-regions <count>', 'keep this many regions at most, by confidence', wholeNumber(1)),
]);

export const addDescriptorFlags = group('Descriptors:', () => [
  new Option('--descriptor <name>', 'default: profile, and sihks under the paper preset').choices([
    'profile',
    'hks',
    'sihks',
    'wks',
  ]),
  valued('--hks-times <list>', 'the times of hks', listOf(positiveNumber)),
  valued('--frequencies <list>', 'the bins of sihks', listOf(wholeNumber(0))),
  valued('--energies <count>', 'how many energies wks has', wholeNumber(1)),
  valued('--vocabulary <file>', 'describe by a bag of these words instead of an average', path),
]);

const addOperatorFlags = group('Spectrum:', () => [
  valued('-k <count>', 'how many eigenpairs, the constant one included', wholeNumber(2)),
  new Option(
    '--mass <kind>',
    'the vertex areas; consistent, of finite elements, is for spectrum alone',
  ).choices(['barycentric', 'voronoi', 'consistent']),
  new Option('--boundary <kind>', 'dirichlet, for spectrum alone, holds open edges at 0').choices([
    'neumann',
    'dirichlet',
  ]),
  valued(
    '--mask <file>',
    'a value per vertex; triangles with a corner at 0 or NaN are left out; {name} stands for the mesh',
    path,
  ),
  new Option('--laplacian <kind>', 'the edge weights').choices(['cotangent', 'delaunay']),
  valued(
    '--max-vertices <count>',
    'compute on a simplified mesh; results index the full one',
    wholeNumber(4),
  ),
  new Option('--no-weld', 'keep equal positions on open edges apart'),
  valued(
    '--weld-tolerance <distance>',
    "weld open edges across gaps up to this wide, in the file's units (default: what rounding explains)",
    nonNegativeNumber,
  ),
  valued('--cache <folder>', 'keep spectra here, and reuse them', path),
]);

export function addSpectrumFlags(command: Command, without?: string[]): void {
  addOperatorFlags(command, without);
  if (command.name() === 'spectrum') return;
  // The library would refuse these too, but once for each mesh.
  command.hook('preAction', () => {
    const { mass, boundary } = command.opts<SharedFlags>();
    const flag =
      mass === 'consistent' ? '--mass consistent' : boundary === 'dirichlet' && '--boundary dirichlet';
    if (flag)
      throw new MeshMserError('invalid-option', `${flag} is for the spectrum command alone; leave it out`);
  });
}

export const addBackendFlags = group('Back end:', () => [
  new Option('--backend <kind>', 'auto takes a hardware GPU, else the CPU').choices(['auto', 'gpu', 'cpu']),
  new Option('--precision <kind>', 'f64 needs the CPU').choices(['f32', 'f64']),
  valued('--threads <count>', 'CPU threads in all (default: one per core)', wholeNumber(1)),
]);

export const addBatchFlags = group('Batches:', () => [
  valued('--list <file>', 'also take the meshes named in this file, one per line; - is standard input', path),
  valued('--shard <i/n>', 'take the i-th of n shares of the meshes, counted from 1', shard),
  new Option('--resume', 'skip the meshes whose results are already under --out'),
]);

export const addOutputFlags = group('Output:', () => [
  new Option('--json', 'print JSON, an object per line, instead of tables'),
  valued('--out <folder>', 'write files into this folder', path),
]);

/** Only the flags that were typed, so that none overrides a preset or a stored option by its mere default. */
export function typedFlags<Flags extends object>(command: Command): Flags {
  const entries = Object.entries(command.opts());
  return Object.fromEntries(
    entries.filter(([name]) => command.getOptionValueSource(name) !== 'default'),
  ) as Flags;
}

export function addDetectionFlags(command: Command, without?: string[]): void {
  for (const add of [addTimeFlags, addRegionFlags, addSpectrumFlags, addBackendFlags]) add(command, without);
}

export function addDescriptionFlags(command: Command, without?: string[]): void {
  addDescriptorFlags(command, without);
  addDetectionFlags(command, without);
}

/** `what` is what the command exists to write. */
export function requiredOut({ out }: SharedFlags, what: string): string {
  if (out === undefined) throw new MeshMserError('invalid-option', `give --out, the folder for ${what}`);
  return out;
}
