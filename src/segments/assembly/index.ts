export { gatherFaces, linkFaces, normalize } from './faces';
export { contract } from './graph';
export { components, mark, prepareKnife, rimOf, select, strip } from './knife';
export { settle } from './min-cut';
export { measurePatches, pairUp, weighFaces } from './patches';
export { addPatches, grow, isNew, kindle, nextSide, prepareSweep, sumMoments } from './sweep';
export { priceEdges, priceLinks } from './terrain';
