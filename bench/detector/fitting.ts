// What the rule's constants are worth, and the fit of its confidence. Both keep the shapes, so that a trial needs no
// eigensolve, and set the product's own values for the length of one.
import { formatTable } from '../../src/cli/terminal/format.js';
import type { ShapeClass } from '../../src/evaluation/index.js';
import { analyze, type Backend, type Options, type Region, type Shape } from '../../src/index.js';
import { COEFFICIENTS } from '../../src/regions/confidence.js';
import { CONSTANTS } from '../../src/regions/neck-constants.js';
import { COLUMNS, figuresOf, isHeldOut, mean, pairsOf, percent, shareAbove } from './pairs.js';

/** These are ratios near 1, and vary by their excess over it. */
const RATIOS = ['fork', 'growth', 'slender', 'widening', 'knob', 'maxStoutness'];
const FOUND_AGAIN = 0.9;

async function withValues<Result>(target: object, values: object, work: () => Promise<Result>) {
  const before = { ...target };
  Object.assign(target, values);
  return work().finally(() => Object.assign(target, before));
}

const regionsOf = async (shape: Shape) => (await shape.detect()).regions;

async function* shapePairs(classes: ShapeClass[], options: Options) {
  for (const shapeClass of classes) {
    let nullShape: Shape | undefined;
    for await (const pair of pairsOf(shapeClass, (mesh) => analyze(mesh, options))) {
      nullShape = pair.onNull;
      yield { ...pair, isHeldOut: isHeldOut(shapeClass) };
      pair.found.dispose();
    }
    nullShape?.dispose();
  }
}

/** On the tuning classes, each constant a quarter lower and a quarter higher. */
export async function varyConstants(classes: ShapeClass[], backend: Backend): Promise<void> {
  const changes = Object.entries(CONSTANTS).flatMap(([name, value]) =>
    [0.75, 1.25].map((factor) => {
      const varied = RATIOS.includes(name) ? 1 + factor * (value - 1) : factor * value;
      return { [name]: Number(varied.toPrecision(Number.isInteger(value) ? 2 : 3)) };
    }),
  );
  const variants = [{}, ...changes].map((values) => ({
    values,
    trials: [] as Parameters<typeof figuresOf>[0],
  }));
  const nullRegions = new WeakMap<Shape, Region[][]>();
  const underEach = async (shape: Shape) => {
    const found: Region[][] = [];
    for (const { values } of variants)
      found.push(await withValues(CONSTANTS, values, () => regionsOf(shape)));
    return found;
  };
  const tuning = classes.filter((shapeClass) => !isHeldOut(shapeClass));
  for await (const { onNull, found, compare } of shapePairs(tuning, { backend, convergence: 'weighted' })) {
    const before = nullRegions.get(onNull) ?? (await underEach(onNull));
    nullRegions.set(onNull, before);
    (await underEach(found)).forEach((regions, at) => variants[at].trials.push(compare(before[at], regions)));
  }
  const rows = variants.map(({ values, trials }) => [
    Object.entries(values).flat().join(' ') || 'as they are',
    ...figuresOf(trials),
  ]);
  console.log(formatTable(['constant', ...COLUMNS], rows));
}

interface Sample {
  features: number[];
  overlap: number;
  confidence: number;
  isHeldOut: boolean;
}

const dot = (a: number[], b: number[]) => a.reduce((sum, value, at) => sum + value * b[at], 0);

/** By Gauss-Jordan elimination, for a positive definite matrix whose rows end with the right-hand side. */
function solve(rows: number[][]): number[] {
  rows.forEach((_, pivot) => {
    const unit = rows[pivot].map((value) => value / rows[pivot][pivot]);
    rows = rows.map((row, at) => (at === pivot ? unit : row.map((value, i) => value - row[pivot] * unit[i])));
  });
  return rows.map((row) => row[rows.length]);
}

/** Logistic regression by Newton's method, on the features that `used` lists. The others get 0. */
function fit(samples: Sample[], used: number[]): number[] {
  const coefficients = samples[0].features.map(() => 0);
  for (let round = 0; round < 25; round++) {
    const rows = used.map((i) => [...used.map((j) => (i === j ? 1e-6 : 0)), 0]);
    for (const { features, overlap } of samples) {
      const chance = 1 / (1 + Math.exp(-dot(coefficients, features)));
      used.forEach((i, row) => {
        used.forEach((j, column) => (rows[row][column] += chance * (1 - chance) * features[i] * features[j]));
        rows[row][used.length] += (Number(overlap > FOUND_AGAIN) - chance) * features[i];
      });
    }
    solve(rows).forEach((step, at) => (coefficients[used[at]] += step));
  }
  return coefficients;
}

const logLoss = (samples: Sample[], coefficients: number[]) =>
  mean(
    samples.map(({ features, overlap }) =>
      Math.log1p(Math.exp((overlap > FOUND_AGAIN ? -1 : 1) * dot(coefficients, features))),
    ),
  ).toFixed(4);

/** Fits on the tuning classes, and says what each coefficient is worth on the others. */
export async function fitConfidence(
  classes: ShapeClass[],
  backend: Backend,
  preset: 'default' | 'paper',
): Promise<void> {
  const inUse = COEFFICIENTS[preset === 'paper' ? 'paper' : 'necks'];
  const names = Object.keys(inUse);
  const samples: Sample[] = [];
  let latest: { shape?: Shape; regions: Region[] } = { regions: [] };
  for await (const { onNull, found, compare, isHeldOut } of shapePairs(classes, {
    backend,
    preset,
    convergence: 'weighted',
  })) {
    // With one coefficient at 1 and the others at 0, the log odds are its feature.
    const columns: number[][] = [];
    for (const name of names) {
      const only = Object.fromEntries(names.map((other) => [other, Number(other === name)]));
      const regions = await withValues(inUse, only, () => regionsOf(found));
      columns.push(regions.map(({ confidence }) => Math.log(confidence / (1 - confidence))));
    }
    const regions = await regionsOf(found);
    if (onNull !== latest.shape) latest = { shape: onNull, regions: await regionsOf(onNull) };
    compare(latest.regions, regions).overlaps.forEach((overlap, at) => {
      const features = columns.map((column) => column[at]);
      samples.push({ features, overlap, confidence: regions[at].confidence, isHeldOut });
    });
  }
  const [tuning, heldOut] = [false, true].map((side) =>
    samples.filter(({ isHeldOut }) => isHeldOut === side),
  );
  const all = [...names.keys()];
  const fitted = fit(tuning, all);
  const rows = names.map((name, at) => {
    const without = fit(tuning, all.toSpliced(at, 1));
    return [
      name,
      Object.values(inUse)[at],
      fitted[at].toPrecision(2),
      logLoss(tuning, without),
      logLoss(heldOut, without),
    ];
  });
  console.log(formatTable(['coefficient', 'in use', 'fitted', 'log loss without it', 'held out'], rows));
  console.log(
    `With all: ${logLoss(tuning, fitted)}; held out: ${logLoss(heldOut, fitted)}, and ${logLoss(heldOut, Object.values(inUse))} as in use\n`,
  );
  heldOut.sort((a, b) => b.confidence - a.confidence);
  const quarters = [0, 1, 2, 3].map((quarter) => {
    const own = heldOut.slice((quarter * heldOut.length) / 4, ((quarter + 1) * heldOut.length) / 4);
    const foundAgain = shareAbove(
      own.map(({ overlap }) => overlap),
      FOUND_AGAIN,
    );
    return [quarter + 1, percent(mean(own.map(({ confidence }) => confidence))), percent(foundAgain)];
  });
  console.log(formatTable(['held-out quarter', 'confidence', 'found again'], quarters));
}
