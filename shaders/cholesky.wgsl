// RᵀR = XᵀX from its partial sums, in one workgroup. Also writes the step's record, so that no step needs a read-back.
${grid}
${tiles}
${partialSums}

const PIVOT_FLOOR = ${PIVOT_FLOOR}f;
const TINY_PIVOT = ${TINY_PIVOT}f;

struct Parameters {
  segments: u32,
  // The planes of V, with plane 0.
  planes: u32,
  record: u32,
}

@group(0) @binding(0) var<uniform> parameters: Parameters;
@group(0) @binding(1) var<storage> partials: array<vec4f>;
@group(0) @binding(2) var<storage> coefficients: array<vec4f>;
@group(0) @binding(3) var<storage, read_write> records: array<f32>;

// XᵀX by columns, which turns into R row after row.
var<workgroup> columns: array<array<f32, WIDTH>, WIDTH>;
var<workgroup> diagonal: array<f32, WIDTH>;

// Which vec4 of a tiled matrix with WIDTH columns holds this entry.
fn tiledIndex(row: u32, column: u32) -> u32 {
  return row / 4u * WIDTH + column;
}

// What is left of an entry of XᵀX once the rows of R above it are taken out.
fn remainder(row: u32, column: u32) -> f32 {
  var rest = columns[column][row];
  for (var above = 0u; above < row; above++) {
    rest -= columns[row][above] * columns[column][above];
  }
  return rest;
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(local_invocation_index) lane: u32) {
  for (var plane = 0u; plane < PLANES; plane++) {
    let total = sumSegments(lane, plane, PLANES);
    if (lane < WIDTH) {
      for (var i = 0u; i < 4u; i++) {
        columns[lane][4u * plane + i] = total[i];
      }
    }
    workgroupBarrier();
  }

  // Every lane works out the pivot for itself. It stays out of `columns`, which the others are still reading.
  for (var row = 0u; row < WIDTH; row++) {
    let pivot = sqrt(max(remainder(row, row), max(PIVOT_FLOOR * columns[row][row], TINY_PIVOT)));
    // FXC rejects a call that loops within a branch on the lane, ahead of a barrier.
    let isAfter = lane > row && lane < WIDTH;
    let rest = remainder(row, select(row, lane, isAfter));
    if (lane == row) {
      diagonal[row] = pivot;
    } else if (isAfter) {
      columns[lane][row] = rest / pivot;
    }
    workgroupBarrier();
  }

  for (var entry = lane; entry < WIDTH * WIDTH; entry += WORKGROUP_SIZE) {
    let row = entry / WIDTH;
    let column = entry % WIDTH;
    var coefficient = 0.0;
    if (parameters.planes > PLANES) {
      coefficient = coefficients[tiledIndex(4u * parameters.planes - WIDTH + row, column)][row % 4u];
    }
    let at = 2u * parameters.record * WIDTH * WIDTH + entry;
    records[at] = coefficient;
    records[at + WIDTH * WIDTH] = select(select(0.0, diagonal[row], row == column), columns[column][row], row < column);
  }
}
