import { BackSide, Color, Group, Mesh, MeshBasicMaterial, SphereGeometry, Vector3, type Camera } from 'three';
import { cssColor, type Rgb } from './paint.js';

export interface Marker {
  vertex: number;
  color?: Rgb;
}

const INK: Rgb = [20, 24, 31];
/** A marker's radius, as a share of its distance from the camera. */
const SIZE = 0.004;
const RIM = 1.45;

/** Beads on some vertices. They keep their size on the screen, and show faintly from behind the mesh. */
export class Markers {
  readonly group = new Group();
  private readonly sphere = new SphereGeometry();
  private readonly rim = new MeshBasicMaterial({ side: BackSide, depthTest: false, transparent: true });
  /** By colour. They are kept, as three.js drops a shader with the last material that uses it. */
  private readonly materials = new Map<string, MeshBasicMaterial[]>();

  set(markers: readonly Marker[], positions: Float32Array): void {
    this.group.clear();
    for (const { vertex, color = INK } of markers) {
      // A link can name any vertex.
      if (3 * vertex >= positions.length) continue;
      const bead = new Group();
      for (const [layer, material] of [this.rim, ...this.materialsOf(color)].entries()) {
        const ball = new Mesh(this.sphere, material);
        ball.renderOrder = 1 + layer;
        if (material === this.rim) ball.scale.setScalar(RIM);
        bead.add(ball);
      }
      bead.position.fromArray(positions, 3 * vertex);
      this.group.add(bead);
    }
  }

  scaleFor({ position }: Camera): void {
    for (const bead of this.group.children)
      bead.scale.setScalar(SIZE * bead.getWorldPosition(new Vector3()).distanceTo(position));
  }

  private materialsOf(rgb: Rgb): MeshBasicMaterial[] {
    const name = cssColor(rgb);
    const shared = { color: new Color(name), transparent: true };
    const materials = this.materials.get(name) ?? [
      new MeshBasicMaterial({ ...shared, opacity: 0.4, depthTest: false }),
      new MeshBasicMaterial(shared),
    ];
    this.materials.set(name, materials);
    return materials;
  }
}
