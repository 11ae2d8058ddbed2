import { Mesh, MeshBasicMaterial, Raycaster, SphereGeometry, Vector2, Vector3, WebGLRenderer } from 'three';
import { OrbitControls } from 'three/addons/controls/OrbitControls.js';
import type { DisplayMesh } from './display-mesh.js';
import { MeshScene } from './mesh-scene.js';
import type { Paint } from './paint.js';
import type { UpAxis } from './up-axis.js';

const PICTURE_PIXEL_RATIO = 3;
/** The marker's radius, as a share of its distance from the camera. */
const MARKER_SIZE = 0.0035;

/** A mesh on a canvas that the user can turn. It draws only when something has changed. */
export class Viewer {
  readonly controls: OrbitControls;
  private readonly renderer: WebGLRenderer;
  private readonly scene = new MeshScene();
  private readonly marker = new Mesh(new SphereGeometry(), new MeshBasicMaterial({ color: 0x14181f }));
  private readonly resizes = new ResizeObserver(() => this.resize());
  private pendingFrame: number | null = null;
  /** Until the user moves the camera, it follows the canvas's size. */
  private framed = true;

  /** Gives null where the browser has no WebGL2. */
  static create(canvas: HTMLCanvasElement): Viewer | null {
    const context = canvas.getContext('webgl2', { antialias: true, alpha: true });
    return context && new Viewer(canvas, context);
  }

  private constructor(
    private readonly canvas: HTMLCanvasElement,
    context: WebGL2RenderingContext,
  ) {
    this.renderer = new WebGLRenderer({ canvas, context });
    this.renderer.setClearAlpha(0);
    this.marker.visible = false;
    this.scene.model.add(this.marker);
    this.controls = new OrbitControls(this.scene.camera, canvas);
    Object.assign(this.controls, { zoomToCursor: true, minDistance: 0.05, maxDistance: 40 });
    this.controls.addEventListener('change', () => {
      this.framed = false;
      this.requestDraw();
    });
    canvas.addEventListener('webglcontextrestored', () => this.requestDraw());
    this.resizes.observe(canvas);
  }

  setMesh(mesh: DisplayMesh, up: UpAxis): void {
    this.scene.setMesh(mesh, up);
    this.resetView();
  }

  setPaint(paint: Paint | null): void {
    this.scene.setPaint(paint);
    this.requestDraw();
  }

  setMarker(vertex: number | null): void {
    this.marker.visible = vertex !== null;
    if (vertex !== null) this.scene.surface.getVertexPosition(vertex, this.marker.position);
    this.requestDraw();
  }

  resetView(): void {
    this.controls.target.copy(this.scene.frame());
    this.controls.update();
    this.framed = true;
    this.requestDraw();
  }

  /** The vertex under a point of the canvas, given as shares of its width and height from the top left. */
  vertexAt(x: number, y: number): number | null {
    const { surface, camera } = this.scene;
    const raycaster = new Raycaster();
    raycaster.setFromCamera(new Vector2(2 * x - 1, 1 - 2 * y), camera);
    const hit = raycaster.intersectObject(surface).at(0);
    if (!hit?.face) return null;
    const point = surface.worldToLocal(hit.point);
    const distance = (vertex: number) => surface.getVertexPosition(vertex, new Vector3()).distanceTo(point);
    return [hit.face.a, hit.face.b, hit.face.c].sort((one, other) => distance(one) - distance(other))[0];
  }

  /** The current view as a PNG with a clear background, at print resolution. */
  picture(): Promise<Blob | null> {
    this.renderer.setPixelRatio(PICTURE_PIXEL_RATIO);
    this.draw();
    const picture = new Promise<Blob | null>((resolve) => this.canvas.toBlob(resolve));
    this.resize();
    return picture;
  }

  dispose(): void {
    if (this.pendingFrame !== null) cancelAnimationFrame(this.pendingFrame);
    this.resizes.disconnect();
    this.controls.dispose();
    this.renderer.dispose();
    // A page may hold only a few contexts, and the garbage collector frees them late.
    this.renderer.forceContextLoss();
  }

  private resize(): void {
    const { clientWidth: width, clientHeight: height } = this.canvas;
    if (width === 0 || height === 0) return;
    this.renderer.setDrawingBufferSize(width, height, Math.min(devicePixelRatio, 2));
    this.scene.camera.aspect = width / height;
    this.scene.camera.updateProjectionMatrix();
    if (this.framed) this.resetView();
    // Resizing clears the canvas; waiting for the next frame would flicker.
    this.draw();
  }

  private requestDraw(): void {
    this.pendingFrame ??= requestAnimationFrame(() => this.draw());
  }

  private draw(): void {
    if (this.pendingFrame !== null) cancelAnimationFrame(this.pendingFrame);
    this.pendingFrame = null;
    const distance = this.marker.getWorldPosition(new Vector3()).distanceTo(this.scene.camera.position);
    this.marker.scale.setScalar(MARKER_SIZE * distance);
    this.scene.render(this.renderer);
  }
}
