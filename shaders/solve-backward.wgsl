// Parents first: x[own] = D · y[own] + Hᵀ · x[boundary]. D is symmetric, so both products run down the panel's columns.
${grid}
${jobs}
${solveStrips}

struct Parameters {
  @align(16) tableAt: u32,
  panelsAt: u32,
  yAt: u32,
  xAt: u32,
  firstGroup: u32,
  groups: u32,
  quads: u32,
}

@group(0) @binding(1) var<storage> table: array<u32>;
@group(0) @binding(2) var<storage> panels: array<f32>;
@group(0) @binding(3) var<storage> y: array<vec4f>;
@group(0) @binding(4) var<storage, read_write> x: array<vec4f>;

// What a row of the panel multiplies. `listed` is its row of x, if it is on the boundary.
fn sidesOf(strip: Strip, row: u32, listed: u32) -> array<vec4f, QUADS> {
  var sides = array<vec4f, QUADS>();
  if (row < strip.ownRows) {
    for (var q = 0u; q < QUADS; q++) { // unrolled
      sides[q] = y[parameters.yAt + (strip.firstRow + row) * parameters.quads + firstQuad + q];
    }
  } else {
    for (var q = 0u; q < QUADS; q++) { // unrolled
      sides[q] = x[parameters.xAt + listed * parameters.quads + firstQuad + q];
    }
  }
  return sides;
}

// Two terms a step, so that their loads wait for memory together.
fn multiply(strip: Strip, way: u32, ways: u32) -> Sums {
  let starts = strip.firstEntry + sumsOf(strip);
  var sums = Sums();
  for (var row = way; row < strip.terms; row += 2u * ways) {
    let hasNext = row + ways < strip.terms;
    let rows = vec2u(row, select(row, row + ways, hasNext));
    let at = strip.list + max(rows, vec2u(strip.ownRows)) - strip.ownRows;
    let listed = vec2u(word(at.x), word(at.y));
    let entries = panelEntries(starts + rows.x * strip.ownRows);
    let nextEntries = panelEntries(starts + rows.y * strip.ownRows) * f32(hasNext);
    let sides = sidesOf(strip, rows.x, listed.x);
    let nextSides = sidesOf(strip, rows.y, listed.y);
    for (var q = 0u; q < QUADS; q++) { // unrolled
      sums[q] += outerProduct(sides[q], entries) + outerProduct(nextSides[q], nextEntries);
    }
  }
  return sums;
}

fn store(strip: Strip, i: u32, quad: u32, sum: vec4f) {
  if (i < strip.left) {
    x[parameters.xAt + (strip.firstRow + strip.ownRows - strip.left + i) * parameters.quads + firstQuad + quad] = sum;
  }
}

@compute @workgroup_size(LANES)
fn main(
  @builtin(workgroup_id) id: vec3u,
  @builtin(num_workgroups) count: vec3u,
  @builtin(local_invocation_index) lane: u32,
) {
  let job = jobs[id.z];
  let index = workgroupIndex(id, count);
  let shares = job.quads / QUADS;
  if (index >= job.groups * shares) {
    return;
  }
  parameters = job;
  firstQuad = index % shares * QUADS;
  let group = job.tableAt + job.firstGroup + 2u * (index / shares);
  for (var level = job.tableAt + table[group]; level < job.tableAt + table[group + 1u]; level += 4u) {
    runStrips(lane, table[level + 1u], table[level + 2u], table[level + 3u]);
  }
}
