// The tables that solve-forward.wgsl and solve-backward.wgsl follow. They depend on the factor's pattern alone.
import type { Factor } from '../../sparse/factor.js';
import { WORKGROUP_SIZE } from './pipeline-cache.js';
import { boundaryRows, groupNodes, ownRows, type Group } from './solve-groups.js';
import type { Span } from './tiles.js';

const LEVEL_WORDS = 6;
const STRIP_WORDS = 6;
/** No table takes more than this per row of the panels. */
export const TABLE_BYTES_PER_ROW = 24;

/** The panel entries that some strips multiply, and the rows that they write. */
interface Effort {
  entries: number;
  rows: number;
}

/** A dispatch: a run of workgroups. */
export interface Launch extends Effort {
  firstGroup: number;
  groups: number;
}

/** For one chunk of nodes. Offsets into the panels and boundaries count from the chunk's first node. */
export interface SolveSchedule {
  nodes: Span;
  tables: Record<'firstLevel' | 'levels' | 'strips' | 'targets' | 'slotOfBoundary', Uint32Array>;
  forward: Launch[];
  backward: Launch[];
}

type Range = [start: number, end: number];
const NOTHING: Range = [0, 0];

function rowsOf(factor: Factor, node: number): Range {
  return [factor.firstRow[node], factor.firstRow[node + 1]];
}

function noEffort(): Record<'own' | 'boundary', Effort> {
  return { own: { entries: 0, rows: 0 }, boundary: { entries: 0, rows: 0 } };
}

class ScheduleWriter {
  readonly forward: Launch[] = [];
  readonly backward: Launch[] = [];
  private launchedGroups = 0;
  readonly firstLevel = [0];
  readonly levels: number[] = [];
  readonly strips: number[] = [];
  readonly targets: number[] = [];
  private effort = noEffort();
  readonly boundary: Uint32Array;
  /** Per row: first how many slots it has, then, once it is a target, the next free one. */
  readonly slotCursor: Uint32Array;
  slots = 0;

  constructor(
    private readonly factor: Factor,
    private readonly nodes: Span,
  ) {
    const { boundary, boundaryStart } = factor;
    this.boundary = boundary.subarray(boundaryStart[nodes.first], boundaryStart[nodes.first + nodes.count]);
    this.slotCursor = new Uint32Array(factor.size);
    for (let i = 0; i < this.boundary.length; i++) this.slotCursor[this.boundary[i]]++;
  }

  /** Makes one dispatch of the workgroups added since the last, for each direction in which they have work. */
  endLaunch(): void {
    const run = { firstGroup: this.launchedGroups, groups: this.firstLevel.length - 1 - this.launchedGroups };
    if (run.groups > 0) this.forward.push({ ...run, ...this.effort.boundary });
    if (this.effort.own.rows > 0) this.backward.unshift({ ...run, ...this.effort.own });
    this.launchedGroups += run.groups;
    this.effort = noEffort();
  }

  addGroup(group: Group): void {
    for (const nodes of group) {
      const targets = this.addTargets(nodes.map((node) => rowsOf(this.factor, node)));
      this.levels.push(...targets, ...this.addStrips(nodes, 'boundary'), ...this.addStrips(nodes, 'own'));
    }
    this.endGroup();
  }

  /** Spreads work over as many workgroups as give each invocation one item of each kind. */
  spread(targets: Range, boundaryStrips: Range, ownStrips: Range): void {
    const ranges = [targets, boundaryStrips, ownStrips];
    const longest = Math.max(...ranges.map(([start, end]) => end - start));
    for (let done = 0; done < longest; done += WORKGROUP_SIZE) {
      for (const [start, end] of ranges)
        this.levels.push(start + done, Math.min(start + done + WORKGROUP_SIZE, end));
      this.endGroup();
    }
  }

  addTargets(rowRanges: Range[]): Range {
    const start = this.targets.length / 2;
    for (const [first, end] of rowRanges) {
      for (let row = first; row < end; row++) {
        const count = this.slotCursor[row];
        if (count === 0) continue;
        this.targets.push(row, this.slots);
        this.slotCursor[row] = this.slots;
        this.slots += count;
      }
    }
    return [start, this.targets.length / 2];
  }

  addStrips(nodes: number[], kind: 'own' | 'boundary'): Range {
    const { factor } = this;
    const start = this.strips.length / STRIP_WORDS;
    for (const node of nodes) {
      const [own, boundary] = [ownRows(factor, node), boundaryRows(factor, node)];
      const firstBoundary = factor.boundaryStart[node] - factor.boundaryStart[this.nodes.first];
      const panel = factor.panelStart[node] - factor.panelStart[this.nodes.first];
      const rows = kind === 'own' ? own : boundary;
      for (let offset = 0; offset < rows; offset += 4) {
        this.strips.push(offset, factor.firstRow[node], own, firstBoundary, boundary, panel);
      }
      this.effort[kind].rows += rows;
      this.effort[kind].entries += own * (kind === 'own' ? own + boundary : boundary);
    }
    return [start, this.strips.length / STRIP_WORDS];
  }

  private endGroup(): void {
    this.firstLevel.push(this.levels.length / LEVEL_WORDS);
  }
}

export function scheduleSolve(factor: Factor, nodes: Span): SolveSchedule {
  const writer = new ScheduleWriter(factor, nodes);
  for (const { groups, wideNodes } of groupNodes(factor, nodes)) {
    for (const group of groups) writer.addGroup(group);
    writer.spread(
      writer.addTargets(wideNodes.map((node) => rowsOf(factor, node))),
      NOTHING,
      writer.addStrips(wideNodes, 'own'),
    );
    writer.endLaunch();
    // Workgroups cannot wait for each other, so a wide node's rows are summed in one dispatch and used in the next.
    writer.spread(NOTHING, writer.addStrips(wideNodes, 'boundary'), NOTHING);
    writer.endLaunch();
  }
  // What this chunk owes to the rows of later ones is paid now, which frees the slots for the next chunk.
  writer.spread(
    writer.addTargets([[factor.firstRow[nodes.first + nodes.count], factor.size]]),
    NOTHING,
    NOTHING,
  );
  writer.endLaunch();

  writer.targets.push(0, writer.slots);
  const tables = {
    firstLevel: new Uint32Array(writer.firstLevel),
    levels: new Uint32Array(writer.levels),
    strips: new Uint32Array(writer.strips),
    targets: new Uint32Array(writer.targets),
    slotOfBoundary: writer.boundary.map((row) => writer.slotCursor[row]++),
  };
  return { nodes, tables, forward: writer.forward, backward: writer.backward };
}
