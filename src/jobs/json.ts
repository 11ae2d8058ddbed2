/** Of a 32-bit integer, with its sign and a comma. */
const MOST_CHARACTERS = 12;
const PIECE = 4096;
const [COMMA, MINUS, ZERO] = [44, 45, 48];
const text = new Uint8Array(PIECE * MOST_CHARACTERS);
const decoder = new TextDecoder();

/** Spells integers at the end of `text`, each after a comma, and returns where they start. */
function spell(integers: Int32Array | Uint32Array, first: number, end: number): number {
  let at = text.length;
  for (let index = end - 1; index >= first; index--) {
    let rest = Math.abs(integers[index]);
    do {
      const tens = (rest / 10) | 0;
      text[--at] = ZERO + rest - 10 * tens;
      rest = tens;
    } while (rest > 0);
    if (integers[index] < 0) text[--at] = MINUS;
    text[--at] = COMMA;
  }
  return at;
}

/** Three times as fast as `join`, which makes a string of each number. */
function integerList(integers: Int32Array | Uint32Array): string {
  let list = '';
  for (let first = 0; first < integers.length; first += PIECE) {
    const start = spell(integers, first, Math.min(first + PIECE, integers.length));
    list += decoder.decode(text.subarray(start + Number(first === 0)));
  }
  return `[${list}]`;
}

/** As `JSON.stringify`, but typed arrays become plain ones. A replacer would be called for each of their entries. */
export function toJson(value: unknown): string {
  if (value instanceof Int32Array || value instanceof Uint32Array) return integerList(value);
  if (ArrayBuffer.isView(value)) return JSON.stringify(Array.from(value as Float64Array));
  if (typeof value !== 'object' || value === null) return JSON.stringify(value) ?? 'null';
  if (Array.isArray(value))
    return typeof value[0] === 'object' ? `[${value.map(toJson).join()}]` : JSON.stringify(value);
  let fields = '';
  for (const [name, field] of Object.entries(value))
    if (field !== undefined) fields += `${fields && ','}${JSON.stringify(name)}:${toJson(field)}`;
  return `{${fields}}`;
}
