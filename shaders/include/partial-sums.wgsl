// Adds up what gram.wgsl left per segment of rows. The including shader declares `partials` and `segments`.

const WIDTH = 4u * PLANES;

var<workgroup> laneSums: array<vec4f, WORKGROUP_SIZE>;

// Four rows of the total, of `planes` such: lane j < WIDTH gets column j. The whole workgroup must call this. Its
// lanes share out the segments, then meet in a tree of fixed shape.
fn sumSegments(lane: u32, plane: u32, planes: u32) -> vec4f {
  let ways = WORKGROUP_SIZE / WIDTH;
  let way = lane / WIDTH;
  var sum = vec4f();
  for (var segment = way; way < ways && segment < parameters.segments; segment += ways) {
    sum += partials[parameters.partialsAt + (segment * planes + plane) * WIDTH + lane % WIDTH];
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
