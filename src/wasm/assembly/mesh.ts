// The entry of a second, small module, for the stages before a back end exists. ../../mesh/workspace.ts types it.
export { assembleOperator, measureEdges, surveyMollification } from './mesh-operator';
export { connectVertices, countTrianglesPerEdge, countUp, findEdges, findFaults, largestIndex } from './mesh-topology';
