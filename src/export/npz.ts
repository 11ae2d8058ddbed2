import { zipSync } from 'fflate';
import { bytesOf } from '../support/arrays.js';
import { joinBytes } from './bytes.js';
import { checkSize, vector, type NumericVariable, type Variables } from './variables.js';

const MAGIC = Uint8Array.of(0x93, 0x4e, 0x55, 0x4d, 0x50, 0x59, 1, 0);
const ALIGNMENT = 64;

function encode(variable: NumericVariable | string): {
  type: string;
  shape: number[];
  data: ArrayBufferView;
} {
  if (typeof variable === 'string') {
    const data = Uint32Array.from(variable, (character) => character.codePointAt(0) ?? 0);
    return { type: `<U${data.length}`, shape: [], data };
  }
  const { kind, shape, values } = variable;
  if (kind === 'real')
    return { type: '<f8', shape, data: values instanceof Float64Array ? values : new Float64Array(values) };
  return kind === 'mask'
    ? { type: '|b1', shape, data: new Uint8Array(values) }
    : { type: '<i4', shape, data: new Int32Array(values) };
}

function npy(variable: NumericVariable | string): Uint8Array {
  const { type, shape, data } = encode(variable);
  const text = `{'descr': '${type}', 'fortran_order': False, 'shape': (${shape.map((size) => `${size},`).join(' ')}), }`;
  const preamble = MAGIC.length + 2;
  const length = Math.ceil((preamble + text.length + 1) / ALIGNMENT) * ALIGNMENT - preamble;
  return joinBytes([MAGIC, bytesOf(Uint16Array.of(length)), `${text.padEnd(length - 1)}\n`, bytesOf(data)]);
}

/** As `numpy.savez` writes it: uncompressed, and with no pickle. The date is fixed, so equal results give equal bytes. */
export function writeNpz(variables: Variables): Uint8Array {
  checkSize(variables);
  const entries = Object.entries(variables).flatMap(([name, variable]) => {
    if (typeof variable === 'string' || 'kind' in variable) return [[`${name}.npy`, npy(variable)]];
    // NumPy has no sparse type. These are the arguments of SciPy's csr_matrix.
    return [
      [`${name}_data.npy`, npy(vector('real', variable.values))],
      [`${name}_indices.npy`, npy(vector('integer', variable.columns))],
      [`${name}_indptr.npy`, npy(vector('integer', variable.rowStart))],
    ];
  });
  return zipSync(Object.fromEntries(entries), { level: 0, mtime: new Date(2000, 0, 1) });
}
