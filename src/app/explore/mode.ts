import type { ComponentChildren } from 'preact';
import type { Job } from '../state/use-job.js';
import type { useMesh, ViewProps } from '../state/use-mesh.js';
import type { PictureProps } from '../viewer/viewport.js';

/** `active` is false while another mode is on show, too. */
export type ModeProps = ViewProps & ReturnType<typeof useMesh>;

/** What one of Explore's modes puts in each place of the view. The modes share one picture, and so its camera. */
export interface Mode {
  jobs: Job<unknown>[];
  settings: ComponentChildren;
  picture: PictureProps;
  /** What floats over the picture. */
  cards?: ComponentChildren;
  strip: ComponentChildren;
  results: ComponentChildren;
}
