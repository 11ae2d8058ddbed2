// A figure is described by its left half (x ≥ 0), in metres, with y up and z forwards.

export type Vector = readonly [x: number, y: number, z: number];
export type Ball = readonly [x: number, y: number, z: number, radius: number];

/** The hull of two balls, or one ball. */
export interface Lump {
  from: Ball;
  to?: Ball;
  /** Scales its thickness along each axis. */
  stretch?: Vector;
  /** The width of the fillet between it and the lumps before it. */
  blend: number;
}

export interface Bone {
  /** Listed earlier. */
  parent?: string;
  /** The point that it turns about. A bone whose pivot has x > 0 has a twin on the right. */
  pivot: Vector;
  lumps: Lump[];
}

/** Turns a bone and all that hangs on it. The axis is a unit vector at rest, and is mirrored for the right side. */
export type Turn = readonly [bone: string, axis: Vector, leftDegrees: number, rightDegrees?: number];

export interface Figure {
  bones: Record<string, Bone>;
  /** The first is the rest pose. The turns of one bone apply in their order. */
  poses: Turn[][];
  /** The grid that the surface is first traced on. It must be finer than every limb and every gap. */
  cellSize: number;
  /** The edge length on the thickest parts; thin ones get shorter edges. */
  longestEdge: number;
}

export const X: Vector = [1, 0, 0];
export const Y: Vector = [0, 1, 0];
export const Z: Vector = [0, 0, 1];

/** Lumps that join each ball to the next. */
export function chain(balls: Ball[], blend: number, stretch?: Vector): Lump[] {
  return balls
    .slice(1)
    .map((to, index) => ({ from: balls[index], to, stretch, blend: index === 0 ? blend : 0 }));
}

/** A bone that turns about the centre of its first ball. */
export function bone(parent: string | undefined, ...lumps: Lump[]): Bone {
  const [x, y, z] = lumps[0].from;
  return { parent, pivot: [x, y, z], lumps };
}
