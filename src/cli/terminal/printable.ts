const CONTROLS = /[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu;
/** Those that JSON allows raw inside a string. */
const CONTROLS_IN_JSON = /[\u007f-\u009f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]/g;

const spell = (character: string) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;

/** Spells out the characters with which a file name could break a line, drive the terminal or reorder text. */
export const printable = (text: string): string => text.replace(CONTROLS, spell);

/** The same for JSON text, whose values it leaves as they are. */
export const printableJson = (json: string): string => json.replace(CONTROLS_IN_JSON, spell);
