// The cuts that a segment offers, among the patches. Each is judged afresh once another cut has changed its sides.
import { LEAST_PART } from './candidates.js';
import { bulkOf, cuesOf, doubtOf, scoreOf, siteOf, type Bulk, type Cues, type Site } from './cut-model.js';
import { tieBreaker } from './graph.js';
import type { Cut, Knife } from './knife.js';
import type { Terrain } from './terrain.js';

export interface Choice extends Cut {
  site: Site;
  inside: Bulk;
  cues: Cues;
  score: number;
}

/** A connected set of patches, and its choices. */
export class Plot {
  readonly choices: Choice[] = [];
  private readonly whole: Bulk;
  /** The choice that is known to leave both sides connected. */
  private checked: Choice | undefined;

  /** `cuts` are those of a plot that held this one. `judge` scores them. */
  constructor(
    private readonly terrain: Terrain,
    private readonly knife: Knife,
    readonly nodes: Uint32Array,
    cuts: readonly (Cut & Partial<Choice>)[],
    private readonly judge: (cues: Cues) => number = scoreOf,
  ) {
    knife.workOn(nodes);
    this.whole = bulkOf(terrain, nodes);
    const isHeld = new Uint8Array(terrain.size);
    for (let at = 0; at < nodes.length; at++) isHeld[nodes[at]] = 1;
    for (const cut of cuts) {
      let kept = 0;
      for (const arc of cut.rim) kept += isHeld[terrain.ends[arc]] & isHeld[terrain.ends[arc ^ 1]];
      if (kept === 0) continue;
      const inside = knife.within(cut.nodes);
      if (kept < cut.rim.length) this.offerBonds(inside);
      else if (inside.length < cut.nodes.length) this.offer({ nodes: inside, rim: cut.rim }, cut.site);
      else this.offer(cut, cut.site, cut.inside);
    }
  }

  /** The likeliest of the choices that leave both sides connected. Few fail to, so only the leader is checked. */
  best(): Choice | undefined {
    const { knife, choices } = this;
    while (!this.checked && choices.length > 0) {
      const leader = choices.reduce((best, choice) => (choice.score > best.score ? choice : best));
      knife.workOn(this.nodes);
      if ([leader.nodes, knife.rest(leader.nodes)].every((side) => knife.components(side).length === 1)) {
        this.checked = leader;
      } else {
        this.drop(leader);
        this.offerBonds(leader.nodes);
      }
    }
    return this.checked;
  }

  drop(choice: Choice): void {
    this.choices.splice(this.choices.indexOf(choice), 1);
    this.checked = undefined;
  }

  /** The inside of the cut, and then the outside. */
  divide(cut: Cut): Plot[] {
    const { terrain, knife, choices, judge } = this;
    knife.workOn(this.nodes);
    return [cut.nodes, knife.rest(cut.nodes)].map((nodes) => new Plot(terrain, knife, nodes, choices, judge));
  }

  private offer({ nodes, rim }: Cut, known?: Site, inside = bulkOf(this.terrain, nodes)): void {
    if (Math.min(inside.area, this.whole.area - inside.area) < LEAST_PART) return;
    const site = known ?? siteOf(this.terrain, this.knife, { nodes, rim });
    const cues = cuesOf(site, inside, this.whole);
    const score = this.judge(cues) - doubtOf(site) + tieBreaker(this.choices.length) - 1;
    this.choices.push({ nodes, rim, site, inside, cues, score });
  }

  /** Offers each cut along the border of these patches that leaves both sides connected. */
  private offerBonds(patches: Uint32Array): void {
    const { knife, choices } = this;
    for (const bond of knife.components(patches).flatMap((part) => knife.bonds(part, LEAST_PART))) {
      const cut = knife.cutAround(bond);
      const isSame = ({ nodes, rim }: Cut) =>
        rim.length === cut.rim.length && nodes.length === bond.length && nodes.includes(bond[0]);
      if (!choices.some(isSame)) this.offer(cut);
    }
  }
}
