// left · right over one segment of the terms. Each invocation takes a 4 × 4 tile, and its neighbours the tiles beside it.
${grid}

struct Parameters {
  rows: u32,
  columns: u32,
  terms: u32,
  // The strides of `left`, which is read as it is stored or transposed.
  rowStep: u32,
  termStep: u32,
  segments: u32,
  segmentTerms: u32,
}

@group(0) @binding(0) var<uniform> parameters: Parameters;
@group(0) @binding(1) var<storage> left: array<f32>;
// Row-major terms × columns.
@group(0) @binding(2) var<storage> right: array<f32>;
// Segments × rows × columns.
@group(0) @binding(3) var<storage, read_write> partials: array<f32>;

fn storeRow(segment: u32, row: u32, column: u32, sums: vec4f) {
  if (row >= parameters.rows) {
    return;
  }
  let first = (segment * parameters.rows + row) * parameters.columns + column;
  for (var offset = 0u; offset < min(4u, parameters.columns - column); offset++) {
    partials[first + offset] = sums[offset];
  }
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(
  @builtin(workgroup_id) id: vec3u,
  @builtin(num_workgroups) count: vec3u,
  @builtin(local_invocation_index) lane: u32,
) {
  let across = (parameters.columns + 3u) / 4u;
  let down = (parameters.rows + 3u) / 4u;
  let index = invocationIndex(id, count, lane);
  let segment = index / (across * down);
  if (segment >= parameters.segments) {
    return;
  }
  let row = index / across % down * 4u;
  let column = index % across * 4u;
  // A tile that overhangs repeats the last row or column.
  let rows = min(row + vec4u(0u, 1u, 2u, 3u), vec4u(parameters.rows - 1u)) * parameters.rowStep;
  let columns = min(column + vec4u(0u, 1u, 2u, 3u), vec4u(parameters.columns - 1u));
  let end = min((segment + 1u) * parameters.segmentTerms, parameters.terms);
  var sums = mat4x4f();
  for (var term = segment * parameters.segmentTerms; term < end; term++) {
    let l = rows + term * parameters.termStep;
    let r = columns + term * parameters.columns;
    let line = vec4f(right[r.x], right[r.y], right[r.z], right[r.w]);
    sums += mat4x4f(left[l.x] * line, left[l.y] * line, left[l.z] * line, left[l.w] * line);
  }
  storeRow(segment, row, column, sums[0]);
  storeRow(segment, row + 1u, column, sums[1]);
  storeRow(segment, row + 2u, column, sums[2]);
  storeRow(segment, row + 3u, column, sums[3]);
}
