// The terms of a kernel's sums for a slice of vertices or edges, as tiles: a row per pair, a column per eigenfunction.
${grid}

struct Parameters {
  planeTiles: u32,
  rows: u32,
  // This chunk of the eigenbasis: where its planes go, how many are needed, and how many it holds.
  firstPlane: u32,
  planes: u32,
  quads: u32,
#if ${ON_VERTICES}
  firstVertex: u32,
#endif
}

@group(0) @binding(0) var<uniform> parameters: Parameters;
@group(0) @binding(1) var<storage> eigenfunctions: array<vec4f>;
@group(0) @binding(2) var<storage, read_write> terms: array<mat4x4f>;
#if ${ON_VERTICES}
fn ends(row: u32) -> vec2u {
  return vec2u(parameters.firstVertex + row);
}
#else
@group(0) @binding(3) var<storage> edges: array<vec2u>;

fn ends(row: u32) -> vec2u {
  return edges[row];
}
#endif

fn term(row: u32, quad: u32) -> vec4f {
  let at = ends(min(row, parameters.rows - 1u)) * parameters.quads + quad;
  let x = eigenfunctions[at.x];
  let y = eigenfunctions[at.y];
#if ${PRODUCT}
  return x * y;
#elif ${SQUARED_DIFFERENCE}
  return (x - y) * (x - y);
#else
  return (x - y) * (x + y);
#endif
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(
  @builtin(workgroup_id) id: vec3u,
  @builtin(num_workgroups) count: vec3u,
  @builtin(local_invocation_index) lane: u32,
) {
  let index = invocationIndex(id, count, lane);
  let tile = index / parameters.planes;
  let quad = index % parameters.planes;
  if (tile >= parameters.planeTiles) {
    return;
  }
  let row = 4u * tile;
  terms[(parameters.firstPlane + quad) * parameters.planeTiles + tile] =
    transpose(mat4x4f(term(row, quad), term(row + 1u, quad), term(row + 2u, quad), term(row + 3u, quad)));
}
