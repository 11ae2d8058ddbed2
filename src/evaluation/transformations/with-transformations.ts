import type { MeshInput } from '../../mesh/mesh-input.js';
import { SHAPE_CLASS, type ShapeClass, type TransformedShape } from '../dataset.js';
import type { GroundTruth } from '../measures/overlap.js';
import { arrayOf, checkFields, checkValue, NUMBERS, optional, TEXT } from '../../support/check-options.js';
import {
  checkTransformOptions,
  STRENGTHS,
  TRANSFORMATIONS,
  transformMesh,
  type Transformation,
  type TransformOptions,
} from './transform-mesh.js';

export interface TransformationChoice {
  /** Unless set, all nine, and any others that the class has. */
  transformation?: readonly string[];
  /** Unless set, 1 to 5, and any others that the class has. */
  strength?: readonly number[];
  seed?: number;
}

/** The ground truth of a pose, carried over to the vertices that a transformation left of it. */
function carryOver(truth: GroundTruth | undefined, sourceVertices: Uint32Array): GroundTruth {
  if (!truth) return { nullVertices: sourceVertices };
  const pick = (rows: ArrayLike<number>): GroundTruth => {
    const column = (values: ArrayLike<number>) => Array.from(rows, (row) => values[row]);
    return {
      nullVertices: column(truth.nullVertices),
      mirroredNullVertices: truth.mirroredNullVertices && column(truth.mirroredNullVertices),
    };
  };
  if (!truth.vertices) return pick(sourceVertices);
  const renumbered = new Map(Array.from(sourceVertices, (source, vertex) => [source, vertex]));
  const vertices = Array.from(truth.vertices, (source) => renumbered.get(source) ?? -1);
  const rows = [...vertices.keys()].filter((row) => vertices[row] >= 0);
  return { ...pick(rows), vertices: rows.map((row) => vertices[row]) };
}

function simulatedShape(shapeClass: ShapeClass, options: TransformOptions): TransformedShape {
  checkTransformOptions(options);
  const { transformation, strength } = options;
  const poses = shapeClass.shapes.filter((shape) => shape.transformation === 'isometry');
  const readPose = (): Promise<{ mesh: MeshInput; truth?: GroundTruth }> =>
    poses.length > 0 ? poses[(strength - 1) % poses.length].read() : shapeClass.readNull();
  return {
    name: `${shapeClass.name}.${transformation}.${strength}`,
    transformation,
    strength,
    simulated: true,
    async read() {
      const pose = await readPose();
      const { mesh, sourceVertices } = await transformMesh(pose.mesh, options);
      return { mesh, truth: carryOver(pose.truth, sourceVertices) };
    },
  };
}

/**
 * The class with the chosen transformations: its own shapes where it has them, and simulated ones where not.
 * Strength s is simulated on the class's pose s, so that it comes on top of a bend; without poses, on the null shape.
 */
export function withTransformations(shapeClass: ShapeClass, choice: TransformationChoice = {}): ShapeClass {
  checkValue('The class', shapeClass, SHAPE_CLASS);
  checkFields('choice', choice, { transformation: optional(arrayOf(TEXT)), strength: optional(NUMBERS) });
  const present = shapeClass.shapes.map((shape) => shape.transformation);
  const shapes = [...new Set(choice.transformation ?? [...TRANSFORMATIONS, ...present])].flatMap((name) => {
    if (name === 'isometry' || present.includes(name)) {
      return shapeClass.shapes.filter(
        (shape) => shape.transformation === name && (choice.strength?.includes(shape.strength) ?? true),
      );
    }
    return [...new Set(choice.strength ?? STRENGTHS)].map((strength) =>
      simulatedShape(shapeClass, { transformation: name as Transformation, strength, seed: choice.seed }),
    );
  });
  return { name: shapeClass.name, readNull: () => shapeClass.readNull(), shapes };
}
