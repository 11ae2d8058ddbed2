// Adds up what gram.wgsl left per segment of rows. The including shader declares `partials` and `segments`.

const WIDTH = 4u * PLANES;

var<workgroup> laneSums: array<vec4f, WORKGROUP_SIZE>;

// Four rows of the total, of `planes` such: lane j < WIDTH gets column j. The whole workgroup must call this. Its
// lanes share out the segments, then meet in a tree of fixed shape.
fn sumSegments(lane: u32, plane: u32, planes: u32) -> vec4f {
  let segments = parameters.segments;
  let ways = WORKGROUP_SIZE / WIDTH;
  let way = lane / WIDTH;
  var sum = vec4f();
  let first = parameters.partialsAt + plane * WIDTH + lane % WIDTH;
  // Four segments a step, so that their loads wait for memory together.
  for (var segment = 0u; segment < segments; segment += 4u * ways) {
    let four = segment + way + ways * vec4u(0, 1, 2, 3);
    let kept = min(four, vec4u(segments - 1u));
    let at = first + kept * planes * WIDTH;
    sum += mat4x4f(partials[at.x], partials[at.y], partials[at.z], partials[at.w]) * vec4f(four == kept);
  }
  laneSums[lane] = sum;
  for (var gap = 1u; gap < ways; gap *= 2u) {
    workgroupBarrier();
    if (way % (2u * gap) == 0u && way + gap < ways) {
      laneSums[lane] += laneSums[lane + gap * WIDTH];
    }
  }
  return laneSums[lane];
}
