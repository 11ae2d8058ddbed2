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

// Two terms a step, so that their loads wait for memory together.
fn multiply(strip: Strip, way: u32, ways: u32) -> Sums {
  let starts = strip.firstEntry + sumsOf(strip);
  var sums = Sums();
  for (var row = way; row < strip.ownRows; row += 2u * ways) {
    let hasNext = row + ways < strip.ownRows;
    let rows = vec2u(row, select(row, row + ways, hasNext));
    let at = parameters.yAt + (strip.firstRow + rows) * parameters.quads + firstQuad;
    let entries = panelEntries(starts + rows.x * strip.ownRows);
    let nextEntries = panelEntries(starts + rows.y * strip.ownRows) * f32(hasNext);
    for (var q = 0u; q < QUADS; q++) { // unrolled
      sums[q] += outerProduct(y[at.x + q], entries) + outerProduct(y[at.y + q], nextEntries);
    }
  }
  for (var row = strip.ownRows + way; row < strip.terms; row += 2u * ways) {
    let hasNext = row + ways < strip.terms;
    let rows = vec2u(row, select(row, row + ways, hasNext));
    let listed = strip.list + rows - strip.ownRows;
    let at = parameters.xAt + vec2u(word(listed.x), word(listed.y)) * parameters.quads + firstQuad;
    let entries = panelEntries(starts + rows.x * strip.ownRows);
    let nextEntries = panelEntries(starts + rows.y * strip.ownRows) * f32(hasNext);
    for (var q = 0u; q < QUADS; q++) { // unrolled
      sums[q] += outerProduct(x[at.x + q], entries) + outerProduct(x[at.y + q], nextEntries);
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
