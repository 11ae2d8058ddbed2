import {
  BufferAttribute,
  BufferGeometry,
  DataTexture,
  DoubleSide,
  Group,
  Mesh,
  PerspectiveCamera,
  Points,
  Scene,
  ShaderMaterial,
  SRGBColorSpace,
  Vector3,
  type WebGLRenderer,
} from 'three';
import { borderGeometry, faceBorders } from './borders.js';
import type { DisplayMesh } from './display-mesh.js';
import { broadsideDirection, frameCamera, outlinePoints, uprightRotation } from './framing.js';
import { GroundShadow } from './ground-shadow.js';
import { BARE_SURFACE, type Paint, type Rgb } from './paint.js';
import fragmentShader from './surface.frag.glsl?raw';
import vertexShader from './surface.vert.glsl?raw';
import type { UpAxis } from './up-axis.js';

const PALETTE_WIDTH = 256;
/** In the order of the fragment shader's constants. */
const KINDS: Paint['kind'][] = ['regions', 'field', 'faces', 'pattern'];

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

/** One painted mesh and a camera on it. */
export class MeshScene {
  readonly camera = new PerspectiveCamera(26, 1, 0.02, 100);
  /** Holds what is drawn in the mesh's own axes. */
  readonly model = new Group();
  mesh: DisplayMesh | null = null;
  private readonly surface: Mesh;
  private readonly borders: Mesh;
  /** Stands in for the surface of a cloud, and shares its geometry. */
  private readonly points: Points;
  private readonly shadow = new GroundShadow();
  private readonly scene = new Scene().add(this.model, this.shadow.plane);
  private readonly uniforms = {
    palette: { value: paletteTexture([]) },
    kind: { value: 0 },
    checks: { value: new Vector3() },
    pixelRatio: { value: 1 },
    height: { value: 1 },
  };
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
    this.points = new Points(
      this.surface.geometry,
      new ShaderMaterial({ ...shared, defines: { POINTS: true } }),
    );
    this.model.add(this.surface, this.borders, this.points);
  }

  /** Shows the mesh bare, until the next `setPaint`. */
  setMesh(mesh: DisplayMesh, up: UpAxis): void {
    this.mesh = mesh;
    this.paint = null;
    this.surface.geometry.dispose();
    const geometry = new BufferGeometry()
      .setAttribute('position', new BufferAttribute(mesh.positions, 3))
      .setAttribute('normal', new BufferAttribute(mesh.normals, 3))
      .setAttribute('value', new BufferAttribute(new Float32Array(mesh.positions.length), 3));
    if (mesh.radii) geometry.setAttribute('radius', new BufferAttribute(mesh.radii, 1));
    else geometry.setIndex(new BufferAttribute(mesh.triangles, 1));
    this.surface.geometry = this.points.geometry = geometry;
    this.surface.visible = !mesh.radii;
    this.points.visible = !this.surface.visible;
    this.setPaint(null);

    this.model.quaternion.copy(uprightRotation(up));
    this.outline = outlinePoints(mesh.positions, this.model.quaternion);
    this.shadow.castFrom(this.outline);
  }

  setPaint(paint: Paint | null): void {
    const { mesh } = this;
    if (!mesh) return;
    if (!paint) this.setValues([]);
    else if (paint.values !== this.paint?.values) {
      const faces = paint.kind === 'faces' ? faceBorders(mesh, paint.values) : undefined;
      this.setValues(faces?.labels ?? paint.values);
      if (faces) this.setBorders(faces.geometry);
    }
    if (paint?.borders && paint.borders !== this.paint?.borders)
      this.setBorders(borderGeometry(mesh, paint.borders));
    this.borders.visible = paint?.borders !== undefined || paint?.kind === 'faces';
    this.uniforms.palette.value.dispose();
    this.uniforms.palette.value = paletteTexture(paint?.palette ?? []);
    this.uniforms.kind.value = KINDS.indexOf(paint?.kind ?? 'regions');
    if (paint?.checks) this.uniforms.checks.value.copy(paint.checks);
    this.paint = paint;
  }

  /** Fills the view with the mesh, and returns the point that the camera faces. */
  frame(): Vector3 {
    return frameCamera(this.camera, this.outline, broadsideDirection(this.outline));
  }

  render(renderer: WebGLRenderer): void {
    this.uniforms.pixelRatio.value = renderer.getPixelRatio();
    this.uniforms.height.value = renderer.domElement.height;
    renderer.render(this.scene, this.camera);
  }

  /** One or three for each vertex; or none, for bare surface. */
  private setValues(values: ArrayLike<number>): void {
    const attribute = this.surface.geometry.getAttribute('value');
    const { array } = attribute;
    if (values.length === array.length) array.set(values);
    else for (let vertex = 0; vertex < attribute.count; vertex++) array[3 * vertex] = values[vertex] ?? -1;
    attribute.needsUpdate = true;
  }

  private setBorders(geometry: BufferGeometry): void {
    this.borders.geometry.dispose();
    this.borders.geometry = geometry;
  }
}
