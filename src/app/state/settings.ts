import { WEIGHTS, type WeightName } from '../../index.js';
import { UP_AXES } from '../viewer/up-axis.js';

export const VIEWS = ['explore', 'sweep', 'match', 'batch', 'compare'] as const;
export const DESCRIPTORS = ['profile', 'hks', 'sihks', 'wks'] as const;
export const QUANTITIES = ['regions', 'weight', 'eigenfunction', ...DESCRIPTORS] as const;
export type View = (typeof VIEWS)[number];
export type Quantity = (typeof QUANTITIES)[number];

const oneOf =
  <const Choice extends string>(choices: readonly Choice[]) =>
  (text: string) =>
    choices.find((choice) => choice === text);
const number = (text: string) =>
  text.trim() === '' || Number.isNaN(Number(text)) ? undefined : Number(text);
const boolean = (text: string) => (text === 'true' ? true : text === 'false' ? false : undefined);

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
  mesh: String,
  other: String,
  up: oneOf(UP_AXES),
  otherUp: oneOf(UP_AXES),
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
  for (const name of Object.keys(PARSERS) as (keyof Settings)[]) {
    if (settings[name] !== undefined) texts.set(name, String(settings[name]));
  }
  return `#${texts}`;
}

const OPTION_NAMES = Object.keys(OPTION_PARSERS) as (keyof AnalysisOptions)[];

/** The settings with every option of the library taken out. */
export function withoutOptions(settings: Settings): Settings {
  return Object.fromEntries(Object.entries(settings).filter(([name]) => !(name in OPTION_PARSERS)));
}

export function analysisOptions(settings: Settings): AnalysisOptions {
  return Object.fromEntries(
    OPTION_NAMES.filter((name) => settings[name] !== undefined).map((name) => [name, settings[name]]),
  );
}
