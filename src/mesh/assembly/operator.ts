// Cotangent weights and vertex areas from edge lengths alone. Sides a, b and c face a triangle's three corners.
import { Doubles, fill, Ints, pieceEnd } from '../../wasm/assembly/span';

/** Returns their sum. */
export function measureEdges(positions: Doubles, edges: Ints, edgeCount: i32, lengths: Doubles): f64 {
  let total: f64 = 0;
  for (let edge = 0; edge < edgeCount; edge++) {
    const from = positions.from(3 * edges[2 * edge]);
    const to = positions.from(3 * edges[2 * edge + 1]);
    const x = from[0] - to[0];
    const y = from[1] - to[1];
    const z = from[2] - to[2];
    lengths[edge] = sqrt(x * x + y * y + z * z);
    total += lengths[edge];
  }
  return total;
}

/** What to add to each side so that the triangle inequality holds by `margin`: 0 unless there is almost no area. */
@inline
function mollification(a: f64, b: f64, c: f64, margin: f64): f64 {
  // Comparisons first, as min and max, which heed NaN and −0, are slow.
  if (i32(a + b - c > margin) & i32(b + c - a > margin) & i32(c + a - b > margin)) return 0;
  return max(0, margin - min(a + b - c, min(b + c - a, c + a - b)));
}

/** `tally` receives the number of triangles that need mollifying, and the most that one needs. */
export function surveyMollification(triangleEdges: Ints, cornerCount: i32, lengths: Doubles, margin: f64, tally: Doubles): void {
  tally[0] = 0;
  tally[1] = 0;
  for (let corner = 0; corner < cornerCount; corner += 3) {
    const sides = triangleEdges.from(corner);
    const extra = mollification(lengths[sides[0]], lengths[sides[1]], lengths[sides[2]], margin);
    if (extra === 0) continue;
    tally[0] += 1;
    tally[1] = max(tally[1], extra);
  }
}

@inline
function addTo(sums: Doubles, indices: Ints, a: f64, b: f64, c: f64): void {
  sums[indices[0]] += a;
  sums[indices[1]] += b;
  sums[indices[2]] += c;
}

function addTriangles(triangles: Ints, triangleSides: Ints, triangleEdges: Ints, cornerCount: i32, lengths: Doubles, margin: f64, voronoi: bool, weights: Doubles, couplings: Doubles, mass: Doubles, corner: i32, total: f64): f64 {
  const couples = changetype<usize>(couplings) !== 0;
  for (const end = pieceEnd(corner, cornerCount); corner < end; corner += 3) {
    const sides = triangleSides.from(corner);
    const extra = mollification(lengths[sides[0]], lengths[sides[1]], lengths[sides[2]], margin);
    const a = lengths[sides[0]] + extra;
    const b = lengths[sides[1]] + extra;
    const c = lengths[sides[2]] + extra;
    const perimeter = a + b + c;
    const slackA = b + c - a;
    const slackB = c + a - b;
    const slackC = a + b - c;
    const area = sqrt(perimeter * slackA * slackB * slackC) / 4;
    total += area;

    // Half of each cotangent. This is the law of cosines in Heron's factors, where needles do not cancel.
    const factor = 1 / (16 * area);
    const weightA = (perimeter * slackA - slackB * slackC) * factor;
    const weightB = (perimeter * slackB - slackC * slackA) * factor;
    const weightC = (perimeter * slackC - slackA * slackB) * factor;
    addTo(weights, triangleEdges.from(corner), weightA, weightB, weightC);
    if (couples) addTo(couplings, triangleEdges.from(corner), area / 12, area / 12, area / 12);

    const vertices = triangles.from(corner);
    if (!voronoi) {
      const third = area / 3;
      addTo(mass, vertices, third, third, third);
    } else if (weightA < 0 || weightB < 0 || weightC < 0) {
      // The circumcentre is outside, so the obtuse corner takes half.
      addTo(mass, vertices, area / (weightA < 0 ? 2 : 4), area / (weightB < 0 ? 2 : 4), area / (weightC < 0 ? 2 : 4));
    } else {
      const alongA = (a * a * weightA) / 4;
      const alongB = (b * b * weightB) / 4;
      const alongC = (c * c * weightC) / 4;
      addTo(mass, vertices, alongB + alongC, alongC + alongA, alongA + alongB);
    }
  }
  if (corner === cornerCount) return total;
  return addTriangles(triangles, triangleSides, triangleEdges, cornerCount, lengths, margin, voronoi, weights, couplings, mass, corner, total);
}

/** Returns the area. Per corner, `triangleSides` indexes `lengths` and `triangleEdges` indexes `weights`, and `couplings` if it is not 0. */
export function assembleOperator(triangles: Ints, triangleSides: Ints, triangleEdges: Ints, cornerCount: i32, lengths: Doubles, margin: f64, voronoi: bool, weights: Doubles, couplings: Doubles, edgeCount: i32, mass: Doubles, vertexCount: i32): f64 {
  fill(changetype<Ints>(weights), 2 * edgeCount, 0);
  if (changetype<usize>(couplings) !== 0) fill(changetype<Ints>(couplings), 2 * edgeCount, 0);
  fill(changetype<Ints>(mass), 2 * vertexCount, 0);
  return addTriangles(triangles, triangleSides, triangleEdges, cornerCount, lengths, margin, voronoi, weights, couplings, mass, 0, 0);
}
