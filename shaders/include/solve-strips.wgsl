// What both sweeps of a sparse solve share. A workgroup takes one group of the schedule, and QUADS quads of the
// right-hand sides, which are row-major. The including shader declares `table`, `panels`, `multiply` and `store`.
//
// solve-table.ts writes the table. A group is two words, the start and end of its levels. A level needs no barrier
// within it, and is four words: where its targets start, where its strips start and end, and the lanes to a strip.
//
// Work is put behind a branch on the lane even where a loop would do: software adapters run an idle loop once.

const LANES = 256u;
const QUADS = ${QUADS}u;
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

// Column i of matrix q is quad q of sum i.
alias Sums = array<mat4x4f, QUADS>;

var<private> firstQuad: u32;
// One quad of the lanes' sums, by way, strip and sum.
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

fn panelEntries(at: vec4u) -> vec4f {
  return vec4f(panels[at.x], panels[at.y], panels[at.z], panels[at.w]);
}

fn outerProduct(side: vec4f, entries: vec4f) -> mat4x4f {
  return mat4x4f(side * entries.x, side * entries.y, side * entries.z, side * entries.w);
}

// Joins the `ways` parts of each sum in a fixed order, four at a time, and stores the sums. `ways` is 4 or more.
fn joinParts(lane: u32, first: u32, strips: u32, ways: u32, quad: u32) {
  let sums = 4u * LANES / ways;
  var live = 4u * LANES;
  workgroupBarrier();
  while (live > 4u * sums) {
    live /= 4u;
    if (lane < live && lane % sums < 4u * strips) {
      parts[lane] = (parts[lane] + parts[lane + live]) + (parts[lane + 2u * live] + parts[lane + 3u * live]);
    }
    workgroupBarrier();
  }
  if (lane < 4u * strips) {
    var sum = parts[lane] + parts[lane + sums];
    if (live > 2u * sums) {
      sum += parts[lane + 2u * sums] + parts[lane + 3u * sums];
    }
    store(stripAt(first + lane / 4u * STRIP_WORDS), lane % 4u, quad, sum);
  }
  workgroupBarrier();
}

// The whole workgroup must call this. Neighbouring lanes take neighbouring terms of one strip.
fn runStrips(lane: u32, start: u32, end: u32, ways: u32) {
  let most = LANES / ways;
  for (var first = start; first < end; first += most * STRIP_WORDS) {
    let strips = min(most, (end - first) / STRIP_WORDS);
    let isBusy = lane < strips * ways;
    var sums = Sums();
    if (isBusy) {
      let strip = stripAt(first + lane / ways * STRIP_WORDS);
      sums = multiply(strip, lane % ways, ways);
      if (ways == 1u) {
        for (var q = 0u; q < QUADS; q++) { // unrolled
          for (var i = 0u; i < 4u; i++) { // unrolled
            store(strip, i, q, sums[q][i]);
          }
        }
      }
    }
    if (ways > 1u) {
      for (var q = 0u; q < QUADS; q++) { // unrolled
        if (isBusy) {
          for (var i = 0u; i < 4u; i++) { // unrolled
            parts[4u * (lane % ways * most + lane / ways) + i] = sums[q][i];
          }
        }
        joinParts(lane, first, strips, ways, q);
      }
    }
  }
  storageBarrier();
}
