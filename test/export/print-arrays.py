"""Opens an NPZ or MAT export, and prints its arrays as JSON."""
import json
import sys

import numpy
import scipy.io
import scipy.sparse


def describe(array):
    if scipy.sparse.issparse(array):
        return {"data": describe(array.data), "indices": describe(array.indices), "indptr": describe(array.indptr)}
    if array.dtype.kind == "U":
        return json.loads(array.item())
    # As text, since JSON has no NaN.
    values = [repr(float(value)) for value in array.ravel()]
    return {"type": array.dtype.name, "shape": array.shape, "values": values}


path = sys.argv[1]
arrays = numpy.load(path) if path.endswith(".npz") else scipy.io.loadmat(path, mat_dtype=True)
json.dump({name: describe(arrays[name]) for name in arrays if not name.startswith("__")}, sys.stdout)
