// The nearest point to each query: the one with the largest q · p − ½|p|². A workgroup takes four queries, whose loads are
// broadcasts, and its invocations take turns along the points, eight at a time. No score is ever stored.
${grid}

struct Parameters {
  // Both sets are stored axis by axis, in quads of four points, and end with a row of −½|p|². The number of quads is a
  // multiple of 2 × WORKGROUP_SIZE.
  queryQuads: u32,
  pointQuads: u32,
  axes: u32,
  // The quads of queries that this dispatch answers.
  firstQuad: u32,
  quads: u32,
}

@group(0) @binding(0) var<uniform> parameters: Parameters;
@group(0) @binding(1) var<storage> queries: array<vec4f>;
@group(0) @binding(2) var<storage> points: array<vec4f>;
// Indices, which f32 holds exactly.
@group(0) @binding(3) var<storage, read_write> nearest: array<vec4f>;

// For four queries.
struct Best {
  score: vec4f,
  index: vec4u,
}

var<workgroup> bests: array<Best, WORKGROUP_SIZE>;

// Of equal scores the lower index wins.
fn better(a: Best, b: Best) -> Best {
  let wins = (b.score > a.score) | ((b.score == a.score) & (b.index < a.index));
  return Best(select(a.score, b.score, wins), select(a.index, b.index, wins));
}

// A column per point, and a row per query.
fn outer(query: vec4f, point: vec4f) -> mat4x4f {
  return mat4x4f(query * point.x, query * point.y, query * point.z, query * point.w);
}

fn bestOfQuad(scores: mat4x4f, quad: u32) -> Best {
  let first = vec4u(4u * quad);
  let low = better(Best(scores[0], first), Best(scores[1], first + 1u));
  return better(low, better(Best(scores[2], first + 2u), Best(scores[3], first + 3u)));
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(
  @builtin(workgroup_id) id: vec3u,
  @builtin(num_workgroups) count: vec3u,
  @builtin(local_invocation_index) lane: u32,
) {
  if (workgroupIndex(id, count) >= parameters.quads) {
    return;
  }
  let own = parameters.firstQuad + workgroupIndex(id, count);
  var best = Best(vec4f(-3e38), vec4u(0u));
  for (var start = 0u; start < parameters.pointQuads; start += 2u * WORKGROUP_SIZE) {
    let quad = start + lane;
    let norms = parameters.axes * parameters.pointQuads + quad;
    var low = outer(vec4f(1.0), points[norms]);
    var high = outer(vec4f(1.0), points[norms + WORKGROUP_SIZE]);
    for (var axis = 0u; axis < parameters.axes; axis++) {
      let query = queries[axis * parameters.queryQuads + own];
      let at = axis * parameters.pointQuads + quad;
      low += outer(query, points[at]);
      high += outer(query, points[at + WORKGROUP_SIZE]);
    }
    best = better(best, better(bestOfQuad(low, quad), bestOfQuad(high, quad + WORKGROUP_SIZE)));
  }
  bests[lane] = best;
  for (var half = WORKGROUP_SIZE / 2u; half > 0u; half /= 2u) {
    workgroupBarrier();
    if (lane < half) {
      bests[lane] = better(bests[lane], bests[lane + half]);
    }
  }
  if (lane == 0u) {
    nearest[own] = vec4f(bests[0].index);
  }
}
