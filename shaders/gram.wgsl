// VᵀX over one segment of rows, for a block X. Each invocation takes a plane of V, so the workgroup shares its loads of X.
${grid}
${tiles}

struct Parameters {
  planeTiles: u32,
  segments: u32,
  segmentTiles: u32,
  // V is plane `leadPlane` and then those from `nextPlane` on: `planes` in all.
  leadPlane: u32,
  nextPlane: u32,
  planes: u32,
  blockPlane: u32,
  // Set for every chunk of rows but the first.
  accumulate: u32,
}

@group(0) @binding(0) var<uniform> parameters: Parameters;
@group(0) @binding(1) var<storage> basis: array<mat4x4f>;
// Segments × planes × PLANES.
@group(0) @binding(2) var<storage, read_write> partials: array<mat4x4f>;

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(
  @builtin(workgroup_id) id: vec3u,
  @builtin(num_workgroups) count: vec3u,
  @builtin(local_invocation_index) lane: u32,
) {
  let groupsPerSegment = (parameters.planes + WORKGROUP_SIZE - 1u) / WORKGROUP_SIZE;
  let segment = workgroupIndex(id, count) / groupsPerSegment;
  let index = workgroupIndex(id, count) % groupsPerSegment * WORKGROUP_SIZE + lane;
  if (segment >= parameters.segments || index >= parameters.planes) {
    return;
  }
  let plane = select(parameters.nextPlane + index - 1u, parameters.leadPlane, index == 0u);
  let end = min((segment + 1u) * parameters.segmentTiles, parameters.planeTiles);
  var sums = TileRow();
  for (var tile = segment * parameters.segmentTiles; tile < end; tile++) {
    let left = transpose(basis[plane * parameters.planeTiles + tile]);
    for (var p = 0u; p < PLANES; p++) {
      sums[p] += left * basis[(parameters.blockPlane + p) * parameters.planeTiles + tile];
    }
  }
  let first = (segment * parameters.planes + index) * PLANES;
  for (var p = 0u; p < PLANES; p++) {
    if (parameters.accumulate != 0u) {
      sums[p] += partials[first + p];
    }
    partials[first + p] = sums[p];
  }
}
