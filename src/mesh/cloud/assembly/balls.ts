// AssemblyScript: the empty balls through one edge and a third point, among the neighbours of the edge's ends.

/** Points whose normals agree less than this with the edge's lie on another sheet, however near they are. */
const LEAST_AGREEMENT: f64 = -0.3;

// The scratch has columns of 64 words, with a row per nearby point: its index; its place from the edge's start;
// the normal and the centre of its triangle; that circle's squared radius; its rank; whether the rank is final.
const COLUMN: usize = 256;
const INDEX: usize = 0;
const X: usize = COLUMN;
const NORMAL: usize = 4 * COLUMN;
const CENTRE: usize = 7 * COLUMN;
const CIRCLE: usize = 10 * COLUMN;
const RANK: usize = 11 * COLUMN;
const IS_FINAL: usize = 12 * COLUMN;

let positions: usize = 0;
let normals: usize = 0;
let lists: usize = 0;
let k = 0;
let visits: usize = 0;
let visit = 0;
let rows: usize = 0;
let rowsEnd: usize = 0;
let ball: f32 = 0;

export function openBalls(points: usize, directions: usize, nearest: usize, each: i32, marks: usize, count: i32, scratch: usize): void {
  positions = points;
  normals = directions;
  lists = nearest;
  k = each;
  visits = marks;
  rows = scratch;
  visit = 0;
  memory.fill(visits, 0, 4 * count);
}

@inline function triple(values: usize, point: i32, axis: usize): f64 {
  return load<f64>(values + 24 * point + 8 * axis);
}

@inline function dot(ax: v128, ay: v128, az: v128, bx: v128, by: v128, bz: v128): v128 {
  return f32x4.add(f32x4.add(f32x4.mul(ax, bx), f32x4.mul(ay, by)), f32x4.mul(az, bz));
}

/** ab − cd */
@inline function minor(a: v128, b: v128, c: v128, d: v128): v128 {
  return f32x4.sub(f32x4.mul(a, b), f32x4.mul(c, d));
}

@inline function least(values: v128): f32 {
  const pairs = f32x4.pmin(values, f32x4.shuffle(values, values, 2, 3, 0, 1));
  return f32x4.extract_lane(f32x4.pmin(pairs, f32x4.shuffle(pairs, pairs, 1, 0, 3, 2)), 0);
}

/** Writes a row, which counts only if the point is new: that spares a branch that no predictor could learn. */
@inline function append(row: usize, point: i32, origin: i32, isWanted: bool): usize {
  store<i32>(row, point, INDEX);
  store<f32>(row, <f32>(triple(positions, point, 0) - triple(positions, origin, 0)), X);
  store<f32>(row, <f32>(triple(positions, point, 1) - triple(positions, origin, 1)), X + COLUMN);
  store<f32>(row, <f32>(triple(positions, point, 2) - triple(positions, origin, 2)), X + 2 * COLUMN);
  const isNew = load<i32>(visits + 4 * point) !== visit;
  store<i32>(visits + 4 * point, visit);
  return row + 4 * (<usize>isNew & <usize>isWanted);
}

function gatherRows(a: i32, b: i32, first: i32, second: i32): void {
  store<i32>(visits + 4 * a, ++visit);
  store<i32>(visits + 4 * b, visit);
  let row = append(append(rows, first, a, true), second, a, true);
  const x = normals ? triple(normals, a, 0) + triple(normals, b, 0) : 0;
  const y = normals ? triple(normals, a, 1) + triple(normals, b, 1) : 0;
  const z = normals ? triple(normals, a, 2) + triple(normals, b, 2) : 0;
  for (let end = 0; end < 2; end++) {
    const list = lists + 4 * k * (end ? b : a);
    for (let rank = 0; rank < k; rank++) {
      const point = load<i32>(list + 4 * rank);
      const agreement = normals ? x * triple(normals, point, 0) + y * triple(normals, point, 1) + z * triple(normals, point, 2) : 0;
      row = append(row, point, a, agreement >= 2 * LEAST_AGREEMENT);
    }
  }
  // The last vector is filled with NaN, which passes no comparison.
  v128.store(row, f32x4.splat(NaN), X);
  v128.store(row, i32x4.splat(-1), INDEX);
  rowsEnd = row;
}

export function gatherEdge(a: i32, b: i32, first: i32, second: i32): void {
  gatherRows(a, b, first, second);
  const ux = f32x4.splat(<f32>(triple(positions, b, 0) - triple(positions, a, 0)));
  const uy = f32x4.splat(<f32>(triple(positions, b, 1) - triple(positions, a, 1)));
  const uz = f32x4.splat(<f32>(triple(positions, b, 2) - triple(positions, a, 2)));
  const uu = dot(ux, uy, uz, ux, uy, uz);
  for (let row = rows; row < rowsEnd; row += 16) {
    const vx = v128.load(row, X);
    const vy = v128.load(row, X + COLUMN);
    const vz = v128.load(row, X + 2 * COLUMN);
    let nx = minor(uy, vz, uz, vy);
    let ny = minor(uz, vx, ux, vz);
    let nz = minor(ux, vy, uy, vx);
    const inverse = f32x4.div(f32x4.splat(1), f32x4.sqrt(dot(nx, ny, nz, nx, ny, nz)));
    v128.store(row, (nx = f32x4.mul(nx, inverse)), NORMAL);
    v128.store(row, (ny = f32x4.mul(ny, inverse)), NORMAL + COLUMN);
    v128.store(row, (nz = f32x4.mul(nz, inverse)), NORMAL + 2 * COLUMN);
    const half = f32x4.mul(inverse, f32x4.splat(0.5));
    const ofV = f32x4.mul(uu, half);
    const ofU = f32x4.mul(dot(vx, vy, vz, vx, vy, vz), half);
    const wx = minor(ofV, vx, ofU, ux);
    const wy = minor(ofV, vy, ofU, uy);
    const wz = minor(ofV, vz, ofU, uz);
    const cx = minor(wy, nz, wz, ny);
    const cy = minor(wz, nx, wx, nz);
    const cz = minor(wx, ny, wy, nx);
    v128.store(row, cx, CENTRE);
    v128.store(row, cy, CENTRE + COLUMN);
    v128.store(row, cz, CENTRE + 2 * COLUMN);
    v128.store(row, dot(cx, cy, cz, cx, cy, cz), CIRCLE);
  }
}

/** The ball's centre lies at some height over the circle's, and each other point bounds that from one side. */
function emptyBall(own: usize): f32 {
  const apex = v128.load32_splat(own, INDEX);
  const nx = v128.load32_splat(own, NORMAL);
  const ny = v128.load32_splat(own, NORMAL + COLUMN);
  const nz = v128.load32_splat(own, NORMAL + 2 * COLUMN);
  const cx = f32x4.splat(2 * load<f32>(own, CENTRE));
  const cy = f32x4.splat(2 * load<f32>(own, CENTRE + COLUMN));
  const cz = f32x4.splat(2 * load<f32>(own, CENTRE + 2 * COLUMN));
  const none = f32x4.splat(Infinity);
  let up = none;
  let down = none;
  for (let row = rows; row < rowsEnd; row += 16) {
    const x = v128.load(row, X);
    const y = v128.load(row, X + COLUMN);
    const z = v128.load(row, X + 2 * COLUMN);
    const height = dot(x, y, z, nx, ny, nz);
    const power = dot(x, y, z, f32x4.sub(x, cx), f32x4.sub(y, cy), f32x4.sub(z, cz));
    const room = v128.bitselect(none, f32x4.div(power, f32x4.abs(height)), i32x4.eq(v128.load(row, INDEX), apex));
    const isAbove = f32x4.ge(height, f32x4.splat(0));
    up = f32x4.pmin(up, v128.bitselect(room, none, isAbove));
    down = f32x4.pmin(down, v128.bitselect(none, room, isAbove));
  }
  const above = least(up);
  const below = least(down);
  if (!(above + below >= 0)) return Infinity;
  const lift: f32 = 0.5 * min<f32>(0, min(above, below));
  return load<f32>(own, CIRCLE) + lift * lift;
}

export function ballOf(apex: i32, byCircle: bool): f32 {
  for (let row = rows; row < rowsEnd; row += 4) {
    if (load<i32>(row, INDEX) === apex) return byCircle ? load<f32>(row, CIRCLE) : emptyBall(row);
  }
  return Infinity;
}

export function rankApexes(except: i32, byCircles: bool): void {
  for (let row = rows; row < rowsEnd; row += 16) {
    const isOut = i32x4.eq(v128.load(row, INDEX), i32x4.splat(except));
    v128.store(row, v128.bitselect(f32x4.splat(Infinity), v128.load(row, CIRCLE), isOut), RANK);
    v128.store(row, i32x4.splat(byCircles), IS_FINAL);
  }
}

/** No ball is smaller than its circle, so only the front runners' balls are needed. */
export function nextApex(bound: f32): i32 {
  while (true) {
    let ranks = f32x4.splat(bound);
    for (let row = rows; row < rowsEnd; row += 16) ranks = f32x4.pmin(ranks, v128.load(row, RANK));
    ball = least(ranks);
    if (!(ball < bound)) return -1;
    let row = rows;
    let lanes = 0;
    for (; !(lanes = i32x4.bitmask(f32x4.eq(v128.load(row, RANK), f32x4.splat(ball)))); row += 16);
    row += 4 * ctz(lanes);
    const isFinal = load<i32>(row, IS_FINAL);
    store<f32>(row, isFinal ? Infinity : emptyBall(row), RANK);
    store<i32>(row, 1, IS_FINAL);
    if (isFinal) return load<i32>(row, INDEX);
  }
}

export function lastBall(): f32 {
  return ball;
}
