// VᵀX over one segment of rows, for a block X. A workgroup takes a few planes of V, which share its loads of X. Each
// plane has `ways` neighbouring lanes, which read neighbouring tiles and meet in workgroup memory. A WIDE V has a
// plane for every lane instead: a lane then reads whole cache lines by itself, and X is broadcast.
${grid}
${jobs}
${tiles}

struct Parameters {
  @align(16) basisAt: u32,
  partialsAt: u32,
  planeTiles: u32,
  segments: u32,
  segmentTiles: u32,
  // V is plane `leadPlane` and then those from `nextPlane` on: `planes` in all.
  leadPlane: u32,
  nextPlane: u32,
  planes: u32,
  blockPlane: u32,
  groupPlanes: u32,
  // A multiple of 4, or 1 if WIDE.
  ways: u32,
  // Set for every chunk of rows but the first.
  accumulate: u32,
}

@group(0) @binding(1) var<storage> basis: array<mat4x4f>;
// Segments × planes × PLANES tiles.
@group(0) @binding(2) var<storage, read_write> partials: array<vec4f>;

// By column, then lane.
var<workgroup> parts: array<array<vec4f, 64>, 4>;

fn addTile(sums: ptr<function, TileRow>, left: u32, right: u32, planeTiles: u32) {
  let rows = transpose(basis[left]);
  for (var p = 0u; p < PLANES; p++) { // unrolled
    (*sums)[p] += rows * basis[right + p * planeTiles];
  }
}

fn store(at: u32, sum: vec4f, accumulate: u32) {
  var total = sum;
  if (accumulate != 0u) {
    total += partials[at];
  }
  partials[at] = total;
}

@compute @workgroup_size(64)
fn main(
  @builtin(workgroup_id) id: vec3u,
  @builtin(num_workgroups) count: vec3u,
  @builtin(local_invocation_index) lane: u32,
) {
  let job = jobs[id.z];
  let groupsPerSegment = (job.planes + job.groupPlanes - 1u) / job.groupPlanes;
  let segment = workgroupIndex(id, count) / groupsPerSegment;
  if (segment >= job.segments) {
    return;
  }
  let firstIndex = workgroupIndex(id, count) % groupsPerSegment * job.groupPlanes;
  let planes = min(job.groupPlanes, job.planes - firstIndex);
  let index = firstIndex + lane / job.ways;
  let left = job.basisAt + select(job.nextPlane + index - 1u, job.leadPlane, index == 0u) * job.planeTiles;
  let right = job.basisAt + job.blockPlane * job.planeTiles;
  let end = min((segment + 1u) * job.segmentTiles, job.planeTiles);
  let isBusy = lane < planes * job.ways;
  var sums = TileRow();
#if ${WIDE}
  if (!isBusy) {
    return;
  }
  for (var tile = segment * job.segmentTiles; tile + 1u < end; tile += 2u) {
    addTile(&sums, left + tile, right + tile, job.planeTiles);
    addTile(&sums, left + tile + 1u, right + tile + 1u, job.planeTiles);
  }
  // Segments start at even tiles.
  if (end % 2u == 1u && end > segment * job.segmentTiles) {
    addTile(&sums, left + end - 1u, right + end - 1u, job.planeTiles);
  }
  let at = job.partialsAt + (segment * job.planes + index) * 4u * PLANES;
  for (var p = 0u; p < PLANES; p++) { // unrolled
    for (var column = 0u; column < 4u; column++) { // unrolled
      store(at + 4u * p + column, sums[p][column], job.accumulate);
    }
  }
#else
  if (isBusy) {
    for (var tile = segment * job.segmentTiles + lane % job.ways; tile < end; tile += job.ways) {
      addTile(&sums, left + tile, right + tile, job.planeTiles);
    }
  }

  // From here on, a lane has one column of one plane's tile.
  let column = lane % 4u;
  let isJoining = lane < 4u * planes;
  let firstLane = lane / 4u * job.ways;
  let at = job.partialsAt + (segment * job.planes + firstIndex + lane / 4u) * 4u * PLANES + column;
  for (var p = 0u; p < PLANES; p++) { // unrolled
    parts[0][lane] = sums[p][0];
    parts[1][lane] = sums[p][1];
    parts[2][lane] = sums[p][2];
    parts[3][lane] = sums[p][3];
    workgroupBarrier();
    if (isJoining) {
      var sum = vec4f();
      for (var i = firstLane; i < firstLane + job.ways; i += 4u) {
        sum += (parts[column][i] + parts[column][i + 1u]) + (parts[column][i + 2u] + parts[column][i + 3u]);
      }
      store(at + 4u * p, sum, job.accumulate);
    }
    workgroupBarrier();
  }
#endif
}
