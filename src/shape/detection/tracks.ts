import { greedyPairs } from '../../descriptors/distance.js';
import type { Region, Track } from '../result-types.js';

/** Regions that share more than this of their union are one region at two scales. */
const MIN_OVERLAP = 0.5;
/** A region may be missing for this many steps and still keep its track. */
const MAX_GAP = 2;

interface Step {
  /** Nested or disjoint, with parents first. */
  regions: readonly Region[];
  labels: Int32Array;
}

/** Intersection over union, by area, of one region with each of a step's. */
function overlaps(region: Region, { regions, labels }: Step, mass: Float64Array): Float64Array {
  const shared = new Float64Array(regions.length);
  const { vertices } = region;
  for (let i = 0; i < vertices.length; i++) {
    if (labels[vertices[i]] >= 0) shared[labels[vertices[i]]] += mass[vertices[i]];
  }
  for (let index = regions.length - 1; index >= 0; index--) {
    const { parent } = regions[index];
    if (parent !== null) shared[parent] += shared[index];
  }
  return shared.map((area, index) => area / (region.area + regions[index].area - area));
}

/** Follows regions from step to step. Each continues the live track whose latest region it overlaps most. */
export function trackRegions(
  steps: readonly Step[],
  mass: Float64Array,
): { tracks: Track[]; trackOfRegion: number[][] } {
  const followed: { track: Track; latest: Region }[] = [];
  const tracksByStep = steps.map((current, step) => {
    const live = followed.filter(({ track }) => step - track.lastStep <= MAX_GAP + 1);
    const costs = live.map(({ latest }) => overlaps(latest, current, mass).map((overlap) => 1 - overlap));
    const continued = new Map(
      greedyPairs(costs, 1 - MIN_OVERLAP).map(([row, region]) => [region, live[row]]),
    );
    return current.regions.map((region, index) => {
      let entry = continued.get(index);
      if (!entry)
        followed.push((entry = { track: { firstStep: step, lastStep: step, lifetime: 0 }, latest: region }));
      entry.latest = region;
      entry.track.lastStep = step;
      entry.track.lifetime++;
      return entry.track;
    });
  });
  const tracks = followed.map(({ track }) => track).sort((a, b) => b.lifetime - a.lifetime);
  const indexOf = new Map(tracks.map((track, index) => [track, index]));
  return { tracks, trackOfRegion: tracksByStep.map((step) => step.map((track) => indexOf.get(track) ?? -1)) };
}
