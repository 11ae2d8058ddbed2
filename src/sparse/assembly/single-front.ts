// The products of a large front whose panel will be rounded to f32 anyway: H = −YᵀM and −YᵀY in f32, at twice the speed.
//
// Rounding the update's diagonal would be fatal, as its row sums, which carry the small mass, are the difference between
// that and the rest of the row. So the diagonal is set afterwards, in f64, to what makes the row sums exact. The other
// entries act on differences of neighbouring values, where a relative error stays relative.
import { Doubles } from '../../wasm/assembly/span';
import { LINE, Mode, multiplyRows } from '../../wasm/assembly/tile';
import { Front, narrowed, STRIP_GROUP, updateRow } from './front';
import { padded } from './pattern';

/** As in ../supernode-tree.ts. Below this, rounding the strips costs more than it saves. */
const LEAST_OWN_ROWS = 32;
/** Products of smaller values would be subnormal, and slow. */
const NEGLIGIBLE: f32 = 1e-18;

@inline
export function multipliesInSingle(front: Front): bool {
  return front.singlePrecision && front.own >= LEAST_OWN_ROWS;
}

/** A wide strip has eight columns. Those of Y come first, then those of M. */
@inline
function wideStripsOfY(front: Front): i32 {
  return (front.boundaryStrips + 1) >> 1;
}

@inline
export function wideStrips(front: Front): i32 {
  return wideStripsOfY(front) + ((front.ownStrips + 1) >> 1);
}

/** They follow the f64 strips, and have as many bytes each. */
@inline
function wideStrip(front: Front, index: i32): usize {
  return front.strip(2 * front.ownStrips + front.boundaryStrips + index);
}

@inline
function rounded(line: usize): v128 {
  const values = narrowed(line);
  return v128.and(values, f32x4.gt(f32x4.abs(values), f32x4.splat(NEGLIGIBLE)));
}

export function roundStrip(front: Front, index: i32): void {
  const ofM = index - wideStripsOfY(front);
  const first = ofM < 0 ? 2 * index : front.boundaryStrips + 2 * ofM;
  const hasSecond = first + 1 < front.boundaryStrips + (ofM < 0 ? 0 : front.ownStrips);
  const bytes = <usize>padded(front.own) * LINE;
  const from = front.strip(front.ownStrips + first);
  const to = wideStrip(front, index);
  for (let offset: usize = 0; offset < bytes; offset += LINE) {
    v128.store(to + offset, rounded(from + offset));
    v128.store(to + offset, hasSecond ? rounded(from + bytes + offset) : i32x4.splat(0), 16);
  }
}

/** One half of a tile, as the four rows of the update from `row` on, at `column`. */
function widenHalf(front: Front, half: usize, row: i32, column: i32): void {
  const size = 4 * front.boundaryStrips;
  if (column < row || column >= size) return;
  let to = updateRow(front.update, size, row) + ((<usize>column) << 3);
  for (const end = half + 4 * LINE; half < end; half += LINE, to += (<usize>(size - row)) << 3) {
    v128.store(to, f64x2.promote_low_f32x4(v128.load64_zero(half)));
    v128.store(to, f64x2.promote_low_f32x4(v128.load64_zero(half, 8)), 16);
  }
}

function storeInPanel(front: Front, tile: usize, row: i32, column: i32): void {
  const own = front.own;
  const columns = min(8, own - column);
  let to = front.panel + ((<usize>((own + row) * own + column)) << 2);
  for (let rows = min(4, front.boundary - row); rows > 0; rows--, tile += LINE, to += (<usize>own) << 2) {
    if (columns === 8) {
      v128.store(to, v128.load(tile));
      v128.store(to, v128.load(tile, 16), 16);
    } else {
      for (let at: usize = 0; at < (<usize>columns) << 2; at += 4) store<f32>(to + at, load<f32>(tile + at));
    }
  }
}

/** One group's rows of H and of −YᵀY. `tile` is scratch. */
export function multiplyGroupInSingle(front: Front, group: i32, tile: usize): void {
  const first = group * STRIP_GROUP;
  const end = min(first + STRIP_GROUP, front.boundaryStrips);
  for (let other = first >> 1; first < end && other < wideStrips(front); other++) {
    const column = 8 * (other - wideStripsOfY(front));
    // M is lower triangular.
    const skipped = max(0, column);
    const right = wideStrip(front, other) + <usize>skipped * LINE;
    for (let index = first; index < end && (column >= 0 || index >> 1 <= other); index++) {
      const left = wideStrip(front, index >> 1) + <usize>skipped * LINE + ((index & 1) << 4);
      multiplyRows<f32>(Mode.Negate, tile, LINE, left, 4, LINE, right, front.own - skipped);
      if (column >= 0) storeInPanel(front, tile, 4 * index, column);
      else {
        widenHalf(front, tile, 4 * index, 8 * other);
        widenHalf(front, tile + 16, 4 * index, 8 * other + 4);
      }
    }
  }
}

/** Sets the diagonal of −YᵀY so that its row sums are those of f64. */
export function restoreRowSums(front: Front): void {
  const own = front.own;
  const size = 4 * front.boundaryStrips;
  // Y·1, and what each diagonal entry must be. Lᵀ is spent, and the wide strips too.
  const rowSumsOfY = changetype<Doubles>(front.strips);
  const diagonal = changetype<Doubles>(wideStrip(front, 0));
  for (let row = 0; row < own; row++) rowSumsOfY[row] = 0;
  for (let index = 0; index < front.boundaryStrips; index++) {
    const strip = changetype<Doubles>(front.strip(front.ownStrips + index));
    for (let row = 0; row < own; row++) rowSumsOfY[row] += strip[4 * row] + strip[4 * row + 1] + (strip[4 * row + 2] + strip[4 * row + 3]);
  }
  for (let index = 0; index < front.boundaryStrips; index++) {
    let line = front.strip(front.ownStrips + index);
    let low = i32x4.splat(0);
    let high = low;
    for (let row = 0; row < own; row++, line += LINE) {
      const factor = v128.load64_splat(rowSumsOfY.at(row));
      low = f64x2.sub(low, f64x2.mul(factor, v128.load(line)));
      high = f64x2.sub(high, f64x2.mul(factor, v128.load(line, 16)));
    }
    v128.store(diagonal.at(4 * index), low);
    v128.store(diagonal.at(4 * index), high, 16);
  }
  for (let row = 0; row < front.boundary; row++) {
    const values = changetype<Doubles>(updateRow(front.update, size, row));
    let sums = f64x2.splat(0);
    if ((row & 1) === 0) {
      diagonal[row] -= values[row + 1];
      diagonal[row + 1] -= values[row + 1];
    }
    for (let column = (row | 1) + 1; column < size; column += 2) {
      const pair = v128.load(values.at(column));
      sums = f64x2.add(sums, pair);
      v128.store(diagonal.at(column), f64x2.sub(v128.load(diagonal.at(column)), pair));
    }
    values[row] = diagonal[row] - f64x2.extract_lane(sums, 0) - f64x2.extract_lane(sums, 1);
  }
}
