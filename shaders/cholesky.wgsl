// RᵀR = XᵀX from its partial sums, in one workgroup. Also writes the step's record, so that no step needs a read-back.
${grid}
${jobs}
${tiles}
${partialSums}

const PIVOT_FLOOR = ${PIVOT_FLOOR}f;
const TINY_PIVOT = ${TINY_PIVOT}f;

struct Parameters {
  @align(16) partialsAt: u32,
  coefficientsAt: u32,
  recordsAt: u32,
  segments: u32,
  // The planes of V, with plane 0.
  planes: u32,
  record: u32,
}

@group(0) @binding(1) var<storage> partials: array<vec4f>;
@group(0) @binding(2) var<storage> coefficients: array<vec4f>;
@group(0) @binding(3) var<storage, read_write> records: array<f32>;

// XᵀX by columns. Row after row turns into that of R times its pivot.
var<workgroup> columns: array<array<f32, WIDTH>, WIDTH>;
// The floor of each squared pivot.
var<workgroup> floors: array<f32, WIDTH>;

// Which vec4 of a tiled matrix with WIDTH columns holds this entry.
fn tiledIndex(row: u32, column: u32) -> u32 {
  return row / 4u * WIDTH + column;
}

fn pivotOf(row: u32) -> f32 {
  return sqrt(max(columns[row][row], floors[row]));
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(workgroup_id) id: vec3u, @builtin(local_invocation_index) lane: u32) {
  parameters = jobs[id.z];
  for (var plane = 0u; plane < PLANES; plane++) {
    let total = sumSegments(lane, plane, PLANES);
    if (lane < WIDTH) {
      for (var i = 0u; i < 4u; i++) { // unrolled
        columns[lane][4u * plane + i] = total[i];
      }
      if (lane / 4u == plane) {
        floors[lane] = max(PIVOT_FLOOR * total[lane % 4u], TINY_PIVOT);
      }
    }
    workgroupBarrier();
  }

  for (var done = 0u; done < WIDTH; done++) {
    let pivot = pivotOf(done);
    // FXC rejects this barrier after a loop whose trips depend on the lane.
    for (var first = 0u; first < WIDTH * WIDTH; first += WORKGROUP_SIZE) {
      let row = lane % WIDTH;
      let column = (first + lane) / WIDTH;
      if (done < row && row <= column) {
        columns[column][row] -= (columns[row][done] / pivot) * (columns[column][done] / pivot);
      }
    }
    workgroupBarrier();
  }

  for (var entry = lane; entry < WIDTH * WIDTH; entry += WORKGROUP_SIZE) {
    let row = entry / WIDTH;
    let column = entry % WIDTH;
    var coefficient = 0.0;
    if (parameters.planes > PLANES) {
      coefficient = coefficients[parameters.coefficientsAt + tiledIndex(4u * parameters.planes - WIDTH + row, column)][row % 4u];
    }
    let pivot = pivotOf(row);
    let at = parameters.recordsAt + 2u * parameters.record * WIDTH * WIDTH + entry;
    records[at] = coefficient;
    records[at + WIDTH * WIDTH] = select(select(0.0, pivot, row == column), columns[column][row] / pivot, row < column);
  }
}
