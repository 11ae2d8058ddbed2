// Planes of NX, for a sparse N, from the rows of √A·X that exchange-block.wgsl left. The entries have that factor divided out.
${grid}

struct Parameters {
  planeTiles: u32,
  rows: u32,
  firstPlane: u32,
  quads: u32,
}

@group(0) @binding(0) var<uniform> parameters: Parameters;
@group(0) @binding(1) var<storage, read_write> basis: array<mat4x4f>;
@group(0) @binding(2) var<storage> sides: array<vec4f>;
// Compressed rows, from the first row of this chunk of the basis.
@group(0) @binding(3) var<storage> rowStart: array<u32>;
@group(0) @binding(4) var<storage> columns: array<u32>;
@group(0) @binding(5) var<storage> values: array<f32>;

fn rowProduct(row: u32, quad: u32) -> vec4f {
  var sum = vec4f();
  let end = rowStart[min(row + 1u, parameters.rows)];
  for (var entry = rowStart[min(row, parameters.rows)]; entry < end; entry++) {
    sum += values[entry] * sides[columns[entry] * parameters.quads + quad];
  }
  return sum;
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(
  @builtin(workgroup_id) id: vec3u,
  @builtin(num_workgroups) count: vec3u,
  @builtin(local_invocation_index) lane: u32,
) {
  let index = invocationIndex(id, count, lane);
  let tile = index / parameters.quads;
  let quad = index % parameters.quads;
  if (tile >= parameters.planeTiles) {
    return;
  }
  let row = 4u * tile;
  let rows = mat4x4f(rowProduct(row, quad), rowProduct(row + 1u, quad), rowProduct(row + 2u, quad), rowProduct(row + 3u, quad));
  basis[(parameters.firstPlane + quad) * parameters.planeTiles + tile] = transpose(rows);
}
