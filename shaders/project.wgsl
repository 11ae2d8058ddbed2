// X := X − VC, where V is plane 0 and `planes` planes from `firstPlane` on, and X is the block that follows them.
${grid}
${jobs}
${tiles}
${tileProduct}

struct Parameters {
  @align(16) tallAt: u32,
  smallAt: u32,
  planeTiles: u32,
  firstPlane: u32,
  planes: u32,
  // 1 if plane 0 is a null vector, else 0.
  nullPlanes: u32,
}

@group(0) @binding(1) var<storage, read_write> tall: array<mat4x4f>;
@group(0) @binding(2) var<storage> small: array<mat4x4f>;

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
  let at = parameters.tallAt + tile;
  var sums = TileRow();
  addProduct(&sums, at, 0u, parameters.nullPlanes, parameters.smallAt);
  addProduct(&sums, at, parameters.firstPlane, parameters.planes, parameters.smallAt + PLANES);
  for (var p = 0u; p < PLANES; p++) { // unrolled
    tall[(parameters.firstPlane + parameters.planes + p) * parameters.planeTiles + at] -= sums[p];
  }
}
