// C = VᵀX from its partial sums, a workgroup per plane of V.
${grid}
${jobs}
${tiles}
${partialSums}

struct Parameters {
  @align(16) partialsAt: u32,
  coefficientsAt: u32,
  segments: u32,
  planes: u32,
}

@group(0) @binding(1) var<storage> partials: array<vec4f>;
@group(0) @binding(2) var<storage, read_write> coefficients: array<vec4f>;

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(
  @builtin(workgroup_id) id: vec3u,
  @builtin(num_workgroups) count: vec3u,
  @builtin(local_invocation_index) lane: u32,
) {
  parameters = jobs[id.z];
  let plane = workgroupIndex(id, count);
  if (plane >= jobs[id.z].planes) {
    return;
  }
  let total = sumSegments(lane, plane, parameters.planes);
  if (lane < WIDTH) {
    coefficients[parameters.coefficientsAt + plane * WIDTH + lane] = total;
  }
}
