// The basis times a small matrix: as planes for a restart, or, to finish, divided by √A and in vertex order.
${grid}
${tiles}
${tileProduct}

struct Parameters {
  planeTiles: u32,
  planes: u32,
  outputPlanes: u32,
  // The bands of PLANES output planes that this dispatch fills.
  firstBand: u32,
  bands: u32,
#if ${FINISH}
  rows: u32,
#endif
}

@group(0) @binding(0) var<uniform> parameters: Parameters;
@group(0) @binding(1) var<storage> tall: array<mat4x4f>;
@group(0) @binding(2) var<storage> small: array<mat4x4f>;
#if ${FINISH}
@group(0) @binding(3) var<storage, read_write> output: array<vec4f>;
@group(0) @binding(4) var<storage> vertexOfRow: array<u32>;

fn store(plane: u32, tile: u32, values: mat4x4f) {
  let rootMass = tall[tile][0];
  let rows = transpose(values);
  for (var i = 0u; i < 4u; i++) {
    if (4u * tile + i < parameters.rows) {
      output[vertexOfRow[4u * tile + i] * parameters.outputPlanes + plane] = rows[i] / rootMass[i];
    }
  }
}
#else
@group(0) @binding(3) var<storage, read_write> output: array<mat4x4f>;

fn store(plane: u32, tile: u32, values: mat4x4f) {
  output[plane * parameters.planeTiles + tile] = values;
}
#endif

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(
  @builtin(workgroup_id) id: vec3u,
  @builtin(num_workgroups) count: vec3u,
  @builtin(local_invocation_index) lane: u32,
) {
  // Neighbouring workgroups take the same rows, and find them in the cache.
  let band = parameters.firstBand + workgroupIndex(id, count) % parameters.bands;
  let tile = workgroupIndex(id, count) / parameters.bands * WORKGROUP_SIZE + lane;
  if (tile >= parameters.planeTiles) {
    return;
  }
  var sums = TileRow();
  addProduct(&sums, tile, 1u, parameters.planes, band * parameters.planes * PLANES);
  for (var p = 0u; p < PLANES; p++) { // unrolled
    if (band * PLANES + p < parameters.outputPlanes) {
      store(band * PLANES + p, tile, sums[p]);
    }
  }
}
