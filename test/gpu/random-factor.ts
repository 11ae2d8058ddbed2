// Factors with any tree and arbitrary numbers: the solve is defined for them all, and they reach corners that meshes seldom do.
import { seededRandom } from '../../src/support/random.js';

function runningTotal(counts) {
  const starts = new Uint32Array(counts.length + 1);
  counts.forEach((count, i) => (starts[i + 1] = starts[i] + count));
  return starts;
}

/** In postorder: each node adopts some of the latest nodes that have no parent yet, and the last adopts them all. */
function randomTree(nodes, random) {
  const parent = new Int32Array(nodes).fill(-1);
  const orphans = [];
  for (let node = 0; node < nodes; node++) {
    const children = node === nodes - 1 ? orphans.length : [0, 0, 0, 1, 2, 2, 3][Math.floor(7 * random())];
    for (const child of orphans.splice(Math.max(0, orphans.length - children))) parent[child] = node;
    orphans.push(node);
  }
  return parent;
}

export function randomFactor({ seed, nodes, wideRows = 0 }) {
  const random = seededRandom(seed);
  const parent = randomTree(nodes, random);
  const own = Array.from(parent, () => 1 + Math.floor(random() * (random() < 0.05 ? wideRows : 20)));
  const firstRow = runningTotal(own);
  const boundaries = Array.from(parent, () => []);
  for (let node = nodes - 2; node >= 0; node--) {
    const above = parent[node];
    const rows = [...Array.from({ length: own[above] }, (_, i) => firstRow[above] + i), ...boundaries[above]];
    boundaries[node] = rows.filter(() => random() < 0.6);
  }
  const panelStart = runningTotal(own.map((rows, node) => rows * (rows + boundaries[node].length)));
  const panels = new Float32Array(panelStart[nodes]);
  own.forEach((rows, node) => {
    const panel = panels.subarray(panelStart[node], panelStart[node + 1]);
    panel.set(panel.map(() => (random() - 0.5) / Math.sqrt(panel.length / rows)));
    for (let i = 0; i < rows; i++) for (let j = 0; j < i; j++) panel[i * rows + j] = panel[j * rows + i];
  });
  const size = firstRow[nodes];
  const masses = Float32Array.from({ length: size }, () => 0.5 + random());
  const length = Math.sqrt(masses.reduce((sum, mass) => sum + mass ** 2, 0));
  return {
    size,
    vertexOfRow: Uint32Array.from({ length: size }, (_, row) => size - 1 - row),
    rootMass: masses.map((mass) => mass / length),
    hasNullVector: true,
    parent,
    firstRow,
    boundaryStart: runningTotal(boundaries.map((rows) => rows.length)),
    boundary: new Uint32Array(boundaries.flat()),
    panelStart,
    panels,
  };
}

/** The operator as `Factor` defines it, on one vector, in f64. */
export function applyFactor(factor, vector) {
  const x = vector.map((value, row) => value * factor.rootMass[row]);
  const nodes = Array.from(factor.parent, (_, node) => ({
    own: x.subarray(factor.firstRow[node], factor.firstRow[node + 1]),
    boundary: factor.boundary.subarray(factor.boundaryStart[node], factor.boundaryStart[node + 1]),
    panel: factor.panels.subarray(factor.panelStart[node], factor.panelStart[node + 1]),
  }));
  for (const { own, boundary, panel } of nodes) {
    boundary.forEach((row, i) =>
      own.forEach((value, j) => (x[row] += panel[(own.length + i) * own.length + j] * value)),
    );
  }
  for (const { own, boundary, panel } of nodes.reverse()) {
    const inputs = [...own, ...Array.from(boundary, (row) => x[row])];
    own.set(own.map((_, j) => inputs.reduce((sum, value, i) => sum + panel[i * own.length + j] * value, 0)));
  }
  return x.map((value, row) => value * factor.rootMass[row]);
}
