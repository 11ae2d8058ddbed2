// Parents first: x[own] = D · y[own] + Hᵀ · x[boundary]. D is symmetric, so both products run down the panel's columns.
${grid}
${solveTables}

struct Parameters {
  firstGroup: u32,
  groups: u32,
}

@group(0) @binding(0) var<uniform> parameters: Parameters;
@group(0) @binding(1) var<storage> firstLevel: array<u32>;
@group(0) @binding(2) var<storage> levels: array<Level>;
@group(0) @binding(3) var<storage> strips: array<Strip>;
@group(0) @binding(4) var<storage> boundary: array<u32>;
@group(0) @binding(5) var<storage> panels: array<f32>;
@group(0) @binding(6) var<storage> y: array<vec4f>;
@group(0) @binding(7) var<storage, read_write> x: array<vec4f>;

fn solveStrip(strip: Strip) {
  let columns = stripRows(strip.offset, strip.ownRows);
  var at = strip.panel + columns;
  var sums = Rows();
  for (var row = strip.firstRow; row < strip.firstRow + strip.ownRows; row++) {
    let entries = panelEntries(at);
    for (var q = 0u; q < QUADS; q++) {
      sums[q] += outerProduct(y[row * QUADS + q], entries);
    }
    at += vec4u(strip.ownRows);
  }
  for (var i = strip.firstBoundary; i < strip.firstBoundary + strip.boundaryRows; i++) {
    let entries = panelEntries(at);
    let row = boundary[i];
    for (var q = 0u; q < QUADS; q++) {
      sums[q] += outerProduct(x[row * QUADS + q], entries);
    }
    at += vec4u(strip.ownRows);
  }
  for (var i = 0u; i < 4u; i++) {
    for (var q = 0u; q < QUADS; q++) {
      x[(strip.firstRow + columns[i]) * QUADS + q] = sums[q][i];
    }
  }
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(
  @builtin(workgroup_id) id: vec3u,
  @builtin(num_workgroups) count: vec3u,
  @builtin(local_invocation_index) lane: u32,
) {
  if (workgroupIndex(id, count) >= parameters.groups) {
    return;
  }
  let group = parameters.firstGroup + workgroupIndex(id, count);
  for (var end = firstLevel[group + 1u]; end > firstLevel[group]; end--) {
    let range = levels[end - 1u].ownStrips;
    for (var i = range.x + lane; i < range.y; i += WORKGROUP_SIZE) {
      solveStrip(strips[i]);
    }
    storageBarrier();
  }
}
