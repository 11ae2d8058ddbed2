"""Times SciPy's shift-invert eigsh on an operator that scipy.ts saved, and prints JSON.

usage: eigsh.py FILE K superlu|cholmod CALLS
"""
import json
import resource
import sys
import time

import numpy as np
import scipy.sparse as sparse
from scipy.sparse.linalg import LinearOperator, eigsh

path, k, solver, calls = sys.argv[1], int(sys.argv[2]), sys.argv[3], int(sys.argv[4])
with open(path, "rb") as file:
    size, edge_count = map(int, np.fromfile(file, np.uint32, 2))
    ends = np.fromfile(file, np.uint32, 2 * edge_count).astype(np.int32).reshape(-1, 2)
    weights = np.fromfile(file, np.float64, edge_count)
    areas = np.fromfile(file, np.float64, size)
    # Present only for a consistent mass, whose row sums are the areas.
    couplings = np.fromfile(file, np.float64)


def difference_form(edge_weights):
    upper = sparse.coo_matrix((edge_weights, ends.T), shape=(size, size))
    adjacency = upper + upper.T
    return (sparse.diags(np.asarray(adjacency.sum(axis=1)).ravel()) - adjacency).tocsc()


stiffness = difference_form(weights)
mass = sparse.diags(areas).tocsc()
if len(couplings):
    mass = mass - difference_form(couplings)
shift = -0.01 / areas.sum()


def with_superlu():
    return eigsh(stiffness, k, mass, sigma=shift)[0]


def with_cholmod():
    shifted = stiffness - shift * mass
    # scikit-sparse 0.5 renamed its interface.
    if hasattr(cholmod, "cho_factor"):
        solve = cholmod.cho_factor(sparse.csc_array(shifted)).solve
    else:
        solve = cholmod.cholesky(shifted)
    inverse = LinearOperator((size, size), matvec=solve, dtype=np.float64)
    return eigsh(stiffness, k, mass, sigma=shift, OPinv=inverse, tol=1e-5)[0]


if solver == "cholmod":
    from sksparse import cholmod

milliseconds = []
for _ in range(calls):
    start = time.perf_counter()
    eigenvalues = with_cholmod() if solver == "cholmod" else with_superlu()
    milliseconds.append(1000 * (time.perf_counter() - start))

peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
megabytes = peak / (2**20 if sys.platform == "darwin" else 2**10)
print(json.dumps({"milliseconds": milliseconds, "megabytes": megabytes, "eigenvalues": sorted(eigenvalues)}))
