import { bone, chain, X, Y, Z, type Ball, type Bone, type Figure, type Turn, type Vector } from './figure.js';

// At rest the arm points along ARM with the palm forwards. A turn about FLEX brings the hand forwards.
const ARM: Vector = [0.8, -0.6, 0];
const FLEX: Vector = [-0.6, -0.8, 0];

/** A ball at some distance from the shoulder, and some way to the side of the thumb. */
const onArm = (along: number, across: number, z: number, radius: number): Ball => [
  0.185 + 0.8 * along + 0.6 * across,
  1.415 - 0.6 * along + 0.8 * across,
  z - 0.01,
  radius,
];

function finger(along: number, across: number, length: number, splay: number, radius: number): Bone {
  const at = (share: number, z: number, taper: number) =>
    onArm(along + share * length, across + share * length * splay, z, taper * radius);
  return bone('hand', ...chain([at(0, 0, 1.05), at(0.55, 0.002, 0.97), at(1, 0.01, 0.82)], 0.008));
}

const fingers = {
  index: finger(0.645, 0.036, 0.088, 0.27, 0.0108),
  middle: finger(0.651, 0.01, 0.099, 0.04, 0.011),
  ring: finger(0.647, -0.016, 0.09, -0.2, 0.0106),
  little: finger(0.634, -0.04, 0.068, -0.52, 0.01),
};

const bones: Record<string, Bone> = {
  pelvis: bone(
    undefined,
    { from: [0, 0.965, 0, 0.104], to: [0, 1.11, 0.006, 0.094], stretch: [1.4, 1, 1], blend: 0 },
    { from: [0.06, 0.93, -0.028, 0.084], blend: 0.04 },
  ),
  chest: bone(
    'pelvis',
    { from: [0, 1.11, 0.006, 0.094], to: [0, 1.345, 0.004, 0.11], stretch: [1.4, 1, 1], blend: 0 },
    { from: [0.068, 1.23, 0, 0.062], to: [0.112, 1.36, -0.006, 0.066], blend: 0.035 },
    { from: [0.02, 1.45, -0.014, 0.05], to: [0.15, 1.415, -0.01, 0.042], blend: 0.05 },
  ),
  head: bone(
    'chest',
    { from: [0, 1.5, -0.012, 0.052], to: [0, 1.58, 0, 0.05], blend: 0.025 },
    { from: [0, 1.668, 0.008, 0.094], stretch: [0.9, 1, 1.1], blend: 0.02 },
    { from: [0, 1.628, 0.03, 0.073], stretch: [0.97, 1.3, 1], blend: 0.014 },
    { from: [0, 1.655, 0.101, 0.01], to: [0, 1.624, 0.106, 0.014], blend: 0.014 },
    { from: [0.085, 1.64, 0.002, 0.022], stretch: [0.55, 1.15, 0.75], blend: 0.008 },
  ),
  arm: bone('chest', { from: onArm(0, 0, 0, 0.058), to: onArm(0.29, 0, 0, 0.039), blend: 0.03 }),
  forearm: bone(
    'arm',
    ...chain([onArm(0.29, 0, 0, 0.039), onArm(0.36, 0.002, 0, 0.042), onArm(0.53, 0, 0, 0.025)], 0),
  ),
  hand: bone(
    'forearm',
    { from: onArm(0.545, 0, 0, 0.026), to: onArm(0.575, 0, 0, 0.032), stretch: [1, 1, 0.68], blend: 0.008 },
    {
      from: onArm(0.58, 0.012, 0, 0.025),
      to: onArm(0.632, 0.021, 0, 0.026),
      stretch: [1, 1, 0.55],
      blend: 0.008,
    },
    {
      from: onArm(0.58, -0.014, 0, 0.025),
      to: onArm(0.626, -0.022, 0, 0.026),
      stretch: [1, 1, 0.55],
      blend: 0.008,
    },
  ),
  thumb: bone(
    'hand',
    ...chain(
      [onArm(0.568, 0.022, 0.006, 0.018), onArm(0.592, 0.06, 0.014, 0.013), onArm(0.624, 0.1, 0.02, 0.0102)],
      0.012,
    ),
  ),
  ...fingers,
  thigh: bone(
    'pelvis',
    ...chain(
      [
        [0.085, 0.92, 0.002, 0.08],
        [0.108, 0.77, 0.008, 0.082],
        [0.135, 0.5, 0.008, 0.053],
      ],
      0.03,
    ),
  ),
  shin: bone(
    'thigh',
    ...chain(
      [
        [0.135, 0.5, 0.008, 0.053],
        [0.144, 0.38, -0.008, 0.059],
        [0.152, 0.29, -0.012, 0.052],
        [0.168, 0.1, -0.016, 0.032],
      ],
      0,
    ),
  ),
  foot: bone(
    'shin',
    { from: [0.168, 0.078, -0.014, 0.031], to: [0.182, 0.036, 0.07, 0.028], blend: 0.012 },
    { from: [0.167, 0.034, -0.026, 0.032], to: [0.174, 0.03, 0.03, 0.028], blend: 0.02 },
    {
      from: [0.178, 0.028, 0.05, 0.034],
      to: [0.194, 0.023, 0.135, 0.037],
      stretch: [1.12, 0.58, 1],
      blend: 0.02,
    },
  ),
};

const curl = (left: number, right: number) =>
  Object.keys(fingers).map((name): Turn => [name, FLEX, left, right]);

const waving: Turn[] = [
  ['arm', Z, -28, 48],
  ['arm', Y, 0, -12],
  ['forearm', FLEX, 18, 10],
  ['forearm', Z, 0, 62],
  ['hand', ARM, 35, 0],
  ['head', Z, -8],
  ['chest', Z, -5],
  ['thigh', Z, -3, 3],
];

const walking: Turn[] = [
  ['arm', ARM, 35],
  ['arm', Z, -34],
  ['arm', X, 26, -26],
  ['forearm', FLEX, 18, 40],
  ['chest', Y, 8],
  ['thigh', Z, -3],
  ['thigh', X, -26, 16],
  ['shin', X, 12, 26],
  ['foot', X, -4, -8],
  ...curl(15, 15),
];

const cheering: Turn[] = [
  ['arm', Z, 58],
  ['forearm', Z, 28],
  ['head', X, -14],
  ['chest', X, -6],
  ['thigh', Z, 15],
  ['foot', X, 22],
];

const running: Turn[] = [
  ['pelvis', X, 10],
  ['arm', ARM, 20],
  ['arm', Z, -26],
  ['arm', X, -34, 42],
  ['forearm', FLEX, 75, 65],
  ['chest', Y, -10],
  ['head', X, -8],
  ['thigh', X, 18, -58],
  ['shin', X, 70, 58],
  ['foot', X, 24, 4],
  ...curl(40, 40),
];

const dancing: Turn[] = [
  ['pelvis', Z, 8],
  ['chest', Z, 14],
  ['chest', Y, -14],
  ['head', Y, 28],
  ['arm', Z, 56, 16],
  ['forearm', Z, 48, 0],
  ['forearm', FLEX, 12, 28],
  ['hand', FLEX, 0, -18],
  ['thigh', Z, 32, 4],
  ['thigh', X, -20, 0],
  ['shin', X, 56, 0],
  ['foot', X, 30, 0],
];

export const HUMAN: Figure = {
  bones,
  poses: [[], waving, walking, cheering, running, dancing],
  cellSize: 0.0068,
  longestEdge: 0.0165,
};
