export { folderCache } from './folder-cache.js';
export { readMeshFile, readValuesFile, type ReadMeshFileOptions } from './read-mesh-file.js';
export { writeAtomically } from './write-atomically.js';
