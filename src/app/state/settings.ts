import { WEIGHTS, type DescriptorName, type WeightName } from '../../index.js';
import { UP_AXES } from '../viewer/up-axis.js';

export const VIEWS = ['explore', 'sweep', 'match', 'batch', 'compare'] as const;
export const DESCRIPTORS = ['profile', 'hks', 'sihks', 'wks'] as const;
export const QUANTITIES = ['regions', 'weight', 'eigenfunction', ...DESCRIPTORS] as const;
export const MODES = ['regions', 'segments'] as const;
export const OVERLAYS = ['map', 'matches', 'distortion'] as const;
/** Explore, Scale sweep and Compare show `mesh`; Match shows `other` beside it. */
export const SLOTS = ['mesh', 'other'] as const;
export type Slot = (typeof SLOTS)[number];
export type View = (typeof VIEWS)[number];
export type Quantity = (typeof QUANTITIES)[number];

export const QUANTITY_LABELS: Record<Quantity, string> = {
  regions: 'Regions',
  weight: 'Weight',
  eigenfunction: 'Eigenfunction',
  profile: 'Heat profile',
  hks: 'HKS',
  sihks: 'SI-HKS',
  wks: 'WKS',
};

export const isDescriptor = (quantity: Quantity): quantity is DescriptorName =>
  DESCRIPTORS.some((name) => name === quantity);

const oneOf =
  <const Choice extends string>(choices: readonly Choice[]) =>
  (text: string) =>
    choices.find((choice) => choice === text);
const number = (text: string) =>
  text.trim() === '' || Number.isNaN(Number(text)) ? undefined : Number(text);
const index = (text: string) => (/^\d{1,9}$/.test(text) ? Number(text) : undefined);
const boolean = (text: string) => (text === 'true' ? true : text === 'false' ? false : undefined);

/** A vertex of the left shape, and one of the right. */
export type Pin = [left: number, right: number];

/** As "12-340_77-5", which an address holds without escapes. */
export const pinsText = (pins: readonly Pin[]): string => pins.map((pin) => pin.join('-')).join('_');
export const parsePins = (text: string): Pin[] =>
  Array.from(text.matchAll(/(\d{1,9})-(\d{1,9})/g), ([, left, right]) => [Number(left), Number(right)]);

/** The library's options, under its own names. It checks their ranges. */
const OPTION_PARSERS = {
  backend: oneOf(['auto', 'gpu', 'cpu']),
  precision: oneOf(['f32', 'f64']),
  preset: oneOf(['default', 'paper']),
  weight: oneOf(Object.keys(WEIGHTS) as WeightName[]),
  scale: number,
  time: number,
  frequency: number,
  growFrom: oneOf(['maxima', 'minima']),
  maxScore: number,
  maxRegions: number,
  k: number,
  weld: boolean,
  weldTolerance: number,
  mass: oneOf(['barycentric', 'voronoi']),
  laplacian: oneOf(['cotangent', 'delaunay']),
  maxVertices: number,
};

const PARSERS = {
  view: oneOf(VIEWS),
  mode: oneOf(MODES),
  mesh: String,
  other: String,
  up: oneOf(UP_AXES),
  otherUp: oneOf(UP_AXES),
  region: index,
  otherRegion: index,
  track: index,
  count: number,
  segment: index,
  overlay: oneOf(OVERLAYS),
  pins: (text: string) => pinsText(parsePins(text)) || undefined,
  show: oneOf(QUANTITIES),
  component: number,
  descriptor: oneOf(DESCRIPTORS),
  compareK: number,
  runs: number,
  subdivisions: number,
  ...OPTION_PARSERS,
};

/** What the address holds. A setting that is absent has its default. */
export type Settings = { [Name in keyof typeof PARSERS]?: ReturnType<(typeof PARSERS)[Name]> };
export type AnalysisOptions = Pick<Settings, keyof typeof OPTION_PARSERS>;

type Name = keyof Settings;
const NAMES = Object.keys(PARSERS) as Name[];

/** Leaves out what it cannot read, so a damaged link still opens. */
export function parseSettings(hash: string): Settings {
  const texts = new URLSearchParams(hash.replace(/^#/, ''));
  const entries = Object.entries(PARSERS).map(([name, parse]) => {
    const text = texts.get(name);
    return [name, text === null ? undefined : parse(text)];
  });
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

/** A fragment, not a query: browsers do not send it to the host, which so never learns a file's name. */
export function settingsHash(settings: Settings): string {
  const texts = new URLSearchParams();
  for (const name of NAMES) {
    if (settings[name] !== undefined) texts.set(name, String(settings[name]));
  }
  return `#${texts}`;
}

const OPTION_NAMES = Object.keys(OPTION_PARSERS) as (keyof AnalysisOptions)[];

export function analysisOptions(settings: Settings): AnalysisOptions {
  return Object.fromEntries(
    OPTION_NAMES.filter((name) => settings[name] !== undefined).map((name) => [name, settings[name]]),
  );
}

/** Every option of the library, unset. */
export const NO_OPTIONS: AnalysisOptions = Object.fromEntries(OPTION_NAMES.map((name) => [name, undefined]));

export const differences = (one: Settings, other: Settings): Name[] =>
  NAMES.filter((name) => one[name] !== other[name]);

/** What means something only under other settings, and those. */
const DEPENDS_ON: Partial<Record<Name, Name[]>> = {
  up: ['mesh'],
  otherUp: ['other'],
  region: ['mesh', ...OPTION_NAMES],
  otherRegion: ['other', ...OPTION_NAMES],
  track: ['mesh', ...OPTION_NAMES.filter((name) => name !== 'scale' && name !== 'time')],
  count: ['mesh'],
  segment: ['mesh', 'weld', 'weldTolerance'],
  pins: ['mesh', 'other'],
  component: ['show'],
};

/** The settings after some changes, less those that the changes leave without a meaning. */
export function withChanges(settings: Settings, changes: Settings): Settings {
  const changed = differences(settings, { ...settings, ...changes });
  const lapsed = NAMES.filter((name) => DEPENDS_ON[name]?.some((cause) => changed.includes(cause)));
  return { ...settings, ...Object.fromEntries(lapsed.map((name) => [name, undefined])), ...changes };
}

/** The paper's diffusion time, which suits only shapes in its units, and the scale that stands for it in any. */
export const PAPER = { time: 2048, scale: 0.1 };
