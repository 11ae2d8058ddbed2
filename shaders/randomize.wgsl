// Fills planes with √A times numbers in (−1, 1) that depend only on the seed, the row and the column.
// They are the CPU's numbers too, so that the two back ends can be compared step by step.
${grid}
${jobs}

struct Parameters {
  @align(16) basisAt: u32,
  planeTiles: u32,
  firstRow: u32,
  firstPlane: u32,
  planes: u32,
  seed: u32,
}

@group(0) @binding(1) var<storage, read_write> basis: array<mat4x4f>;

fn hash(key: vec4u) -> vec4u {
  var bits = (key ^ (key >> vec4u(16))) * 0x21f0aaadu;
  bits = (bits ^ (bits >> vec4u(15))) * 0x735a2d97u;
  return bits ^ (bits >> vec4u(15));
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(
  @builtin(workgroup_id) id: vec3u,
  @builtin(num_workgroups) count: vec3u,
  @builtin(local_invocation_index) lane: u32,
) {
  parameters = jobs[id.z];
  let index = invocationIndex(id, count, lane);
  let plane = index / parameters.planeTiles;
  let tile = index % parameters.planeTiles;
  if (plane >= parameters.planes) {
    return;
  }
  let rows = parameters.firstRow + 4u * tile + vec4u(0, 1, 2, 3);
  var values = mat4x4f();
  for (var column = 0u; column < 4u; column++) { // unrolled
    let entries = 4u * (rows * parameters.planes + plane) + column;
    let bits = hash(entries * 0x9e3779b9u + parameters.seed * 0x2c1b3c6du);
    // An odd multiple of 2⁻²⁴, which f32 holds exactly.
    values[column] = basis[parameters.basisAt + tile][0] * vec4f((bitcast<vec4i>(bits) >> vec4u(7)) | vec4i(1)) * 0x1p-24f;
  }
  basis[parameters.basisAt + (parameters.firstPlane + plane) * parameters.planeTiles + tile] = values;
}
