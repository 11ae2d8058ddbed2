import { readdirSync, statSync } from 'node:fs';
import { basename, dirname, join, relative, sep } from 'node:path';
import { sampleMesh, writeMesh } from '../../index.js';
import { readMeshFile } from '../../node/index.js';
import { sampleNameOf } from '../inputs.js';

export type Content = { path: string } | { bytes: Uint8Array };

/** From a decoded URL path without its first slash. Routes are looked up, and never joined to a folder. */
export type Routes = (route: string) => Promise<Content | undefined>;

const routeOf = (relativePath: string) => relativePath.split(sep).join('/');

function appFiles(folder: string): Map<string, string> {
  const files = readdirSync(folder, { recursive: true, encoding: 'utf8' });
  const entries = files.map((file) => [routeOf(file), join(folder, file)] as const);
  return new Map(entries.filter(([, path]) => statSync(path).isFile()));
}

/** Only the reader knows which other files a mesh is made of. If it fails, the app will say why. */
async function sideFiles(mesh: string): Promise<Map<string, string>> {
  const files = new Map<string, string>();
  const onSideFile = (path: string) => files.set(routeOf(relative(dirname(mesh), path)), path);
  await readMeshFile(mesh, { onSideFile }).catch(() => undefined);
  return files;
}

function meshRoutes(file: string): { name: string; routes: Routes } {
  const sample = sampleNameOf(file);
  const name = sample === undefined ? basename(file) : `${sample}.ply`;
  let found: Promise<Map<string, string>> | undefined;
  const routes: Routes = async (route) => {
    if (sample !== undefined)
      return route === name ? { bytes: writeMesh(sampleMesh(sample), 'ply') } : undefined;
    const path = route === name ? file : (await (found ??= sideFiles(file))).get(route);
    return path === undefined ? undefined : { path };
  };
  return { name, routes };
}

/** The app's files, `meshes.json`, which lists the meshes, and `meshes/N/…` for each with its side files. */
export function createRoutes(appFolder: string, files: readonly string[]): Routes {
  const app = appFiles(appFolder);
  const meshes = files.map(meshRoutes);
  const list = meshes.map(({ name }, index) => ({
    name,
    url: `meshes/${index}/${encodeURIComponent(name)}`,
  }));
  return async (route) => {
    if (route === 'meshes.json') return { bytes: Buffer.from(JSON.stringify(list)) };
    const mesh = /^meshes\/(\d+)\/(.+)$/s.exec(route);
    if (mesh) return meshes.at(Number(mesh[1]))?.routes(mesh[2]);
    const path = app.get(route);
    return path === undefined ? undefined : { path };
  };
}
