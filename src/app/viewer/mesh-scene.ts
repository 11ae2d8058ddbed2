import {
  BufferAttribute,
  BufferGeometry,
  DataTexture,
  DoubleSide,
  Group,
  Mesh,
  PerspectiveCamera,
  Scene,
  ShaderMaterial,
  SRGBColorSpace,
  Vector3,
  type WebGLRenderer,
} from 'three';
import { borderGeometry } from './borders.js';
import type { DisplayMesh } from './display-mesh.js';
import { broadsideDirection, frameCamera, outlinePoints, uprightRotation } from './framing.js';
import { GroundShadow } from './ground-shadow.js';
import { BARE_SURFACE, type Paint, type Rgb } from './paint.js';
import fragmentShader from './surface.frag.glsl?raw';
import vertexShader from './surface.vert.glsl?raw';
import type { UpAxis } from './up-axis.js';

const PALETTE_WIDTH = 256;

function paletteTexture(palette: readonly Rgb[]): DataTexture {
  const colors = [BARE_SURFACE, ...palette];
  const rows = Math.ceil(colors.length / PALETTE_WIDTH);
  const pixels = new Uint8Array(4 * PALETTE_WIDTH * rows);
  colors.forEach((color, texel) => pixels.set([...color, 255], 4 * texel));
  const texture = new DataTexture(pixels, PALETTE_WIDTH, rows);
  texture.colorSpace = SRGBColorSpace;
  texture.needsUpdate = true;
  return texture;
}

/** One painted mesh and a camera on it. It needs no page, so workers draw thumbnails with it too. */
export class MeshScene {
  readonly camera = new PerspectiveCamera(26, 1, 0.02, 100);
  /** Holds what is drawn in the mesh's own axes. */
  readonly model = new Group();
  readonly surface: Mesh;
  private readonly borders: Mesh;
  private readonly shadow = new GroundShadow();
  private readonly scene = new Scene().add(this.model, this.shadow.plane);
  private readonly uniforms = {
    palette: { value: paletteTexture([]) },
    isField: { value: false },
    pixelRatio: { value: 1 },
  };
  private mesh: DisplayMesh | null = null;
  private paint: Paint | null = null;
  private outline: Vector3[] = [];

  constructor() {
    const shared = { vertexShader, fragmentShader, uniforms: this.uniforms, side: DoubleSide };
    const overlay = { transparent: true, forceSinglePass: true, polygonOffset: true, polygonOffsetUnits: -4 };
    this.surface = new Mesh(new BufferGeometry(), new ShaderMaterial(shared));
    this.borders = new Mesh(
      new BufferGeometry(),
      new ShaderMaterial({ ...shared, ...overlay, defines: { BORDER: true } }),
    );
    this.model.add(this.surface, this.borders);
  }

  /** Shows the mesh bare, until the next `setPaint`. */
  setMesh(mesh: DisplayMesh, up: UpAxis): void {
    this.mesh = mesh;
    this.paint = null;
    this.surface.geometry.dispose();
    this.surface.geometry = new BufferGeometry()
      .setAttribute('position', new BufferAttribute(mesh.positions, 3))
      .setAttribute('normal', new BufferAttribute(mesh.normals, 3))
      .setAttribute('value', new BufferAttribute(new Float32Array(mesh.positions.length / 3), 1))
      .setIndex(new BufferAttribute(mesh.triangles, 1));
    this.setPaint(null);

    this.model.quaternion.copy(uprightRotation(up));
    this.outline = outlinePoints(mesh.positions, this.model.quaternion);
    this.shadow.castFrom(this.outline);
  }

  setPaint(paint: Paint | null): void {
    const labels = paint?.borders;
    if (!paint || paint.values !== this.paint?.values) {
      const values = this.surface.geometry.getAttribute('value');
      if (paint) values.array.set(paint.values);
      else values.array.fill(-1);
      values.needsUpdate = true;
    }
    this.borders.visible = labels !== undefined;
    if (this.mesh && labels && labels !== this.paint?.borders) {
      this.borders.geometry.dispose();
      this.borders.geometry = borderGeometry(this.mesh, labels);
    }
    this.uniforms.palette.value.dispose();
    this.uniforms.palette.value = paletteTexture(paint?.palette ?? []);
    this.uniforms.isField.value = paint?.kind === 'field';
    this.paint = paint;
  }

  /** Fills the view with the mesh, and returns the point that the camera faces. */
  frame(): Vector3 {
    return frameCamera(this.camera, this.outline, broadsideDirection(this.outline));
  }

  render(renderer: WebGLRenderer): void {
    this.uniforms.pixelRatio.value = renderer.getPixelRatio();
    renderer.render(this.scene, this.camera);
  }
}
