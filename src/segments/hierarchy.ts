// One nested family of segmentations. Segment i is split off segment parent[i] < i, so the first n are a segmentation.
// In order, they are: the large shells; the pieces that the model believes in, most prominent first; the small shells;
// and, made only when they are asked for, the pieces of weaker cuts.
import type { ComputeBackend } from '../backend/types.js';
import { triangleArea } from '../mesh/geometry.js';
import type { Surface } from '../mesh/types.js';
import { checkpoint, type Stopwatch, type TaskOptions } from '../support/task.js';
import { candidatesOf } from './candidates.js';
import { LEAST_ODDS } from './cut-model.js';
import { tieBreaker } from './graph.js';
import { odds, Shell, type Piece } from './shell.js';
import { shellsOf } from './surface.js';

export { soundSurface } from './surface.js';

/** A shell with less of the area than this is one segment, unless a count asks for more. */
const LARGE_SHELL = 0.01;
/** The odds at which a forced halving ranks among the model's cuts. */
const HALVING_ODDS = 0.002;
/** How many of a large shell's triangles look for the shell that it lies on. */
const PROBES = 64;

/** A segment of the finest segmentation so far. A small shell has no piece until it must be cut. */
interface Leaf {
  shell: number;
  /** Among the shells. */
  area: number;
  piece: Piece | null;
}

/** Cuts for as long as the model's best cut has the odds for it. */
function naturalPieces(shell: Shell, whole: Piece): Piece[] {
  const pieces = [whole];
  for (let at = 0; at < pieces.length;) {
    const piece = pieces[at];
    if (odds(piece) > LEAST_ODDS) pieces.splice(at, 1, ...(shell.cut(piece) ?? [piece]));
    else at++;
  }
  return pieces;
}

/**
 * Joins a shell's pieces again, first the one with the least area for the price of a border. Gives the joins, last
 * first: a piece, the one that it joined, and a prominence that never rises along the list.
 */
function joinsOf({ faces }: Shell, pieces: Piece[]) {
  const pieceOfFace = new Uint32Array(faces.size);
  for (const [index, { faces: own }] of pieces.entries()) {
    for (let at = 0; at < own.length; at++) pieceOfFace[own[at]] = index;
  }
  const borders = pieces.map(() => new Float64Array(pieces.length));
  for (let arc = 0; arc < faces.ends.length; arc++) {
    const from = pieceOfFace[faces.ends[arc]];
    const to = pieceOfFace[faces.ends[arc ^ 1]];
    if (from !== to) borders[from][to] += faces.cost[arc >> 1];
  }
  const areas = pieces.map(({ area }, index) => area * tieBreaker(index));
  const left = new Set(pieces.keys());
  const joins: { piece: number; host: number; prominence: number }[] = [];
  while (left.size > 1) {
    let join = { piece: 0, host: 0, prominence: Infinity };
    for (const piece of left) {
      for (const host of left) {
        const prominence = (areas[piece] * tieBreaker(host)) / Math.sqrt(borders[piece][host]);
        if (piece !== host && areas[piece] <= areas[host] && prominence < join.prominence)
          join = { piece, host, prominence };
      }
    }
    left.delete(join.piece);
    areas[join.host] += areas[join.piece];
    for (const other of left)
      borders[other][join.host] = borders[join.host][other] += borders[join.piece][other];
    joins.unshift({ ...join, prominence: Math.max(join.prominence, joins[0]?.prominence ?? 0) });
  }
  return { root: [...left][0], joins };
}

export class Hierarchy {
  /** How many segments there are unless a count is set. */
  naturalCount = 0;
  /** How many of those are small shells. */
  smallShellCount = 0;
  /** Per triangle, in the file's units. */
  readonly areas: Float64Array;
  private readonly surface: Surface;
  /** The triangles of each, largest shell first. */
  private readonly shellFaces: Uint32Array[];
  private readonly shellAreas: number[];
  private readonly shells: Shell[] = [];
  private readonly leaves: Leaf[] = [];
  private readonly parent: number[] = [];
  private readonly leafOfFace: Uint32Array;

  private constructor(surface: Surface) {
    this.surface = surface;
    this.areas = new Float64Array(surface.triangles.length / 3);
    const shells = shellsOf(surface).map((faces, index) => {
      let area = 0;
      for (let at = 0; at < faces.length; at++)
        area += this.areas[faces[at]] = triangleArea(surface, faces[at]);
      return { faces, area, rank: area * tieBreaker(index) };
    });
    shells.sort((a, b) => b.rank - a.rank);
    this.shellFaces = shells.map(({ faces }) => faces);
    this.shellAreas = shells.map(({ area }) => area);
    this.leafOfFace = new Uint32Array(this.areas.length);
  }

  /** `surface` faces outwards. */
  static async build(
    surface: Surface,
    backend: ComputeBackend,
    task: TaskOptions,
    watch: Pick<Stopwatch, 'lap'>,
  ): Promise<Hierarchy> {
    const hierarchy = new Hierarchy(surface);
    const { shellAreas } = hierarchy;
    const least = LARGE_SHELL * tieBreaker(0) * shellAreas.reduce((sum, area) => sum + area);
    const largeCount =
      1 +
      Math.max(
        0,
        shellAreas.findLastIndex((area) => area > least),
      );
    const pieces: Piece[][] = [];
    for (let index = 0; index < largeCount; index++) {
      await checkpoint(task, 'patches', index / largeCount);
      const shell = hierarchy.shell(index);
      watch.lap('patches');
      const cuts = await candidatesOf(shell.terrain, shell.patchKnife, backend, task, watch);
      await checkpoint(task, 'borders', index / largeCount);
      pieces.push(naturalPieces(shell, shell.whole(cuts)));
      watch.lap('borders');
    }
    hierarchy.arrange(pieces);
    watch.lap('borders');
    return hierarchy;
  }

  /** Per triangle, its segment among `count`; and each segment's shell. There are no more segments than triangles. */
  async level(count: number, task: TaskOptions): Promise<{ labels: Int32Array; shells: number[] }> {
    const { leaves, parent, leafOfFace } = this;
    const reached = Math.min(count, leafOfFace.length);
    for (let tries = 0; leaves.length < reached; tries++) {
      if (tries % 16 === 0) await checkpoint(task, 'borders', leaves.length / reached);
      this.refine();
    }
    const ancestor = new Int32Array(leaves.length);
    for (let leaf = 0; leaf < leaves.length; leaf++)
      ancestor[leaf] = leaf < reached ? leaf : ancestor[parent[leaf]];
    const labels = new Int32Array(leafOfFace.length);
    for (let face = 0; face < labels.length; face++) labels[face] = ancestor[leafOfFace[face]];
    return { labels, shells: leaves.slice(0, reached).map(({ shell }) => shell) };
  }

  /** Measured against the largest shell, so that each of several like objects in a file is cut as if it were alone. */
  private shell(index: number): Shell {
    return (this.shells[index] ??= new Shell(
      this.surface,
      this.shellFaces[index],
      1 / Math.sqrt(this.shellAreas[0]),
    ));
  }

  private add(shell: number, piece: Piece | null, parent: number): number {
    const faces = this.shellFaces[shell];
    const id = this.leaves.length;
    if (piece) for (let at = 0; at < piece.faces.length; at++) this.leafOfFace[faces[piece.faces[at]]] = id;
    else if (id > 0) for (let at = 0; at < faces.length; at++) this.leafOfFace[faces[at]] = id;
    this.leaves.push({ shell, piece, area: piece?.area ?? this.shellAreas[shell] / this.shellAreas[0] });
    this.parent.push(parent);
    return id;
  }

  /** Numbers the natural pieces of the large shells, and then the small shells. */
  private arrange(pieces: Piece[][]): void {
    const trees = pieces.map((own, shell) => joinsOf(this.shells[shell], own));
    const landmarks =
      this.shellFaces.length > 1 ? pieces.map((_, shell) => this.spread(shell, 16 * PROBES)) : [];
    const ids = pieces.map((own, shell) => {
      const host =
        shell === 0
          ? -1
          : this.leafOfFace[this.nearest(this.spread(shell, PROBES), landmarks.slice(0, shell))];
      const id = this.add(shell, null, host);
      this.leaves[id] = { shell, piece: own[trees[shell].root], area: own[trees[shell].root].area };
      return own.map(() => id);
    });
    const joins = trees.flatMap(({ joins: own }, shell) =>
      own.map((join) => ({ ...join, shell, rank: join.prominence * tieBreaker(shell) })),
    );
    for (const { shell, piece, host } of joins.sort((a, b) => b.rank - a.rank)) {
      ids[shell][piece] = this.add(shell, pieces[shell][piece], ids[shell][host]);
    }
    for (let shell = pieces.length; shell < this.shellFaces.length; shell++) {
      this.add(shell, null, this.leafOfFace[this.nearest(this.spread(shell, 1), landmarks)]);
    }
    this.naturalCount = this.leaves.length;
    this.smallShellCount = this.shellFaces.length - pieces.length;
  }

  /** Up to `most` triangles of a shell, each followed by three times its centre. */
  private spread(shell: number, most: number): Float64Array {
    const { positions, triangles } = this.surface;
    const faces = this.shellFaces[shell];
    const count = Math.min(most, faces.length);
    const rows = new Float64Array(4 * count);
    for (let row = 0; row < count; row++) {
      const face = (rows[4 * row] = faces[Math.floor((row * faces.length) / count)]);
      for (let at = 0; at < 9; at++)
        rows[4 * row + 1 + (at % 3)] += positions[3 * triangles[3 * face + Math.floor(at / 3)] + (at % 3)];
    }
    return rows;
  }

  /** The triangle among the landmarks that is nearest to any probe. Both are as `spread` gives them. */
  private nearest(probes: Float64Array, landmarks: Float64Array[]): number {
    let face = landmarks[0][0];
    let least = Infinity;
    for (const rows of landmarks) {
      for (let row = 0; row < rows.length; row += 4) {
        const factor = tieBreaker(rows[row]);
        for (let probe = 0; probe < probes.length; probe += 4) {
          let squared = 0;
          for (let axis = 1; axis < 4; axis++) squared += (rows[row + axis] - probes[probe + axis]) ** 2;
          if (squared * factor < least) [least, face] = [squared * factor, rows[row]];
        }
      }
    }
    return face;
  }

  /** Tries the next cut: the one with the best odds for the size of its segment. */
  private refine(): void {
    const { leaves } = this;
    const urges = leaves.map(({ shell, piece, area }, id) =>
      (piece?.faces ?? this.shellFaces[shell]).length < 2
        ? -1
        : Math.max(odds(piece), HALVING_ODDS) * area * tieBreaker(id),
    );
    const id = urges.reduce((best, urge, at) => (urge > urges[best] ? at : best), 0);
    const leaf = leaves[id];
    const shell = this.shell(leaf.shell);
    const piece = leaf.piece ?? shell.whole([]);
    const sides = odds(piece) > HALVING_ODDS ? shell.cut(piece) : shell.halve(piece);
    if (!sides) return;
    const [kept, parted] = sides[0].area * tieBreaker(id) > sides[1].area ? sides : sides.reverse();
    leaves[id] = { shell: leaf.shell, piece: kept, area: kept.area };
    this.add(leaf.shell, parted, id);
  }
}
