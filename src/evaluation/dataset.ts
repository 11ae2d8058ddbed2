import type { MeshInput } from '../mesh/mesh-input.js';
import { arrayOf, FUNCTION, NUMBER, TEXT, withFields } from '../support/check-options.js';
import type { GroundTruth } from './measures/overlap.js';

/** A null shape and its transformed versions. Meshes are read when needed, so a dataset may be of any size. */
export interface ShapeClass {
  name: string;
  readNull(): Promise<NullShape>;
  shapes: TransformedShape[];
}

export interface NullShape {
  name: string;
  mesh: MeshInput;
  /** Per vertex, its mirror image. Unless given here or in the ground truth, `mirrorMap` looks for one. */
  mirror?: ArrayLike<number>;
}

export interface TransformedShape {
  name: string;
  /** Any name: results are grouped by it. Another pose is an `isometry`. */
  transformation: string;
  strength: number;
  /** Made by `transformMesh`, and so not one of the benchmark's own files. */
  simulated?: boolean;
  read(): Promise<{ mesh: MeshInput; truth: GroundTruth }>;
}

export const SHAPE_CLASS = withFields('a class of shapes, as { name, readNull, shapes }', {
  name: TEXT,
  readNull: FUNCTION,
  shapes: arrayOf(
    withFields('a shape', { name: TEXT, transformation: TEXT, strength: NUMBER, read: FUNCTION }),
  ),
});
