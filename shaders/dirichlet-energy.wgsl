// φᵀWφ = Σ w(φ(x) − φ(y))² over one segment of edges, for four eigenfunctions. The difference form stays accurate on
// slivers, whose large weights would cancel in Wφ. A loop stands for w·φ(x)².
${grid}

struct Parameters {
  edges: u32,
  segmentEdges: u32,
  quads: u32,
}

@group(0) @binding(0) var<uniform> parameters: Parameters;
@group(0) @binding(1) var<storage> eigenfunctions: array<vec4f>;
@group(0) @binding(2) var<storage> edges: array<vec2u>;
@group(0) @binding(3) var<storage> weights: array<f32>;
// Segments × quads.
@group(0) @binding(4) var<storage, read_write> partials: array<vec4f>;

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(
  @builtin(workgroup_id) id: vec3u,
  @builtin(num_workgroups) count: vec3u,
  @builtin(local_invocation_index) lane: u32,
) {
  let index = invocationIndex(id, count, lane);
  let first = index / parameters.quads * parameters.segmentEdges;
  if (first >= parameters.edges) {
    return;
  }
  let end = min(first + parameters.segmentEdges, parameters.edges);
  var sum = vec4f();
  for (var edge = first; edge < end; edge++) {
    let at = edges[edge] * parameters.quads + index % parameters.quads;
    let difference = eigenfunctions[at.x] - select(eigenfunctions[at.y], vec4f(), at.x == at.y);
    sum += weights[edge] * difference * difference;
  }
  partials[index] = sum;
}
