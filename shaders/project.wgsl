// X := X − VC, where V is plane 0 and `planes` planes from `firstPlane` on, and X is the block that follows them.
${grid}
${tiles}
${tileProduct}

struct Parameters {
  planeTiles: u32,
  firstPlane: u32,
  planes: u32,
  // 1 if plane 0 is a null vector, else 0.
  nullPlanes: u32,
}

@group(0) @binding(0) var<uniform> parameters: Parameters;
@group(0) @binding(1) var<storage, read_write> tall: array<mat4x4f>;
@group(0) @binding(2) var<storage> small: array<mat4x4f>;

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(
  @builtin(workgroup_id) id: vec3u,
  @builtin(num_workgroups) count: vec3u,
  @builtin(local_invocation_index) lane: u32,
) {
  let tile = invocationIndex(id, count, lane);
  if (tile >= parameters.planeTiles) {
    return;
  }
  var sums = TileRow();
  addProduct(&sums, tile, 0u, parameters.nullPlanes, 0u);
  addProduct(&sums, tile, parameters.firstPlane, parameters.planes, PLANES);
  for (var p = 0u; p < PLANES; p++) {
    tall[(parameters.firstPlane + parameters.planes + p) * parameters.planeTiles + tile] -= sums[p];
  }
}
