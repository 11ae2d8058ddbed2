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
function subtractMultiple(to: usize, from: usize, factor: usize): void {
  const multiple = v128.load64_splat(factor);
  v128.store(to, f64x2.sub(v128.load(to), f64x2.mul(multiple, v128.load(from))));
  v128.store(to, f64x2.sub(v128.load(to, 16), f64x2.mul(multiple, v128.load(from, 16))), 16);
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

@inline
function substituteTile(tile: usize, diagonal: usize): void {
  scaleLine<f64>(tile, tile, v128.load64_splat(diagonal));
  subtractMultiple(tile + 32, tile, diagonal + 8);
  subtractMultiple(tile + 64, tile, diagonal + 16);
  subtractMultiple(tile + 96, tile, diagonal + 24);
  scaleLine<f64>(tile + 32, tile + 32, v128.load64_splat(diagonal + 40));
  subtractMultiple(tile + 64, tile + 32, diagonal + 48);
  subtractMultiple(tile + 96, tile + 32, diagonal + 56);
  scaleLine<f64>(tile + 64, tile + 64, v128.load64_splat(diagonal + 80));
  subtractMultiple(tile + 96, tile + 64, diagonal + 88);
  scaleLine<f64>(tile + 96, tile + 96, v128.load64_splat(diagonal + 120));
}

/** Eliminates tile row `step` of the strips `first` to `end`. */
function eliminateStep(front: Front, step: i32, first: i32, end: i32): void {
  const firstOfM = front.ownStrips + front.boundaryStrips;
  const pivots = front.strip(step);
  const tileOffset = <usize>step * 4 * LINE;
  // Lᵀ is upper triangular and M lower.
  end = min(end, firstOfM + step + 1);
  for (let index = max(first, step); index < end; index++) {
    const strip = front.strip(index);
    const skipped = 4 * max(0, index - firstOfM);
    const offset = <usize>skipped * LINE;
    multiplyRows<f64>(Mode.Subtract, strip + tileOffset, LINE, pivots + offset, 8, LINE, strip + offset, 4 * step - skipped);
    if (index === step) factorTile(front, strip + tileOffset);
    else substituteTile(strip + tileOffset, pivots + tileOffset);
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

/** Stores the first `rows` × `columns` of a tile in the panel, with the given strides in values. */
function storeTile(front: Front, tile: usize, at: i32, rows: i32, columns: i32, rowStride: i32, columnStride: i32): void {
  for (let row = 0; row < rows; row++, tile += LINE) {
    for (let column = 0; column < columns; column++) {
      const index = <usize>(at + row * rowStride + column * columnStride);
      const value = load<f64>(tile + (column << 3));
      if (front.singlePrecision) store<f32>(front.panel + (index << 2), <f32>value);
      else store<f64>(front.panel + (index << 3), value);
    }
  }
}

/** storeTile, for the usual tile: whole lines of an f32 panel. */
@inline
function storeRows(front: Front, tile: usize, at: i32, rows: i32, columns: i32): void {
  if (columns < 4 || !front.singlePrecision) {
    storeTile(front, tile, at, rows, columns, front.own, 1);
    return;
  }
  for (let to = front.panel + ((<usize>at) << 2); rows > 0; rows--, tile += LINE, to += (<usize>front.own) << 2) {
    const low = f32x4.demote_f64x2_zero(v128.load(tile));
    const high = f32x4.demote_f64x2_zero(v128.load(tile, 16));
    v128.store(to, i64x2.shuffle(low, high, 0, 2));
  }
}

/** The rows of H, D and the update that strips `first` to `end` of [Y M] give, against strip `other`. */
function multiplyStrips(front: Front, first: i32, end: i32, other: i32, tile: usize): void {
  const own = front.own;
  const boundaryStrips = front.boundaryStrips;
  const column = 4 * (other - boundaryStrips);
  const offset = <usize>max(0, column) * LINE;
  const terms = own - max(0, column);
  const right = front.strip(front.ownStrips + other) + offset;
  for (let index = first; index < end; index++) {
    const left = front.strip(front.ownStrips + index) + offset;
    if (column < 0) {
      const to = updateRow(front.update, 4 * boundaryStrips, 4 * index) + <usize>other * LINE;
      multiplyRows<f64>(Mode.Negate, to, <usize>(boundaryStrips - index) * LINE, left, 8, LINE, right, terms);
    } else if (index < boundaryStrips) {
      multiplyRows<f64>(Mode.Negate, tile, LINE, left, 8, LINE, right, terms);
      storeRows(front, tile, (own + 4 * index) * own + column, min(4, front.boundary - 4 * index), min(4, terms));
    } else {
      const row = 4 * (index - boundaryStrips);
      multiplyRows<f64>(Mode.Set, tile, LINE, left, 8, LINE, right, terms);
      storeRows(front, tile, row * own + column, min(4, own - row), min(4, terms));
      if (row < column) storeTile(front, tile, column * own + row, 4, min(4, terms), 1, own);
    }
  }
}

/** Forms one group's rows of the panel and of −YᵀY, from strip `from` of [Y M] on. `tile` is scratch. */
export function multiplyGroup(front: Front, group: i32, from: i32, tile: usize): void {
  const strips = front.ownStrips + front.boundaryStrips;
  const first = max(from, group * STRIP_GROUP);
  const end = (group + 1) * STRIP_GROUP;
  for (let other = first; first < end && other < strips; other++) {
    multiplyStrips(front, first, min(end, other + 1), other, tile);
  }
}

@inline
export function groups(strips: i32): i32 {
  return (strips + STRIP_GROUP - 1) / STRIP_GROUP;
}
