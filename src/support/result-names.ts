const OF_ANY_FORMAT = /\.(regions|region-\d+|segment-\d+|spectrum)(\.func|\.label)?\.[a-z]+(\.gz)?$/;
/** Users name meshes with these words too, so only the formats that are written count. */
const OF_FEW_FORMATS = /\.(map\.(json|ply|csv|npz|mat)|segments\.(json|seg|ply|glb|vtk|npz|mat))(\.gz)?$/;

/** Whether a command or the app wrote this file. A folder that takes its own results must not grow new inputs. */
export const isResultName = (name: string): boolean => OF_ANY_FORMAT.test(name) || OF_FEW_FORMATS.test(name);

/** A result's name that a user's mesh may well have too, such as `city.map.ply`. */
export const isCommonName = (name: string): boolean => OF_FEW_FORMATS.test(name);

/** A file that we write names its format version within this many bytes of an end; a mesh, of its start. */
export const STAMP_BYTES = 2048;

export const hasStamp = (text: string): boolean => text.includes('formatVersion');
