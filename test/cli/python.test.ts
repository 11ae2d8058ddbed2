// What people who come from Python do: the manual's own functions, SciPy on the matrices, and nibabel on GIFTI.
import { execFile } from 'node:child_process';
import { chmodSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { promisify } from 'node:util';
import { expect, it } from 'vitest';
import { sampleMesh, writeMesh } from '../../src/index.js';
import { findPython } from '../support/python.js';
import { sphere } from '../support/shapes.js';
import { describeUnless } from '../support/shared.js';
import { commandScript, folderWith, run } from './support/command.js';

const python = findPython();
const [, recipe] = /```python\n([^]*?)```/.exec(
  readFileSync(join(import.meta.dirname, '../../docs/python.md'), 'utf8'),
);

/** The script's asserts are the checks. */
async function runPython(script, cwd) {
  const bin = folderWith({
    'mesh-mser': `#!/bin/sh\nexec '${process.execPath}' '${await commandScript()}' "$@"\n`,
  });
  chmodSync(join(bin, 'mesh-mser'), 0o755);
  const env = { ...process.env, PATH: bin + delimiter + process.env.PATH };
  const { stdout } = await promisify(execFile)(python, ['-c', `${script}\nprint("checked")`], { cwd, env });
  expect(stdout.trim()).toBe('checked');
}

async function succeed(words, cwd) {
  const { status, stderr } = await run([...words.split(' '), '--out', 'out'], { cwd });
  expect(status, stderr).toBe(0);
}

describeUnless(!python && 'no Python has NumPy, SciPy and nibabel', 'Python', () => {
  it("runs the manual's functions", () => {
    const { positions, triangles } = sphere(3);
    return runPython(`${recipe}
V = np.array([${positions}, 9, 9, 9]).reshape(-1, 3)
F = np.array([${triangles}]).reshape(-1, 3)
results = spectra([(V, F), (2 * V, F.astype("int32"))], 9) + [spectrum(V, F, 9, "--mass", "consistent")]
for (evals, evecs, mass, stiffness), radius in zip(results, [1, 2, 1]):
    assert np.allclose(evals * radius**2, [0, 2, 2, 2, 6, 6, 6, 6, 6], rtol=0.02)
    assert evecs.shape == (len(V), 9) and mass.shape == stiffness.shape == (len(V), len(V))
    assert np.allclose(evecs.T @ mass @ evecs, np.eye(9), atol=1e-5)
    assert np.allclose(evecs.T @ stiffness @ evecs, np.diag(evals), atol=1e-4)
assert results[0][2].nnz == len(V) - 1 < results[2][2].nnz`);
  });

  it('finds the exported eigenvalues in the exported matrices of a welded STL', async () => {
    const cwd = folderWith({ 'a.stl': writeMesh(sampleMesh('animal-0'), 'stl') });
    await succeed('spectrum a.stl -k 12 --mass consistent --normalize volume --format npz,mat', cwd);
    await runPython(
      `
import numpy as np, scipy.io, scipy.sparse
from scipy.sparse.linalg import eigsh
npz, mat = np.load("out/a.spectrum.npz"), scipy.io.loadmat("out/a.spectrum.mat")
sparse = lambda name: scipy.sparse.csr_matrix((npz[name + "_data"], npz[name + "_indices"], npz[name + "_indptr"]))
for K, M in [(sparse("stiffness"), sparse("massMatrix")), (mat["stiffness"], mat["massMatrix"])]:
    assert K.shape[0] == npz["solvedIndex"].max() + 1 < len(npz["positions"]) / 5
    assert np.allclose(np.sort(eigsh(K.tocsc(), 12, M.tocsc(), sigma=-1)[0]), npz["eigenvalues"], rtol=1e-5, atol=1e-9)
assert (mat["solvedIndex"].ravel() == npz["solvedIndex"] + 1).all()`,
      cwd,
    );
  });

  it('opens GIFTI with nibabel, and finds NaN outside the mask', async () => {
    const mesh = sampleMesh('animal-0');
    const xs = mesh.positions.filter((_, at) => at % 3 === 0);
    const limit = xs.toSorted()[Math.floor(0.1 * xs.length)];
    const cwd = folderWith({
      'a.off': writeMesh(mesh, 'off'),
      'a.txt': xs.map((x) => Number(x > limit)).join('\n'),
    });
    await succeed('spectrum a.off -k 5 --mask {name}.txt --boundary dirichlet --format npz,gii', cwd);
    await succeed('describe a.off --mask a.txt --format npz,gii,label-gii', cwd);
    await runPython(
      `
import nibabel, numpy as np
arrays = lambda path: {array.meta["Name"]: array.data for array in nibabel.load(path).darrays}
same = lambda a, b: np.allclose(a, b, rtol=1e-6, atol=1e-30, equal_nan=True)
npz, modes = np.load("out/a.spectrum.npz"), arrays("out/a.spectrum.func.gii")
outside = npz["mass"] == 0
assert outside[np.loadtxt("a.txt") == 0].all() and 0 < outside.mean() < 0.5 and len(modes) == 5
for mode in range(5):
    assert same(modes[f"eigenfunction{mode}"], np.where(outside, np.nan, npz["eigenvectors"][:, mode]))
npz, values = np.load("out/a.regions.npz"), arrays("out/a.regions.func.gii")
outside = np.isnan(npz["vertexWeights"])
assert outside.any() and same(values["labels"], np.where(outside, np.nan, npz["labels"]))
assert same(values["profile_0"], npz["profile_0"]) and np.isnan(values["profile_0"][outside]).all()
image = nibabel.load("out/a.regions.label.gii")
names = image.labeltable.get_labels_as_dict()
wanted = ["???" if out else f"region {label}" if label >= 0 else "no region" for out, label in zip(outside, npz["labels"])]
assert [names[key] for key in image.darrays[0].data] == wanted and len(set(wanted)) > 3`,
      cwd,
    );
  });
});

it.each([
  ['detect sample:human-0 --mass consistent', /--mass consistent is for the spectrum command alone/],
  ['describe sample:human-0 --boundary dirichlet', /--boundary dirichlet is for the spectrum command alone/],
  ['spectrum sample:human-0 -k 3 --part 1', /part must be/],
])('refuses %s', async (words, message) => {
  const { status, stderr } = await run(words.split(' '));
  expect(status).toBeGreaterThan(0);
  expect(stderr.trim().split('\n')).toEqual([expect.stringMatching(message)]);
});
