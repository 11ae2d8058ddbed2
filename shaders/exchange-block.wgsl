// Moves planes between the basis and the solver's row-major right-hand sides, times √A either way.
${grid}
${jobs}

struct Parameters {
  @align(16) basisAt: u32,
  sidesAt: u32,
  planeTiles: u32,
  firstRow: u32,
  size: u32,
  firstPlane: u32,
  quads: u32,
}

@group(0) @binding(1) var<storage, read_write> basis: array<mat4x4f>;
@group(0) @binding(2) var<storage, read_write> sides: array<vec4f>;

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(
  @builtin(workgroup_id) id: vec3u,
  @builtin(num_workgroups) count: vec3u,
  @builtin(local_invocation_index) lane: u32,
) {
  parameters = jobs[id.z];
  let index = invocationIndex(id, count, lane);
  let tile = index / parameters.quads;
  let quad = index % parameters.quads;
  if (tile >= parameters.planeTiles) {
    return;
  }
  let rootMass = basis[parameters.basisAt + tile][0];
  let at = parameters.basisAt + (parameters.firstPlane + quad) * parameters.planeTiles + tile;
  let firstRow = parameters.firstRow + 4u * tile;
#if ${TO_BASIS}
  var rows = mat4x4f();
  for (var i = 0u; i < 4u; i++) { // unrolled
    if (firstRow + i < parameters.size) {
      rows[i] = sides[parameters.sidesAt + (firstRow + i) * parameters.quads + quad] * rootMass[i];
    }
  }
  basis[at] = transpose(rows);
#else
  let rows = transpose(basis[at]);
  for (var i = 0u; i < 4u; i++) { // unrolled
    if (firstRow + i < parameters.size) {
      sides[parameters.sidesAt + (firstRow + i) * parameters.quads + quad] = rows[i] * rootMass[i];
    }
  }
#endif
}
