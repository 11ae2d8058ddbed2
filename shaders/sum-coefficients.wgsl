// C = VᵀX from its partial sums, a workgroup per tile.
${grid}
${partialSums}

struct Parameters {
  segments: u32,
  tiles: u32,
}

@group(0) @binding(0) var<uniform> parameters: Parameters;
@group(0) @binding(1) var<storage> partials: array<vec4f>;
@group(0) @binding(2) var<storage, read_write> coefficients: array<vec4f>;

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(
  @builtin(workgroup_id) id: vec3u,
  @builtin(num_workgroups) count: vec3u,
  @builtin(local_invocation_index) lane: u32,
) {
  let tile = workgroupIndex(id, count);
  if (tile >= parameters.tiles) {
    return;
  }
  let total = sumSegments(lane, 4u * tile, 4u, 4u * parameters.tiles);
  if (lane < 4u) {
    coefficients[4u * tile + lane] = total;
  }
}
