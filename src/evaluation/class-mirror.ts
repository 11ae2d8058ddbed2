import type { NullShape } from './dataset.js';
import type { GroundTruth } from './measures/overlap.js';
import { mirrorMap } from './mirror-map.js';
import { correspond } from '../matching/correspond.js';
import type { Shape } from '../shape/shape-types.js';
import { toMesh } from '../mesh/mesh-input.js';
import { MeshMserError } from '../support/errors.js';
import type { Evaluation } from './result-types.js';

/** A shape that is not symmetric has a map to its mirror image too, but a poorer one. */
const LEAST_CONFIDENCE = 0.9;

/** Completes the ground truth of one class's shapes with the mirrored map, and knows where that came from. */
export class ClassMirror {
  origin: Evaluation['classes'][number]['mirror'] = 'none';
  private map: ArrayLike<number> | undefined;
  private searched = false;
  private isMapped = false;

  constructor(
    private readonly nullShape: NullShape,
    private readonly enabled: boolean,
  ) {
    const { mesh, mirror } = nullShape;
    if (!enabled || !mirror) return;
    const vertexCount = toMesh(mesh).positions.length / 3;
    if (mirror.length !== vertexCount) {
      throw new MeshMserError(
        'invalid-mesh',
        `The mirror map has ${mirror.length} rows for ${vertexCount} vertices. Check that it belongs to this mesh.`,
      );
    }
    this.map = mirror;
    this.origin = 'given';
  }

  /** Where the null shape has no plane of symmetry, which gives the closer map, maps it to its mirror image. */
  async derive(truth: GroundTruth, shape: Shape, signal?: AbortSignal): Promise<void> {
    if (!this.enabled || this.isMapped || this.complete(truth).mirroredNullVertices) return;
    this.isMapped = true;
    const { map, confidence } = await correspond(shape, null, { mirror: true, signal });
    if (confidence < LEAST_CONFIDENCE) return;
    this.map = map.map((image, vertex) => (image < 0 ? vertex : image));
    this.origin = 'derived';
  }

  complete(truth: GroundTruth): GroundTruth {
    if (!this.enabled) return { ...truth, mirroredNullVertices: undefined };
    if (truth.mirroredNullVertices) {
      this.origin = 'given';
      return truth;
    }
    if (!this.map && !this.searched) {
      this.searched = true;
      this.map = mirrorMap(this.nullShape.mesh);
      if (this.map) this.origin = 'derived';
    }
    const { map } = this;
    return { ...truth, mirroredNullVertices: map && Array.from(truth.nullVertices, (vertex) => map[vertex]) };
  }
}
