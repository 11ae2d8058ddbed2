// The dense work on one supernode, in f64.
//
// Its own rows of the front, beside an identity, are [F₁₁ F₁₂ I]. Cholesky elimination turns that into [Lᵀ Y M], with
// M = L⁻¹. Then D = MᵀM, H = −YᵀM, and the update for the parent is F₂₂ − YᵀY. The matrix is stored as strips of four
// columns, a line per row, so every product reads two strips straight through.
import { padded } from './pattern';
import { publish, waitUntil } from '../../wasm/assembly/threads';
import { LINE, Mode, multiplyRows, scaleLine } from '../../wasm/assembly/tile';

/** Strips that one task takes together: they stay in cache while all the others pass by. */
export const STRIP_GROUP = 8;

@unmanaged
export class Front {
  own: i32;
  boundary: i32;
  strips: usize;
  /** The upper triangle of the update matrix; see updateRow. */
  update: usize;
  panel: usize;
  singlePrecision: bool;
  /** How many strips of Lᵀ are final. */
  finishedStrips: i32;
  /** Set if a pivot was not positive. */
  failed: i32;

  @inline get ownStrips(): i32 {
    return padded(this.own) >> 2;
  }

  @inline get boundaryStrips(): i32 {
    return padded(this.boundary) >> 2;
  }

  @inline strip(index: i32): usize {
    return this.strips + <usize>(index * padded(this.own)) * LINE;
  }

  @inline entry(row: i32, column: i32): usize {
    return this.strip(column >> 2) + <usize>row * LINE + ((column & 3) << 3);
  }
}

/** Where column 0 of a row of an update matrix would be. A row holds the columns from its tile's first to `size`. */
@inline
export function updateRow(update: usize, size: i32, row: i32): usize {
  const first = row & ~3;
  return update + ((<usize>(row * (size - first) + ((first * (first + 4)) >> 1) - first)) << 3);
}

@inline
function less(value: v128, factor: usize, solved: v128): v128 {
  return f64x2.sub(value, f64x2.mul(v128.load64_splat(factor), solved));
}

@inline
function subtractMultiple(to: usize, from: usize, factor: usize): void {
  v128.store(to, less(v128.load(to), factor, v128.load(from)));
  v128.store(to, less(v128.load(to, 16), factor, v128.load(from, 16)), 16);
}

/** Cholesky of one tile, in place. The diagonal is left holding its reciprocals. */
function factorTile(front: Front, tile: usize): void {
  for (let row: usize = 0; row < 4; row++) {
    const line = tile + row * LINE;
    for (let above: usize = 0; above < row; above++) {
      subtractMultiple(line, tile + above * LINE, tile + above * LINE + (row << 3));
    }
    const pivot = load<f64>(line + (row << 3));
    if (!(pivot > 0)) front.failed = 1;
    const reciprocal = 1 / sqrt(pivot);
    scaleLine<f64>(line, line, f64x2.splat(reciprocal));
    store<f64>(line + (row << 3), reciprocal);
  }
}

/** Two columns of a tile. */
@inline
function substituteHalf(half: usize, diagonal: usize): void {
  const first = f64x2.mul(v128.load(half), v128.load64_splat(diagonal));
  const second = f64x2.mul(less(v128.load(half, 32), diagonal + 8, first), v128.load64_splat(diagonal, 40));
  const third = f64x2.mul(less(less(v128.load(half, 64), diagonal + 16, first), diagonal + 48, second), v128.load64_splat(diagonal, 80));
  const fourth = less(less(less(v128.load(half, 96), diagonal + 24, first), diagonal + 56, second), diagonal + 88, third);
  v128.store(half, first);
  v128.store(half, second, 32);
  v128.store(half, third, 64);
  v128.store(half, f64x2.mul(fourth, v128.load64_splat(diagonal, 120)), 96);
}

/** Eliminates tile row `step` of the strips `first` to `end`. */
function eliminateStep(front: Front, step: i32, first: i32, end: i32): void {
  const firstOfM = front.ownStrips + front.boundaryStrips;
  const pivots = front.strip(step);
  const tileOffset = <usize>step * 4 * LINE;
  // Lᵀ is upper triangular and M lower.
  end = min(end, firstOfM + step + 1);
  const stripBytes = <usize>padded(front.own) * LINE;
  for (let index = max(first, step), strip = front.strip(index); index < end; index++, strip += stripBytes) {
    const skipped = 4 * max(0, index - firstOfM);
    const offset = <usize>skipped * LINE;
    const tile = strip + tileOffset;
    if (skipped < 4 * step) multiplyRows<f64>(Mode.Subtract, tile, LINE, pivots + offset, 8, LINE, strip + offset, 4 * step - skipped);
    if (index === step) factorTile(front, tile);
    else {
      substituteHalf(tile, pivots + tileOffset);
      substituteHalf(tile + 16, pivots + tileOffset);
    }
  }
}

/** Takes one group of strips to its final values. With `shared`, other threads are at work on the earlier groups. */
export function eliminateGroup(front: Front, group: i32, shared: bool): void {
  const first = group * STRIP_GROUP;
  const end = min(first + STRIP_GROUP, 2 * front.ownStrips + front.boundaryStrips);
  const progress = changetype<usize>(front) + offsetof<Front>('finishedStrips');
  for (let step = 0, steps = min(end, front.ownStrips); step < steps; step++) {
    if (shared && step < first) waitUntil(progress, step + 1);
    eliminateStep(front, step, first, end);
    if (shared && step >= first) publish(progress, step + 1);
  }
}

function copyRows(front: Front, tile: usize, at: i32, rows: i32, columns: i32): void {
  for (let row = 0; row < rows; row++, tile += LINE, at += front.own) {
    for (let column = 0; column < columns; column++) store<f64>(front.panel + ((<usize>(at + column)) << 3), load<f64>(tile + (column << 3)));
  }
}

/** Exchanges two 2 × 2 blocks of a tile, or one with itself, and transposes each. */
@inline
function mirrorBlocks(one: usize, other: usize): void {
  const a = v128.load(one), b = v128.load(one, 32), c = v128.load(other), d = v128.load(other, 32);
  v128.store(other, i64x2.shuffle(a, b, 0, 2));
  v128.store(other, i64x2.shuffle(a, b, 1, 3), 32);
  v128.store(one, i64x2.shuffle(c, d, 0, 2));
  v128.store(one, i64x2.shuffle(c, d, 1, 3), 32);
}

@inline
function transposeTile(tile: usize): void {
  mirrorBlocks(tile, tile);
  mirrorBlocks(tile + 16, tile + 64);
  mirrorBlocks(tile + 80, tile + 80);
}

/** A line of f64 as four f32. */
@inline
export function narrowed(line: usize): v128 {
  return i64x2.shuffle(f32x4.demote_f64x2_zero(v128.load(line)), f32x4.demote_f64x2_zero(v128.load(line, 16)), 0, 2);
}

/** Stores the first `rows` × `columns` of a tile in the panel, from its value `at` on. */
@inline
function storeRows(front: Front, tile: usize, at: i32, rows: i32, columns: i32): void {
  if (!front.singlePrecision) {
    copyRows(front, tile, at, rows, columns);
    return;
  }
  const rowBytes = (<usize>front.own) << 2;
  let to = front.panel + ((<usize>at) << 2);
  if (columns === 4) {
    for (; rows > 0; rows--, tile += LINE, to += rowBytes) v128.store(to, narrowed(tile));
    return;
  }
  // The middle one of three, or a repeat of another.
  const middle = <usize>(columns >> 1), last = <usize>(columns - 1);
  for (; rows > 0; rows--, tile += LINE, to += rowBytes) {
    store<f32>(to, <f32>load<f64>(tile));
    store<f32>(to + 4 * middle, <f32>load<f64>(tile + 8 * middle));
    store<f32>(to + 4 * last, <f32>load<f64>(tile + 8 * last));
  }
}

/** The tiles of −YᵀY that the strips `first` to `end` of Y give, against themselves and all later ones. */
function formUpdate(front: Front, first: i32, end: i32): void {
  const own = front.own;
  const count = front.boundaryStrips;
  const stripBytes = <usize>padded(own) * LINE;
  const strips = front.strip(front.ownStrips);
  const start = updateRow(front.update, 4 * count, 4 * first);
  for (let other = first; other < count; other++) {
    const right = strips + <usize>other * stripBytes;
    const leftEnd = strips + <usize>min(end, other + 1) * stripBytes;
    let rowBytes = <usize>(count - first) * LINE;
    let to = start + <usize>other * LINE;
    for (let left = strips + <usize>first * stripBytes; left < leftEnd; left += stripBytes) {
      multiplyRows<f64>(Mode.Negate, to, rowBytes, left, 8, LINE, right, own);
      to += 4 * rowBytes - LINE;
      rowBytes -= LINE;
    }
  }
}

/** The rows of H and D that strips `first` to `end` of [Y M] give, against the strip of M that starts at `column`. */
function formPanel(front: Front, first: i32, end: i32, column: i32, tile: usize): void {
  const own = front.own;
  const boundaryStrips = front.boundaryStrips;
  const stripBytes = <usize>padded(own) * LINE;
  const terms = own - column;
  const columns = min(4, terms);
  const strips = front.strip(front.ownStrips) + <usize>column * LINE;
  const right = strips + <usize>(boundaryStrips + (column >> 2)) * stripBytes;
  for (let index = first, last = min(end, boundaryStrips); index < last; index++) {
    multiplyRows<f64>(Mode.Negate, tile, LINE, strips + <usize>index * stripBytes, 8, LINE, right, terms);
    storeRows(front, tile, (own + 4 * index) * own + column, min(4, front.boundary - 4 * index), columns);
  }
  for (let index = max(first, boundaryStrips); index < end; index++) {
    const row = 4 * (index - boundaryStrips);
    if (row > column) return;
    multiplyRows<f64>(Mode.Set, tile, LINE, strips + <usize>index * stripBytes, 8, LINE, right, terms);
    storeRows(front, tile, row * own + column, min(4, own - row), columns);
    if (row === column) return;
    transposeTile(tile);
    storeRows(front, tile, column * own + row, columns, 4);
  }
}

/** Forms one group's rows of the panel and of −YᵀY, from strip `from` of [Y M] on. `tile` is scratch. */
export function multiplyGroup(front: Front, group: i32, from: i32, tile: usize): void {
  const first = max(from, group * STRIP_GROUP);
  const end = (group + 1) * STRIP_GROUP;
  if (first >= end) return;
  if (first < front.boundaryStrips) formUpdate(front, first, end);
  for (let column = 4 * max(0, first - front.boundaryStrips); column < front.own; column += 4) formPanel(front, first, end, column, tile);
}

@inline
export function groups(strips: i32): i32 {
  return (strips + STRIP_GROUP - 1) / STRIP_GROUP;
}
