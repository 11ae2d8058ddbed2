// Grows a surface through points, a triangle at a time and the likeliest first, after Cohen-Steiner and Da's greedy
// reconstruction (2004). The Delaunay test asks only nearby points, and of those only the ones on the same sheet.
import { triangleNormal } from '../geometry.js';
import { CostQueue } from './cost-queue.js';
import { type Kernels, openCloudKernels } from './kernels.js';
import type { Neighbourhoods } from './neighbourhoods.js';
import { FREE, INNER, type Rim } from './rim.js';

/** The radius of a triangle's ball, at most, in spacings. */
const REACH = 3;
/** The cosine of the sharpest fold between two triangles; and of that to a lax one, whose ball need not be empty. */
const SHARPEST = -0.92;
const SHARPEST_LAX = -0.2;
/** What a triangle costs: per unit of 1 − cosine of its fold and of its angle to the normals, per reach, and for its kind. */
const COST = { fold: 0.2, tilt: 0.2, size: 0.2, bridge: 0.15, lax: 0.3 };
/** A handle's end has so many edges, of which this share lead across. Unless it is long, it must not fold past this cosine. */
const HANDLE = { edges: 6, share: 0.7, long: 30, fold: 0.4 };

/** What may be added. Each stage runs until nothing is left for it. */
const STAGE = { delaunay: 0, lax: 1, handles: 2 };

export class Growth {
  private readonly points: Neighbourhoods;
  private readonly rim: Rim;
  private readonly balls: Kernels;
  private readonly queue: CostQueue;
  /** Per rim vertex in the queue: the point that its edge is to be joined to, and whether that was free. */
  private readonly apexes: Int32Array;
  private readonly wasFree: Uint8Array;
  /** Per point, which seed's surface has it. */
  readonly owners: Int32Array;
  /** How many triangles the first stage added. The others are guesses. */
  trustedTriangles = 0;
  private owner = -1;
  private stage = STAGE.delaunay;
  /** Rim vertices whose edge found no triangle. */
  private stuck: number[] = [];
  /** The unit normals of the triangle in hand, and of one beside it. */
  private readonly normal = new Float64Array(3);
  private readonly otherNormal = new Float64Array(3);
  private readonly corners = new Uint32Array(3);

  constructor(points: Neighbourhoods, rim: Rim) {
    this.points = points;
    this.rim = rim;
    const work = openCloudKernels();
    const { positions, normals, lists, k, count } = points;
    const [marks, scratch] = [work.reserve(count, 4), work.reserve(1024, 4)];
    this.balls = work.kernels;
    this.balls.openBalls(
      work.put(positions),
      normals ? work.put(normals) : 0,
      work.put(lists),
      k,
      marks,
      count,
      scratch,
    );
    this.queue = new CostQueue(points.count);
    this.apexes = new Int32Array(points.count);
    this.wasFree = new Uint8Array(points.count);
    this.owners = new Int32Array(points.count).fill(-1);
  }

  /** Grows one connected surface from a free point, and returns the vertices of its rim. Undefined if it cannot start. */
  growFrom(point: number): number[] | undefined {
    this.stage = STAGE.delaunay;
    const start = this.rim.cornerCount;
    if (!this.seed(point)) return undefined;
    for (const stage of [STAGE.delaunay, STAGE.lax, STAGE.handles]) {
      this.stage = stage;
      for (let before = -1; before < this.rim.cornerCount;) {
        before = this.rim.cornerCount;
        for (const vertex of this.takeStuck()) this.propose(vertex);
        for (let vertex; (vertex = this.queue.take()) >= 0;) this.advance(vertex);
      }
      if (stage === STAGE.delaunay) this.trustedTriangles += (this.rim.cornerCount - start) / 3;
    }
    return this.takeStuck();
  }

  private takeStuck(): number[] {
    const vertices = [...new Set(this.stuck)].filter((vertex) => this.rim.next[vertex] >= 0);
    this.stuck = [];
    return vertices;
  }

  private seed(a: number): boolean {
    const { balls, rim } = this;
    const { lists, k, spacings } = this.points;
    const b = lists[k * a];
    balls.gatherEdge(a, b, a, b);
    balls.rankApexes(a, false);
    const c = balls.nextApex((REACH * spacings[a]) ** 2);
    if (rim.next[b] !== FREE || rim.next[c] !== FREE) return false;
    this.measure(a, b, c);
    if (this.agreement(a, b, c) < 0) rim.seed(a, c, b);
    else rim.seed(a, b, c);
    this.owners[a] = this.owners[b] = this.owners[c] = ++this.owner;
    this.stuck.push(a, b, c);
    return true;
  }

  /** Takes a triangle in hand. */
  private measure(a: number, b: number, c: number, normal = this.normal): void {
    const { corners } = this;
    corners[0] = a;
    corners[1] = b;
    corners[2] = c;
    triangleNormal(this.points.positions, corners, 0, normal);
    const inverse = 1 / Math.sqrt(normal[0] * normal[0] + normal[1] * normal[1] + normal[2] * normal[2]);
    for (let axis = 0; axis < 3; axis++) normal[axis] *= inverse;
  }

  /** The cosine of the fold from the triangle in hand to another. */
  private foldTo(a: number, b: number, c: number): number {
    const { normal, otherNormal } = this;
    this.measure(a, b, c, otherNormal);
    return normal[0] * otherNormal[0] + normal[1] * otherNormal[1] + normal[2] * otherNormal[2];
  }

  /** Takes a triangle on the edge of `a` in hand, and gives its sharpest fold to those that there are. */
  private sharpestFold(a: number, b: number, c: number): number {
    const { next, behind } = this.rim;
    this.measure(a, b, c);
    let fold = this.foldTo(b, a, behind[a]);
    if (next[b] === c) fold = Math.min(fold, this.foldTo(c, b, behind[b]));
    if (next[c] === a) fold = Math.min(fold, this.foldTo(a, c, behind[c]));
    return fold;
  }

  /** How well the triangle in hand agrees with its corners' normals, from −1 to 1. */
  private agreement(a: number, b: number, c: number): number {
    const { normals } = this.points;
    if (!normals) return 1;
    let sum = 0;
    for (let axis = 0; axis < 3; axis++)
      sum += this.normal[axis] * (normals[3 * a + axis] + normals[3 * b + axis] + normals[3 * c + axis]);
    return sum / 3;
  }

  /** Whether the surface stays a manifold. */
  private canJoin(a: number, b: number, c: number): boolean {
    const { rim } = this;
    if (rim.next[c] === FREE) return true;
    if (rim.next[c] === INNER || this.owners[c] !== this.owner) return false;
    return (rim.next[b] === c || !rim.hasEdge(b, c)) && (rim.next[c] === a || !rim.hasEdge(a, c));
  }

  /** Queues the fit triangle with the smallest ball on the gathered edge of `a`. False if there is none. */
  private queueBest(a: number, isLax: boolean): boolean {
    const { balls, rim } = this;
    const { next } = rim;
    const b = next[a];
    const { spacings } = this.points;
    // Their harmonic mean: by its own spacing, a lone point off a scan's rim would spin a web from there.
    const reach = (2 * REACH) / (1 / spacings[a] + 1 / spacings[b]);
    balls.rankApexes(rim.behind[a], isLax);
    for (let c; (c = balls.nextApex(reach * reach)) >= 0;) {
      const isBridge = next[c] !== FREE && next[c] !== a && next[b] !== c;
      if ((isBridge && isLax) || !this.canJoin(a, b, c)) continue;
      const fold = this.sharpestFold(a, b, c);
      const agreement = this.agreement(a, b, c);
      if (!(fold >= (isLax ? SHARPEST_LAX : SHARPEST) && agreement >= 0)) continue;
      this.apexes[a] = c;
      this.wasFree[a] = Number(next[c] === FREE);
      const cost =
        COST.fold * (1 - fold) +
        COST.tilt * (1 - agreement) +
        (COST.size * Math.sqrt(balls.lastBall())) / reach;
      this.queue.set(a, Math.max(0, cost) + (isLax ? COST.lax : isBridge ? COST.bridge : 0));
      return true;
    }
    return false;
  }

  private propose(a: number): void {
    const { next, previous } = this.rim;
    this.queue.remove(a);
    if (next[a] < 0) return;
    this.balls.gatherEdge(a, next[a], previous[a], next[next[a]]);
    if (!this.queueBest(a, false) && !(this.stage > STAGE.delaunay && this.queueBest(a, true)))
      this.stuck.push(a);
  }

  /** Adds the queued triangle of `a`, or proposes again if its apex has been taken since. */
  private advance(a: number): void {
    const { rim } = this;
    const b = rim.next[a];
    const c = this.apexes[a];
    if (b < 0) return;
    if (rim.next[c] === FREE) {
      rim.extend(a, c);
      this.owners[c] = this.owner;
      this.propose(a);
      this.propose(c);
    } else if (this.isStale(a, b, c)) this.propose(a);
    else if (rim.next[b] === c) {
      rim.clip(b);
      this.propose(a);
    } else if (rim.next[c] === a) {
      rim.clip(a);
      this.propose(c);
    } else if (!this.bridge(a, b, c)) this.stuck.push(a);
  }

  private isStale(a: number, b: number, c: number): boolean {
    const { next } = this.rim;
    const isBridge = next[b] !== c && next[c] !== a;
    // A bridge waits its turn.
    return (
      (isBridge && this.wasFree[a] === 1) || !this.canJoin(a, b, c) || this.sharpestFold(a, b, c) < SHARPEST
    );
  }

  /** A triangle that meets the rim at its apex alone would pinch the surface, so a second one goes with it. */
  private bridge(a: number, b: number, c: number): boolean {
    const { rim } = this;
    const before = rim.previous[c];
    const forwards = this.secondBall(c, a, a, b, c);
    const backwards = this.secondBall(before, b, a, b, c);
    if (Math.min(forwards, backwards) === Infinity) return false;
    if (!rim.shareLoop(a, c) && !(this.stage === STAGE.handles && this.isHandle(a, c))) return false;
    if (forwards <= backwards) rim.bridge(a, c, 'starts');
    else rim.bridge(a, before, 'ends');
    this.propose(a);
    this.propose(forwards <= backwards ? c : before);
    return true;
  }

  /** Whether two loops are the ends of a handle, and not two holes where sheets touch: they meet smoothly all around. */
  private isHandle(a: number, c: number): boolean {
    const { rim, apexes } = this;
    const [short] = [rim.loopOf(a), rim.loopOf(c)].sort((first, second) => first.length - second.length);
    const own = new Set(short);
    const least = short.length < HANDLE.long ? HANDLE.fold : SHARPEST_LAX;
    const leadsAcross = (vertex: number): boolean =>
      !own.has(apexes[vertex]) && this.sharpestFold(vertex, rim.next[vertex], apexes[vertex]) > least;
    return short.length >= HANDLE.edges && short.filter(leadsAcross).length >= HANDLE.share * short.length;
  }

  /** The ball of the triangle from the edge of `from` to `apex`, beside the triangle of a, b and c. Infinite if it is unfit. */
  private secondBall(from: number, apex: number, a: number, b: number, c: number): number {
    const { rim, balls } = this;
    const to = rim.next[from];
    const far = from === c ? to : from;
    if (far === a || far === b || rim.hasEdge(far, apex)) return Infinity;
    this.measure(from, to, apex);
    const fold = Math.min(this.foldTo(to, from, rim.behind[from]), this.foldTo(a, b, c));
    if (!(fold >= SHARPEST && this.agreement(from, to, apex) >= 0)) return Infinity;
    balls.gatherEdge(from, to, apex, apex);
    const ball = balls.ballOf(apex, this.stage > STAGE.delaunay && fold > SHARPEST_LAX);
    return ball < (REACH * this.points.spacings[c]) ** 2 ? ball : Infinity;
  }
}
