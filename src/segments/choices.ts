// The cuts that a segment offers, among the patches. Each is judged afresh once another cut has changed its sides.
import { LEAST_PART } from './candidates.js';
import { bulkOf, cuesOf, scoreOf, siteOf, type Cues, type Site } from './cut-model.js';
import { tieBreaker } from './graph.js';
import type { Cut, Knife } from './knife.js';
import type { Terrain } from './terrain.js';

export interface Choice extends Cut {
  site: Site;
  cues: Cues;
  score: number;
}

/** A connected set of patches. */
export interface Plot {
  nodes: Uint32Array;
  /** Best first. */
  choices: Choice[];
}

/** `cuts` are those of a plot that held this one. */
export function plotOf(
  terrain: Terrain,
  knife: Knife,
  nodes: Uint32Array,
  cuts: readonly (Cut & { site?: Site })[],
): Plot {
  knife.workOn(nodes);
  const whole = bulkOf(terrain, nodes);
  const choices: Choice[] = [];
  const offer = (cut: Cut, known?: Site) => {
    const inside = bulkOf(terrain, cut.nodes);
    if (Math.min(inside.area, whole.area - inside.area) < LEAST_PART) return;
    const site = known ?? siteOf(terrain, knife, cut);
    const cues = cuesOf(site, inside, whole);
    choices.push({ ...cut, site, cues, score: scoreOf(cues) + tieBreaker(choices.length) - 1 });
  };
  for (const cut of cuts) {
    const rim = cut.rim.filter((arc) => knife.holds(terrain.ends[arc]) && knife.holds(terrain.ends[arc ^ 1]));
    if (rim.length === 0) continue;
    const inside = knife.within(cut.nodes);
    if (!cut.site || (rim.length === cut.rim.length && cut.site.loops === 1)) {
      offer({ nodes: inside, rim }, cut.site);
      continue;
    }
    // Either side may have fallen apart.
    for (const bond of knife.components(inside).flatMap((part) => knife.bonds(part, LEAST_PART))) {
      const changed = knife.cutAround(bond);
      const isKnown = choices.some(
        (other) =>
          other.rim.length === changed.rim.length &&
          other.nodes.length === bond.length &&
          other.nodes.includes(bond[0]),
      );
      if (!isKnown) offer(changed);
    }
  }
  return { nodes, choices: choices.sort((a, b) => b.score - a.score) };
}

/** The inside of the cut, and then the outside. */
export function dividePlot(terrain: Terrain, knife: Knife, plot: Plot, cut: Cut): Plot[] {
  knife.workOn(plot.nodes);
  return [cut.nodes, knife.rest(cut.nodes)].map((nodes) => plotOf(terrain, knife, nodes, plot.choices));
}
