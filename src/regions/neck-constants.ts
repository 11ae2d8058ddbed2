// The constants of the default rule. `npm run bench -- detector constants` varies each in turn. Areas are shares of
// the surface's; depths are in the logarithm of stoutness, and stretches in that of area.
export const CONSTANTS = {
  /** Levels are rounded to 10⁻⁴, a hundred times the error of f32, so that twins and rings of vertices join at once. */
  levelBits: 13,
  /** Roughness that lengthens a curve by a factor r adds about r to this power to the area beside it. */
  roughness: 1.5,
  /** The least share of a boundary that lies in one loop. With a second loop, it goes around a handle or along a stalk. */
  unity: 0.75,

  /** The width σ of a profile's smoothing: the distance between two nodes of the thin tree. */
  smoothing: 0.08,
  /** A profile must rise by `depth` on both sides of a neck, within a doubling of area. A knee does; noise seldom does. */
  depth: 0.045,
  reach: Math.LN2,
  /** A neck lies at the centroid of its valley, filled to this depth. The lowest point of a flat one wanders. */
  fill: 0.1,

  /** A branch ends where others add this factor to its area. A thumb does not end a hand, but a leg ends its twin. */
  fork: 1.35,
  /** It is a limb if it has grown by this factor on its own. Else any two neighbours would make a part. */
  growth: 1.5,
  /** The stoutness at which a limb has flared into the body. Small parts, and cuts across a trunk, must be this slender. */
  slender: 1.3,
  /** The surface is this much wider somewhere beside a base. The ripples of an even tube meet at none. */
  widening: 1.1,
  /** A knob is this much wider than its stalk, as is either half of a shape than a waist. A calf is less so than a knee. */
  knob: 1.3,

  /** Half a sphere has 2.5, and a head on a short neck 1.6. */
  maxStoutness: 1.8,
  /** A part is the smaller side of its cut, or one of two like halves. */
  largest: 0.53,
  /** Above this share, a branch is a half of its shape, and must end in a waist. */
  half: 0.36,
  /** The next three go with the square of the scale, within limits. An ear or a short tail has this much. */
  smallest: 0.0015,
  /** A part below `detail` counts only if it joins one above `host`: a tail does, a person's finger does not. */
  detail: 0.01,
  host: 0.03,
  /** In units of √Ω. A wider cut that holds other parts crosses the trunk, whose outline changes with the pose. */
  trunkGirth: 0.54,
  /** There, a neck must be this deep. */
  trunkDepth: 0.25,
  /** A part that has lost more to holes is no longer the same part. */
  maxMissing: 0.2,
  /** Fewer cannot outline a part. */
  minVertices: 16,
  /** Just under the overlap at which two regions count as the same. */
  maxOverlap: 0.73,
};
