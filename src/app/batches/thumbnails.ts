import { WebGLRenderer } from 'three';
import type { DisplayMesh } from '../viewer/display-mesh.js';
import { MeshScene } from '../viewer/mesh-scene.js';
import type { Paint } from '../viewer/paint.js';

const PIXELS = 192;

/** Draws small pictures off the page, so that they keep coming in a hidden tab. Without WebGL2 there are none. */
export class Thumbnails {
  private readonly canvas = new OffscreenCanvas(PIXELS, PIXELS);
  private readonly context = this.canvas.getContext('webgl2', { antialias: true });
  private readonly renderer =
    this.context && new WebGLRenderer({ canvas: this.canvas, context: this.context });
  private readonly scene = new MeshScene();

  async draw(mesh: DisplayMesh, paint: Paint): Promise<Blob | undefined> {
    if (!this.renderer || this.context?.isContextLost()) return undefined;
    this.renderer.setClearAlpha(0);
    this.scene.setMesh(mesh, mesh.up);
    this.scene.setPaint(paint);
    this.scene.frame();
    this.scene.render(this.renderer);
    return this.canvas.convertToBlob().catch(() => undefined);
  }
}
