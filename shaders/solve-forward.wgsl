// Children first: y[boundary] += H · y[own]. Siblings share boundary rows and there are no float atomics, so each
// product goes to a slot of its own, and a row adds up its slots when its turn comes.
${grid}
${jobs}
${solveStrips}

struct Parameters {
  @align(16) tableAt: u32,
  panelsAt: u32,
  slotsAt: u32,
  yAt: u32,
  firstGroup: u32,
  groups: u32,
  quads: u32,
  // Per quad.
  slotCount: u32,
}

@group(0) @binding(1) var<storage> table: array<u32>;
@group(0) @binding(2) var<storage> panels: array<f32>;
@group(0) @binding(3) var<storage, read_write> slots: array<vec4f>;
@group(0) @binding(4) var<storage, read_write> y: array<vec4f>;

// A target is a row, and the start and end of its slots.
const TARGET_WORDS = 3u;

fn rowAt(row: u32) -> u32 {
  return parameters.yAt + row * parameters.quads + firstQuad;
}

fn slotAt(slot: u32, quad: u32) -> u32 {
  return parameters.slotsAt + (firstQuad + quad) * parameters.slotCount + slot;
}

fn addSlots(at: u32) {
  let end = word(at + 2u);
  var sums = array<vec4f, QUADS>();
  for (var slot = word(at + 1u); slot < end; slot += 4u) {
    let four = slot + vec4u(0, 1, 2, 3);
    let kept = min(four, vec4u(end - 1u));
    for (var q = 0u; q < QUADS; q++) { // unrolled
      let index = slotAt(0u, q) + kept;
      sums[q] += mat4x4f(slots[index.x], slots[index.y], slots[index.z], slots[index.w]) * vec4f(four == kept);
    }
  }
  let row = rowAt(word(at));
  for (var q = 0u; q < QUADS; q++) { // unrolled
    y[row + q] += sums[q];
  }
}

// Two terms a step, so that their loads wait for memory together.
fn multiply(strip: Strip, way: u32, ways: u32) -> Sums {
  let starts = strip.firstEntry + sumsOf(strip) * strip.ownRows;
  var sums = Sums();
  for (var column = way; column < strip.terms; column += 2u * ways) {
    let hasNext = column + ways < strip.terms;
    let next = select(column, column + ways, hasNext);
    let entries = panelEntries(starts + column);
    let nextEntries = panelEntries(starts + next) * f32(hasNext);
    for (var q = 0u; q < QUADS; q++) { // unrolled
      sums[q] += outerProduct(y[rowAt(strip.firstRow + column) + q], entries)
        + outerProduct(y[rowAt(strip.firstRow + next) + q], nextEntries);
    }
  }
  return sums;
}

fn store(strip: Strip, i: u32, quad: u32, sum: vec4f) {
  if (i < strip.left) {
    slots[slotAt(word(strip.list + i), quad)] = sum;
  }
}

@compute @workgroup_size(LANES)
fn main(
  @builtin(workgroup_id) id: vec3u,
  @builtin(num_workgroups) count: vec3u,
  @builtin(local_invocation_index) lane: u32,
) {
  let job = jobs[id.z];
  let index = workgroupIndex(id, count);
  let shares = job.quads / QUADS;
  if (index >= job.groups * shares) {
    return;
  }
  parameters = job;
  firstQuad = index % shares * QUADS;
  let group = job.tableAt + job.firstGroup + 2u * (index / shares);
  for (var level = job.tableAt + table[group]; level < job.tableAt + table[group + 1u]; level += 4u) {
    let firstStrip = table[level + 1u];
    let firstTarget = table[level] + lane * TARGET_WORDS;
    if (firstTarget < firstStrip) {
      for (var at = firstTarget; at < firstStrip; at += LANES * TARGET_WORDS) {
        addSlots(at);
      }
    }
    storageBarrier();
    runStrips(lane, firstStrip, table[level + 2u], table[level + 3u]);
  }
}
