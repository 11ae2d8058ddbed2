import { bone, chain, X, Y, Z, type Bone, type Figure, type Turn } from './figure.js';

const bones: Record<string, Bone> = {
  hips: bone(undefined, {
    from: [0, 0.485, -0.23, 0.096],
    to: [0, 0.478, -0.05, 0.1],
    stretch: [0.92, 1, 1],
    blend: 0,
  }),
  chest: bone('hips', {
    from: [0, 0.478, -0.05, 0.1],
    to: [0, 0.456, 0.16, 0.128],
    stretch: [0.92, 1, 1],
    blend: 0,
  }),
  neck: bone('chest', {
    from: [0, 0.51, 0.23, 0.09],
    to: [0, 0.65, 0.33, 0.062],
    stretch: [0.92, 1, 1],
    blend: 0.04,
  }),
  head: bone(
    'neck',
    { from: [0, 0.68, 0.35, 0.066], to: [0, 0.696, 0.38, 0.076], blend: 0.02 },
    { from: [0, 0.67, 0.43, 0.047], to: [0, 0.657, 0.524, 0.032], blend: 0.025 },
    { from: [0, 0.67, 0.552, 0.015], stretch: [1.2, 0.9, 1], blend: 0.008 },
    { from: [0.036, 0.72, 0.434, 0.015], blend: 0.01 },
  ),
  ear: bone(
    'head',
    ...chain(
      [
        [0.042, 0.742, 0.358, 0.036],
        [0.06, 0.785, 0.356, 0.036],
        [0.088, 0.856, 0.36, 0.017],
      ],
      0.014,
      [1, 1, 0.55],
    ),
  ),
  foreleg: bone('chest', { from: [0.07, 0.45, 0.2, 0.06], to: [0.08, 0.3, 0.175, 0.04], blend: 0.04 }),
  foreshank: bone('foreleg', { from: [0.08, 0.3, 0.175, 0.04], to: [0.08, 0.11, 0.185, 0.026], blend: 0 }),
  forepaw: bone(
    'foreshank',
    { from: [0.08, 0.11, 0.185, 0.026], to: [0.08, 0.04, 0.195, 0.025], blend: 0 },
    {
      from: [0.08, 0.025, 0.203, 0.03],
      to: [0.08, 0.024, 0.226, 0.031],
      stretch: [1, 0.76, 1],
      blend: 0.015,
    },
  ),
  thigh: bone('hips', {
    from: [0.058, 0.46, -0.24, 0.084],
    to: [0.086, 0.31, -0.21, 0.05],
    stretch: [0.8, 1, 1],
    blend: 0.035,
  }),
  shank: bone('thigh', {
    from: [0.086, 0.31, -0.21, 0.05],
    to: [0.088, 0.17, -0.31, 0.03],
    stretch: [0.8, 1, 1],
    blend: 0,
  }),
  hindpaw: bone(
    'shank',
    { from: [0.088, 0.17, -0.312, 0.026], to: [0.088, 0.04, -0.3, 0.024], blend: 0.006 },
    {
      from: [0.088, 0.025, -0.292, 0.029],
      to: [0.088, 0.024, -0.268, 0.03],
      stretch: [1, 0.76, 1],
      blend: 0.015,
    },
  ),
  tail: bone(
    'hips',
    ...chain(
      [
        [0, 0.535, -0.305, 0.032],
        [0, 0.555, -0.38, 0.03],
        [0, 0.59, -0.45, 0.036],
      ],
      0.03,
    ),
  ),
  tailTip: bone(
    'tail',
    ...chain(
      [
        [0, 0.59, -0.45, 0.036],
        [0, 0.64, -0.51, 0.038],
        [0, 0.7, -0.55, 0.031],
        [0, 0.76, -0.565, 0.018],
      ],
      0,
    ),
  ),
};

const trotting: Turn[] = [
  ['foreleg', X, -32, 20],
  ['foreshank', X, -18, 0],
  ['forepaw', X, 55, 8],
  ['thigh', X, 20, -22],
  ['hindpaw', X, 12, -8],
  ['neck', X, 12],
  ['tail', X, -18],
];

const leaping: Turn[] = [
  ['hips', X, -10],
  ['foreleg', X, -46, -34],
  ['foreshank', X, -30, -36],
  ['forepaw', X, 28, 50],
  ['thigh', X, 42, 30],
  ['hindpaw', X, 34, 26],
  ['neck', X, 20],
  ['head', X, -12],
  ['ear', X, -30],
  ['tail', X, -16],
  ['tailTip', X, -26],
];

const sniffing: Turn[] = [
  ['chest', X, 12],
  ['neck', X, 48],
  ['head', X, -12],
  ['foreleg', X, 0, -24],
  ['foreshank', X, -36, -22],
  ['forepaw', X, 18, 24],
  ['tail', X, 28],
];

const lookingBack: Turn[] = [
  ['chest', Y, 22],
  ['neck', Y, 32],
  ['head', Y, 30],
  ['head', Z, 10],
  ['ear', Z, -24, 4],
  ['foreleg', X, -26, 0],
  ['foreshank', X, -42, 0],
  ['forepaw', X, 65, 0],
  ['tail', Y, -28],
  ['tailTip', Y, -32],
];

const rearing: Turn[] = [
  ['hips', X, -44],
  ['chest', X, -8],
  ['thigh', X, 34, 26],
  ['shank', X, 12],
  ['foreleg', X, -10, 12],
  ['foreshank', X, -42],
  ['forepaw', X, 60],
  ['neck', X, 14],
  ['head', X, 16],
  ['tail', X, 26],
];

export const ANIMAL: Figure = {
  bones,
  poses: [[], trotting, leaping, sniffing, lookingBack, rearing],
  cellSize: 0.008,
  longestEdge: 0.012,
};
