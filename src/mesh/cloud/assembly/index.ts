// AssemblyScript. ../kernels.ts describes the exports.
export { ballOf, gatherEdge, lastBall, nextApex, openBalls, rankApexes } from './balls';
export { buildTree, findNearest } from './nearest';
