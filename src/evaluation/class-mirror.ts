import type { NullShape } from './dataset.js';
import type { GroundTruth } from './measures/overlap.js';
import { mirrorMap } from './mirror-map.js';
import { toMesh } from '../mesh/mesh-input.js';
import { MeshMserError } from '../support/errors.js';
import type { Evaluation } from './result-types.js';

/** Completes the ground truth of one class's shapes with the mirrored map, and knows where that came from. */
export class ClassMirror {
  origin: Evaluation['classes'][number]['mirror'] = 'none';
  private map: ArrayLike<number> | undefined;
  private searched = false;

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
