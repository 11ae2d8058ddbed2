// X := XR⁻¹ by substitution. Unlike a product with the inverse, it keeps X = QR when R is nearly singular.
${grid}
${jobs}
${tiles}

struct Parameters {
  @align(16) basisAt: u32,
  recordsAt: u32,
  planeTiles: u32,
  blockPlane: u32,
  record: u32,
}

@group(0) @binding(1) var<storage, read_write> basis: array<mat4x4f>;
@group(0) @binding(2) var<storage> records: array<vec4f>;

fn tileOfR(row: u32, column: u32) -> mat4x4f {
  let at = parameters.recordsAt + ((2u * parameters.record + 1u) * PLANES + row) * 4u * PLANES + column;
  return transpose(mat4x4f(records[at], records[at + PLANES], records[at + 2u * PLANES], records[at + 3u * PLANES]));
}

fn substitute(x: mat4x4f, r: mat4x4f) -> mat4x4f {
  let a = x[0] / r[0].x;
  let b = (x[1] - a * r[1].x) / r[1].y;
  let c = (x[2] - a * r[2].x - b * r[2].y) / r[2].z;
  let d = (x[3] - a * r[3].x - b * r[3].y - c * r[3].z) / r[3].w;
  return mat4x4f(a, b, c, d);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(
  @builtin(workgroup_id) id: vec3u,
  @builtin(num_workgroups) count: vec3u,
  @builtin(local_invocation_index) lane: u32,
) {
  parameters = jobs[id.z];
  let tile = invocationIndex(id, count, lane);
  if (tile >= parameters.planeTiles) {
    return;
  }
  var solved = TileRow();
  for (var p = 0u; p < PLANES; p++) { // unrolled
    let at = parameters.basisAt + (parameters.blockPlane + p) * parameters.planeTiles + tile;
    var rest = basis[at];
    for (var earlier = 0u; earlier < PLANES; earlier++) { // unrolled
      if (earlier < p) {
        rest -= solved[earlier] * tileOfR(earlier, p);
      }
    }
    solved[p] = substitute(rest, tileOfR(p, p));
    basis[at] = solved[p];
  }
}
