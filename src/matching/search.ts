// From many rough maps to one fine map: each round refines those that are left, and keeps the best.
import type { Call } from '../shape/call.js';
import { firstGuesses } from './first-guesses.js';
import { costOf, disagreement } from './fitness.js';
import { zeros } from './matrices.js';
import { forBoth, refine, type Both, type Candidate, type Engine, type Step } from './refine.js';
import type { Sites } from './sites.js';

const steps = (level: number, form: number, guide: number, modes: number[]): Step[] =>
  modes.map((count) => ({ level, modes: count, form, guide }));
const repeated = (times: number, step: Step): Step[] => Array<Step>(times).fill(step);

/** A round keeps at most `keep` maps, and none that costs `margin` more than the best. */
interface Cut {
  keep: number;
  margin: number;
}

/** Of each family of first guesses. */
const GUESSES: Cut = { keep: 5, margin: 0.15 };
const ROUNDS: (Cut & { steps: Step[] })[] = [
  { steps: [...steps(1, 0.3, 1, [12, 16]), ...steps(1, 0.3, 0.3, [20, 20])], keep: 5, margin: 0.07 },
  { steps: steps(2, 0.5, 0, [25, 30, 30]), keep: 3, margin: 0.07 },
  // With little weight on the form, and more and more eigenfunctions, the map slides to where lengths agree.
  {
    steps: [
      ...steps(2, 0.1, 0, [36, 43, 50]),
      ...steps(3, 0.1, 0, [62, 78, 99]),
      ...repeated(3, { level: 3, modes: 30, form: 1, guide: 0 }),
    ],
    keep: 2,
    margin: 0.035,
  },
  // A close call is made on all the sites, where a face tells itself from the back of a head.
  { steps: repeated(3, { level: 4, modes: 20, form: 1, guide: 0 }), keep: 2, margin: 0.02 },
];
const STEP_COUNT = ROUNDS.reduce((count, round) => count + round.steps.length, 0);
/** The shares of the area that two maps must send to different places: to be two maps, and to be worth a warning. */
const DIFFERENT = { maps: 0.03, rivals: 0.15 };
/** How far a landmark pulls, at most. */
const PIN_RADIUS = 0.2;

function best(shapes: Both<Sites>, candidates: Candidate[], { keep, margin }: Cut): Candidate[] {
  if (candidates.length <= 1) return candidates;
  const ranked = candidates
    .map((map) => ({ map, cost: costOf(shapes, map) }))
    .sort((a, b) => a.cost - b.cost);
  const kept: Candidate[] = [];
  for (const { map, cost } of ranked) {
    if (kept.length === keep || cost > ranked[0].cost + margin) break;
    if (kept.every((other) => disagreement(shapes, map, other) > DIFFERENT.maps)) kept.push(map);
  }
  return kept;
}

function pinsOf({ vertices }: Sites, distances: Float64Array[]) {
  const radius = Math.min(PIN_RADIUS, 0.7 / Math.sqrt(distances.length));
  const pins = zeros(vertices.length, distances.length);
  distances.forEach((distance, pin) =>
    vertices.forEach(
      (vertex, site) => (pins.values[site * pins.columns + pin] = Math.max(0, radius - distance[vertex])),
    ),
  );
  return pins;
}

function identityOf({ levels, vertices, positions }: Sites): Candidate {
  const [sites, points] = [vertices.map((_, site) => site), [positions, positions] as const];
  return { level: levels.length - 1, forward: sites, backward: sites, points, guide: points };
}

/** A map between all the sites of two shapes. `pairs` are vertices that are known to correspond. */
export async function searchMap(
  engine: Engine,
  shapes: Both<Sites>,
  pairs: readonly Both<number>[],
  call: Call,
): Promise<Candidate & { hasRival: boolean }> {
  if (shapes[0] === shapes[1] && pairs.length === 0) return { ...identityOf(shapes[0]), hasRival: false };
  const distances = forBoth((side) => pairs.map((pair) => shapes[side].paths.from([pair[side]]).distance));
  const problem = { engine, shapes, pins: forBoth((side) => pinsOf(shapes[side], distances[side])) };
  const families = await firstGuesses(engine.dense, shapes, { pairs, distances });
  let candidates = families.flatMap((family) => best(shapes, family, GUESSES));
  let done = 0;
  for (const round of ROUNDS) {
    for (const step of round.steps) {
      await call.checkpoint('map', done++ / STEP_COUNT);
      candidates = await refine(problem, candidates, step);
    }
    candidates = best(shapes, candidates, round);
  }
  const [found, rival] = candidates;
  return { ...found, hasRival: rival !== undefined && disagreement(shapes, found, rival) > DIFFERENT.rivals };
}
