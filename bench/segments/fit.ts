// Fits the weights of src/segments/cut-model.ts, and scores each class by weights that were fitted without it.
import { indexRange } from '../../src/mesh/indices.js';
import { asComputeBackend, createBackend } from '../../src/backend/create-backend.js';
import type { ComputeBackend } from '../../src/backend/types.js';
import { summarizeScores, type LabelledObject } from '../../src/evaluation/evaluate-segments.js';
import { partsOf, scoresOf } from '../../src/evaluation/segment-measures.js';
import { meshArea } from '../../src/mesh/geometry.js';
import { toMesh } from '../../src/mesh/mesh-input.js';
import { repairMesh } from '../../src/mesh/repair.js';
import { candidatesOf } from '../../src/segments/candidates.js';
import { Plot, type Choice } from '../../src/segments/choices.js';
import { LEAST_ODDS, scoreOf, WEIGHTS, type Cues } from '../../src/segments/cut-model.js';
import { Shell } from '../../src/segments/shell.js';
import { soundSurface } from '../../src/segments/surface.js';

const NAMES = Object.keys(WEIGHTS) as (keyof Cues)[];
/** A cut is wholly right if it misplaces less than the first share of the parts that it crosses, and wrong past the second. */
const [RIGHT, WRONG] = [0.1, 0.35];
/** Any cut matters to a user, also one that neither measure sees. */
const LEAST_STAKE = 0.1;
const RIDGE = 1e-4;

interface Sample {
  class: string;
  cues: number[];
  rightness: number;
  weight: number;
}

/** An object of one shell, as far as its candidate cuts. */
async function prepare(object: LabelledObject, backend: ComputeBackend) {
  const { mesh: input, labels } = await object.read();
  const mesh = toMesh(input);
  const { surface, triangleOfFace } = soundSurface(mesh, repairMesh(mesh));
  const scale = 1 / Math.sqrt(meshArea(surface));
  const { faces, terrain, patchKnife } = new Shell(surface, indexRange(triangleOfFace.length), scale);
  const cuts = await candidatesOf(terrain, patchKnife, backend, {}, { lap() {} });
  const patches = indexRange(terrain.size);

  const roots = partsOf(surface, (face) => labels[triangleOfFace[face]]);
  const parts = [...new Set(roots)];
  const shares = new Float64Array(terrain.size * parts.length);
  roots.forEach(
    (root, face) =>
      (shares[terrain.patchOfFace[face] * parts.length + parts.indexOf(root)] += faces.area[face]),
  );
  const partAreas = (nodes: Uint32Array) => {
    const areas = parts.map(() => 0);
    for (const patch of nodes)
      for (let part = 0; part < parts.length; part++) areas[part] += shares[patch * parts.length + part];
    return areas;
  };
  const { choices } = new Plot(terrain, patchKnife, patches, cuts);

  /** Every plot on the way to the segments, and those. */
  function divide(weights: Cues, leastOdds: number) {
    const plots = [new Plot(terrain, patchKnife, patches, choices, (cues) => scoreOf(cues, weights))];
    const segments: Plot[] = [];
    for (const plot of plots) {
      const best = plot.best();
      if (best && Math.exp(best.score) > leastOdds) plots.push(...plot.divide(best));
      else segments.push(plot);
    }
    return { plots, segments };
  }
  return { ...object, partAreas, wholeAreas: partAreas(patches), divide };
}

type Prepared = Awaited<ReturnType<typeof prepare>>;

/** What a cut stands to win and to lose in the two measures, from each part's area inside it, in its plot and in all. */
function stakesOf(inside: number[], held: number[], whole: number[]) {
  const sum = (term: (part: number) => number) => whole.reduce((total, _, part) => total + term(part), 0);
  const [within, without] = [sum((part) => inside[part]), sum((part) => held[part] - inside[part])];
  const stray = (part: number) => Math.min(inside[part], held[part] - inside[part]);
  const misplaced = sum((part) => stray(part) / Math.min(whole[part], within, without));
  const rightness = Math.max(0, Math.min(1, (WRONG - misplaced) / (WRONG - RIGHT)));
  const randGain = 2 * within * without - 4 * sum((part) => inside[part] * (held[part] - inside[part]));
  const counts = (part: number) => whole[part] > 0.002 && whole[part] < Math.max(...whole);
  const onePart =
    1 /
    Math.max(
      1,
      sum((part) => Number(counts(part))),
    );
  // A part is lost once a quarter of it is cut off.
  const broken = sum((part) =>
    counts(part) && held[part] > 0.6 * whole[part] ? Math.min(1, ((4 * stray(part)) / whole[part]) ** 2) : 0,
  );
  return {
    gain: rightness * (LEAST_STAKE + onePart + Math.max(0, randGain)),
    loss: (1 - rightness) * (LEAST_STAKE + broken * onePart + Math.max(0, -randGain)),
  };
}

/** The choices that are met on the way, a little past where the model stops. */
function samplesOf(object: Prepared, weights: Cues): Sample[] {
  const { plots } = object.divide(weights, LEAST_ODDS / 2);
  const contexts = new Map<Choice['site'], number>();
  for (const { site } of plots.flatMap(({ choices }) => choices))
    contexts.set(site, (contexts.get(site) ?? 0) + 1);
  return plots.flatMap(({ nodes, choices }) => {
    const held = object.partAreas(nodes);
    return choices.map(({ nodes: inside, site, cues }) => {
      const { gain, loss } = stakesOf(object.partAreas(inside), held, object.wholeAreas);
      return {
        class: object.class,
        cues: NAMES.map((name) => cues[name]),
        rightness: gain / (gain + loss),
        // A cut counts once, however often it is offered.
        weight: (gain + loss) / (contexts.get(site) ?? 1),
      };
    });
  });
}

/** Logistic regression by Newton's method, from zero. */
function regress(samples: Sample[]): Cues {
  const size = NAMES.length;
  const ridge = RIDGE * samples.reduce((sum, { weight }) => sum + weight, 0);
  const found = NAMES.map(() => 0);
  for (let round = 0; round < 8; round++) {
    // The Hessian, and in the last column the gradient.
    const rows = found.map((value, i) =>
      Float64Array.from({ length: size + 1 }, (_, j) => (j === size ? -ridge * value : i === j ? ridge : 0)),
    );
    for (const { cues, rightness, weight } of samples) {
      const chance = 1 / (1 + Math.exp(-cues.reduce((sum, cue, i) => sum + cue * found[i], 0)));
      for (let i = 0; i < size; i++) {
        rows[i][size] += weight * (rightness - chance) * cues[i];
        for (let j = 0; j < size; j++) rows[i][j] += weight * chance * (1 - chance) * cues[i] * cues[j];
      }
    }
    rows.forEach((pivot, i) => {
      for (const row of rows) {
        const factor = row === pivot ? 0 : row[i] / pivot[i];
        pivot.forEach((value, j) => (row[j] -= factor * value));
      }
    });
    rows.forEach((row, i) => (found[i] += row[size] / row[i]));
  }
  return Object.fromEntries(NAMES.map((name, i) => [name, Number(found[i].toFixed(2))])) as Cues;
}

/** `leftOut` has the scores among the patches, before borders are pulled tight among the triangles, at each of the odds. */
export async function fitCutModel(dataset: LabelledObject[], odds = [LEAST_ODDS]) {
  const backend = await createBackend({ backend: 'cpu', threads: 1 });
  const objects: Prepared[] = [];
  for (const object of dataset) objects.push(await prepare(object, asComputeBackend(backend)));
  backend.dispose();

  const samples = objects.flatMap((object) => samplesOf(object, WEIGHTS));
  const classes = [...new Set(dataset.map((object) => object.class))];
  const without = classes.map((name) => regress(samples.filter((sample) => sample.class !== name)));
  const score = ({ name, class: own, divide, partAreas }: Prepared, leastOdds: number) => {
    const { segments } = divide(without[classes.indexOf(own)], leastOdds);
    return {
      name,
      class: own,
      ...scoresOf(segments.map(({ nodes }) => new Map(partAreas(nodes).entries()))),
    };
  };
  const leftOut = odds.map((leastOdds) => summarizeScores(objects.map((object) => score(object, leastOdds))));
  return { weights: regress(samples), leftOut };
}
