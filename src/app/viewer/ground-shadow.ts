import { blur2 } from 'd3';
import { Box3, DataTexture, LinearFilter, Mesh, MeshBasicMaterial, PlaneGeometry, type Vector3 } from 'three';

const TEXELS = 96;
/** The ground's width. Shapes lie within the unit ball, and the rest leaves room for the blur. */
const WIDTH = 2.6;
const OPACITY = 0.3;

/** A soft shadow on the ground, darkest where the shape is near it. It is made once per mesh, not per frame. */
export class GroundShadow {
  private readonly pixels = new Uint8Array(4 * TEXELS * TEXELS);
  private readonly map = new DataTexture(this.pixels, TEXELS, TEXELS);
  readonly plane = new Mesh(
    new PlaneGeometry(WIDTH, WIDTH).rotateX(-Math.PI / 2),
    new MeshBasicMaterial({ map: this.map, transparent: true, opacity: OPACITY, depthWrite: false }),
  );

  castFrom(uprightPoints: Vector3[]): void {
    const ground = new Box3().setFromPoints(uprightPoints).min.y;
    const darkness = new Float32Array(TEXELS * TEXELS);
    const texelAt = (coordinate: number) => Math.floor((coordinate / WIDTH + 0.5) * TEXELS);
    for (const { x, y, z } of uprightPoints) {
      const texel = texelAt(-z) * TEXELS + texelAt(x);
      darkness[texel] = Math.max(darkness[texel], 0.25 + 0.75 * Math.exp(8 * (ground - y)));
    }
    blur2({ data: darkness, width: TEXELS }, 1.8);
    darkness.forEach((value, texel) => (this.pixels[4 * texel + 3] = 255 * value));
    this.map.magFilter = this.map.minFilter = LinearFilter;
    this.map.needsUpdate = true;
    this.plane.position.y = ground - 0.003;
  }
}
