import { Raycaster, Vector2, WebGLRenderer } from 'three';
import { OrbitControls } from 'three/addons/controls/OrbitControls.js';
import type { DisplayMesh } from './display-mesh.js';
import { Markers, type Marker } from './markers.js';
import { MeshScene } from './mesh-scene.js';
import { PICTURE_PIXEL_RATIO, type Paint } from './paint.js';
import { spotOnRay, type Spot } from './picking.js';
import type { UpAxis } from './up-axis.js';

/** A mesh on a canvas that the user can turn. It draws only when something has changed. */
export class Viewer {
  readonly controls: OrbitControls;
  private readonly renderer: WebGLRenderer;
  private readonly scene = new MeshScene();
  private readonly markers = new Markers();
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
    this.scene.model.add(this.markers.group);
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

  setMarkers(markers: readonly Marker[]): void {
    if (this.scene.mesh) this.markers.set(markers, this.scene.mesh.positions);
    this.requestDraw();
  }

  resetView(): void {
    this.controls.target.copy(this.scene.frame());
    this.controls.update();
    this.framed = true;
    this.requestDraw();
  }

  /** What lies under a point of the canvas, given as shares of its width and height from the top left. */
  spotAt(x: number, y: number): Spot | null {
    const { mesh, model, camera } = this.scene;
    const raycaster = new Raycaster();
    raycaster.setFromCamera(new Vector2(2 * x - 1, 1 - 2 * y), camera);
    return mesh && spotOnRay(mesh, raycaster.ray.applyMatrix4(model.matrixWorld.clone().invert()));
  }

  /** The current view with a clear background, at print resolution. */
  picture(): OffscreenCanvas {
    this.renderer.setPixelRatio(PICTURE_PIXEL_RATIO);
    this.draw();
    const picture = new OffscreenCanvas(this.canvas.width, this.canvas.height);
    picture.getContext('2d')?.drawImage(this.canvas, 0, 0);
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
    this.markers.scaleFor(this.scene.camera);
    this.scene.render(this.renderer);
  }
}
