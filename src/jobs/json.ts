/** As `JSON.stringify`, but typed arrays become plain ones. A replacer would be called for each of their entries. */
export function toJson(value: unknown): string {
  if (ArrayBuffer.isView(value)) {
    const numbers = value as Float64Array;
    const whole = !(value instanceof Float64Array || value instanceof Float32Array);
    return whole ? `[${numbers.join()}]` : JSON.stringify(Array.from(numbers));
  }
  if (typeof value !== 'object' || value === null) return JSON.stringify(value) ?? 'null';
  if (Array.isArray(value))
    return typeof value[0] === 'object' ? `[${value.map(toJson).join()}]` : JSON.stringify(value);
  const fields = Object.entries(value).filter(([, field]) => field !== undefined);
  return `{${fields.map(([name, field]) => `${JSON.stringify(name)}:${toJson(field)}`).join()}}`;
}
