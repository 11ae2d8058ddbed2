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

fn ownSide(strip: Strip, row: u32) -> vec4f {
  return y[parameters.yAt + (strip.firstRow + row) * parameters.quads + quad];
}

fn boundarySide(strip: Strip, row: u32) -> vec4f {
  return x[parameters.xAt + word(strip.list + row - strip.ownRows) * parameters.quads + quad];
}

// Two terms a step, so that their loads wait for memory together.
fn multiply(strip: Strip, way: u32, ways: u32) -> mat4x4f {
  let starts = strip.firstEntry + sumsOf(strip);
  let ownTerms = min(strip.ownRows, strip.terms);
  var sums = mat4x4f();
  for (var row = way; row < ownTerms; row += 2u * ways) {
    let hasNext = row + ways < ownTerms;
    let next = select(row, row + ways, hasNext);
    sums += term(ownSide(strip, row), starts + row * strip.ownRows)
      + term(ownSide(strip, next) * f32(hasNext), starts + next * strip.ownRows);
  }
  for (var row = strip.ownRows + way; row < strip.terms; row += 2u * ways) {
    let hasNext = row + ways < strip.terms;
    let next = select(row, row + ways, hasNext);
    sums += term(boundarySide(strip, row), starts + row * strip.ownRows)
      + term(boundarySide(strip, next) * f32(hasNext), starts + next * strip.ownRows);
  }
  return sums;
}

fn store(strip: Strip, i: u32, sum: vec4f) {
  if (i < strip.left) {
    x[parameters.xAt + (strip.firstRow + strip.ownRows - strip.left + i) * parameters.quads + quad] = sum;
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
  if (index >= job.groups * job.quads) {
    return;
  }
  parameters = job;
  quad = index % job.quads;
  let group = job.tableAt + job.firstGroup + 2u * (index / job.quads);
  for (var level = job.tableAt + table[group]; level < job.tableAt + table[group + 1u]; level += 4u) {
    runStrips(lane, table[level + 1u], table[level + 2u], table[level + 3u]);
  }
}
