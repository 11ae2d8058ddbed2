// What both sweeps of a sparse solve share. A workgroup takes one group of the schedule, and one quad of the right-hand
// sides, which are row-major. The including shader declares `table`, `panels`, `multiply` and `store`.
//
// solve-schedule.ts writes the table. A group is two words, the start and end of its levels. A level needs no barrier
// within it, and is four words: where its targets start, where its strips start and end, and the lanes to a strip.

const LANES = 256u;
const STRIP_WORDS = 6u;

// Up to four sums over a node's panel.
struct Strip {
  firstEntry: u32,
  ownRows: u32,
  // How many sums there are from this strip's first to the panel's edge.
  left: u32,
  firstRow: u32,
  terms: u32,
  // Where the table lists the rows or slots of the boundary.
  list: u32,
}

var<private> quad: u32;
// By way, strip and sum.
var<workgroup> parts: array<vec4f, 4u * LANES>;

fn word(index: u32) -> u32 {
  return table[parameters.tableAt + index];
}

fn stripAt(at: u32) -> Strip {
  return Strip(parameters.panelsAt + word(at), word(at + 1u), word(at + 2u), word(at + 3u), word(at + 4u), word(at + 5u));
}

// A short strip repeats its last sum, which keeps every load in bounds and the inner loops free of branches.
fn sumsOf(strip: Strip) -> vec4u {
  return min(vec4u(0, 1, 2, 3), vec4u(strip.left - 1u));
}

// Column i is the term of sum i.
fn term(side: vec4f, at: vec4u) -> mat4x4f {
  return mat4x4f(side * panels[at.x], side * panels[at.y], side * panels[at.z], side * panels[at.w]);
}

// Joins the `ways` parts of each sum in a fixed order, four at a time, and stores the sums.
fn joinParts(lane: u32, first: u32, end: u32, ways: u32) {
  let sums = 4u * LANES / ways;
  var live = 4u * LANES;
  workgroupBarrier();
  while (live > 4u * sums) {
    live /= 4u;
    if (lane < live) {
      parts[lane] = (parts[lane] + parts[lane + live]) + (parts[lane + 2u * live] + parts[lane + 3u * live]);
    }
    workgroupBarrier();
  }
  for (var index = lane; index < min(sums, (end - first) / STRIP_WORDS * 4u); index += LANES) {
    var sum = parts[index] + parts[index + sums];
    if (live > 2u * sums) {
      sum += parts[index + 2u * sums] + parts[index + 3u * sums];
    }
    store(stripAt(first + index / 4u * STRIP_WORDS), index % 4u, sum);
  }
  workgroupBarrier();
}

// The whole workgroup must call this. Neighbouring lanes take neighbouring terms of one strip.
fn runStrips(lane: u32, start: u32, end: u32, ways: u32) {
  let strips = LANES / ways;
  for (var first = start; first < end; first += strips * STRIP_WORDS) {
    let at = first + lane / ways * STRIP_WORDS;
    // An idle lane gets an empty strip, since FXC rejects a loop within a branch on the lane, ahead of a barrier.
    var strip = stripAt(min(at, end - STRIP_WORDS));
    strip.terms = select(0u, strip.terms, at < end);
    let sums = multiply(strip, lane % ways, ways);
    if (at < end) {
      for (var i = 0u; i < 4u; i++) { // unrolled
        if (ways == 1u) {
          store(strip, i, sums[i]);
        } else {
          parts[4u * (lane % ways * strips + lane / ways) + i] = sums[i];
        }
      }
    }
    if (ways > 1u) {
      joinParts(lane, first, end, ways);
    }
  }
  storageBarrier();
}
