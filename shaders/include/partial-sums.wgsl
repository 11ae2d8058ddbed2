// Adds up what gram.wgsl left per segment of rows. The including shader declares `partials` and `parameters.segments`.

var<workgroup> laneSums: array<vec4f, WORKGROUP_SIZE>;

// The total of entry first + lane % width, of `stride` entries per segment. The whole workgroup must call this, and
// the first `width` lanes get the results. Lanes share out the segments, then meet in a tree of fixed shape.
fn sumSegments(lane: u32, first: u32, width: u32, stride: u32) -> vec4f {
  let ways = WORKGROUP_SIZE / width;
  let way = lane / width;
  var sum = vec4f();
  for (var segment = way; way < ways && segment < parameters.segments; segment += ways) {
    sum += partials[segment * stride + first + lane % width];
  }
  laneSums[lane] = sum;
  for (var step = 1u; step < ways; step *= 2u) {
    workgroupBarrier();
    if (way % (2u * step) == 0u && way + step < ways) {
      laneSums[lane] += laneSums[lane + step * width];
    }
  }
  return laneSums[lane];
}
