// The schedule of a sparse solve, as solve-schedule.ts lays it out. Right-hand sides are row-major, QUADS vec4s a row.

const QUADS = ${QUADS}u;
// Four rows of right-hand sides: column i of matrix q is quad q of row i.
alias Rows = array<mat4x4f, QUADS>;

// Work that needs no barrier within it. Each range is a start and an end.
struct Level {
  targets: vec2u,
  boundaryStrips: vec2u,
  ownStrips: vec2u,
}

// Up to four of a node's own rows, or of its boundary rows, from `offset` on.
struct Strip {
  offset: u32,
  firstRow: u32,
  ownRows: u32,
  firstBoundary: u32,
  boundaryRows: u32,
  panel: u32,
}

// A short strip repeats its last row, which keeps every load in bounds and the inner loops free of branches.
fn stripRows(offset: u32, rows: u32) -> vec4u {
  return min(offset + vec4u(0, 1, 2, 3), vec4u(rows - 1u));
}

fn panelEntries(at: vec4u) -> vec4f {
  return vec4f(panels[at.x], panels[at.y], panels[at.z], panels[at.w]);
}

fn outerProduct(quad: vec4f, entries: vec4f) -> mat4x4f {
  return mat4x4f(quad * entries.x, quad * entries.y, quad * entries.z, quad * entries.w);
}
