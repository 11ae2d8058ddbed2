// Children first: y[boundary] += H · y[own]. Siblings share boundary rows and there are no float atomics, so each
// product goes to a slot of its own, and a row adds up its slots when its turn comes.
${grid}
${solveTables}

struct Parameters {
  firstGroup: u32,
  groups: u32,
}

// Its slots end where those of the next target start.
struct Target {
  row: u32,
  firstSlot: u32,
}

@group(0) @binding(0) var<uniform> parameters: Parameters;
@group(0) @binding(1) var<storage> firstLevel: array<u32>;
@group(0) @binding(2) var<storage> levels: array<Level>;
@group(0) @binding(3) var<storage> strips: array<Strip>;
@group(0) @binding(4) var<storage> targets: array<Target>;
@group(0) @binding(5) var<storage> slotOfBoundary: array<u32>;
@group(0) @binding(6) var<storage> panels: array<f32>;
@group(0) @binding(7) var<storage, read_write> slots: array<vec4f>;
@group(0) @binding(8) var<storage, read_write> y: array<vec4f>;

fn addSlots(index: u32) {
  var sums = array<vec4f, QUADS>();
  let end = targets[index + 1u].firstSlot;
  for (var slot = targets[index].firstSlot; slot < end; slot++) {
    for (var q = 0u; q < QUADS; q++) {
      sums[q] += slots[slot * QUADS + q];
    }
  }
  let row = targets[index].row;
  for (var q = 0u; q < QUADS; q++) {
    y[row * QUADS + q] += sums[q];
  }
}

fn fillSlots(strip: Strip) {
  let rows = stripRows(strip.offset, strip.boundaryRows);
  let rowStarts = strip.panel + (strip.ownRows + rows) * strip.ownRows;
  var sums = Rows();
  for (var column = 0u; column < strip.ownRows; column++) {
    let entries = panelEntries(rowStarts + column);
    for (var q = 0u; q < QUADS; q++) {
      sums[q] += outerProduct(y[(strip.firstRow + column) * QUADS + q], entries);
    }
  }
  for (var i = 0u; i < 4u; i++) {
    let slot = slotOfBoundary[strip.firstBoundary + rows[i]];
    for (var q = 0u; q < QUADS; q++) {
      slots[slot * QUADS + q] = sums[q][i];
    }
  }
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(
  @builtin(workgroup_id) id: vec3u,
  @builtin(num_workgroups) count: vec3u,
  @builtin(local_invocation_index) lane: u32,
) {
  if (workgroupIndex(id, count) >= parameters.groups) {
    return;
  }
  let group = parameters.firstGroup + workgroupIndex(id, count);
  for (var index = firstLevel[group]; index < firstLevel[group + 1u]; index++) {
    let level = levels[index];
    for (var i = level.targets.x + lane; i < level.targets.y; i += WORKGROUP_SIZE) {
      addSlots(i);
    }
    storageBarrier();
    for (var i = level.boundaryStrips.x + lane; i < level.boundaryStrips.y; i += WORKGROUP_SIZE) {
      fillSlots(strips[i]);
    }
    storageBarrier();
  }
}
