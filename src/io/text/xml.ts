// XML parsers want the file as one string, would lose the line of a bad number, and choke on VTK's raw data.
import { checkLimit } from '../failures.js';
import { decodeText } from './encoding.js';
import { TextScanner } from './scanner.js';

// Character codes: 33 !, 34 ", 39 ', 45 -, 47 /, 58 :, 60 <, 61 =, 62 >, 63 ?, 91 [, 93 ].
const LONGEST_TEXT = 4096;
const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

/** Walks the tags in a file's bytes. Names are in lower case, and lack their namespace prefix. */
export class XmlTags {
  readonly bytes: Uint8Array;
  name = '';
  kind: 'opening' | 'closing' | 'empty' = 'empty';
  /** The names of the elements around this tag, outermost first. */
  readonly path: string[] = [];
  /** Just past this tag. */
  end = 0;
  private start = 0;
  /** Per attribute: where its name starts and ends, then its value. */
  private readonly spans: number[] = [];

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
  }

  get place(): string {
    return new TextScanner(this.bytes, this.start).place;
  }

  /** Moves to the next tag, past text, comments and declarations. False at the end of the file. */
  next(): boolean {
    const { bytes, path } = this;
    if (this.kind === 'opening') checkLimit('nesting', path.push(this.name));
    for (let at = this.end; (at = bytes.indexOf(60, at)) >= 0;) {
      if (bytes[at + 1] === 33 || bytes[at + 1] === 63) at = this.endOfMarkup(at);
      else if (this.readTag(at)) return true;
      else break;
    }
    this.start = this.end = bytes.length;
    this.kind = 'empty';
    return false;
  }

  /** Over the text that this element starts with, with offsets and lines as in the file. */
  content(): TextScanner {
    return this.kind === 'empty'
      ? new TextScanner(this.bytes.subarray(0, this.end), this.end)
      : this.textAfter();
  }

  /** Likewise, over the text or the CDATA that follows this tag. */
  textAfter(): TextScanner {
    const { bytes, end } = this;
    const stop = bytes.indexOf(60, end);
    if (stop < 0 || decodeText(bytes, stop, stop + 9) !== '<![CDATA[')
      return new TextScanner(bytes.subarray(0, stop < 0 ? end : stop), end);
    return new TextScanner(bytes.subarray(0, this.endOfMarkup(stop) - 3), stop + 9);
  }

  attributes(): Map<string, string> {
    const { bytes, spans } = this;
    const text = (at: number): string =>
      decodeText(bytes, spans[at], Math.min(spans[at + 1], spans[at] + LONGEST_TEXT)).trim();
    const attributes = new Map<string, string>();
    for (let at = 0; at < spans.length; at += 4) {
      const value = text(at + 2).replace(/&(amp|lt|gt|quot|apos);/g, (_, name: string) => ENTITIES[name]);
      attributes.set(text(at).toLowerCase(), value);
    }
    return attributes;
  }

  /** Where an attribute's value starts, or −1. Its closing quote becomes a space, at which a scanner stops. */
  exposeValue(name: string): number {
    const { spans } = this;
    for (let at = 0; at < spans.length; at += 4) {
      if (!this.spells(name, spans[at], spans[at + 1])) continue;
      this.bytes[spans[at + 3]] = 32;
      return spans[at + 2];
    }
    return -1;
  }

  private spells(name: string, start: number, end: number): boolean {
    if (end - start !== name.length) return false;
    for (let at = start; at < end; at++)
      if ((this.bytes[at] | 32) !== name.charCodeAt(at - start)) return false;
    return true;
  }

  /** Just past a declaration, a comment or CDATA. The last two may hold a plain ">". */
  private endOfMarkup(start: number): number {
    const { bytes } = this;
    const doubled = bytes[start + 2] === 45 ? 45 : bytes[start + 2] === 91 ? 93 : undefined;
    let end = bytes.indexOf(62, start);
    while (doubled && end >= 0 && (bytes[end - 1] !== doubled || bytes[end - 2] !== doubled))
      end = bytes.indexOf(62, end + 1);
    return end < 0 ? bytes.length : end + 1;
  }

  private readTag(start: number): boolean {
    const { bytes, spans } = this;
    const isClosing = bytes[start + 1] === 47;
    let at = start + (isClosing ? 2 : 1);
    let word = at;
    for (; bytes[at] > 32 && bytes[at] !== 47 && bytes[at] !== 62; at++) if (bytes[at] === 58) word = at + 1;
    // Millions of tags in a row may have one name, and then share its string.
    if (!this.spells(this.name, word, at))
      this.name = decodeText(bytes, word, Math.min(at, word + LONGEST_TEXT)).toLowerCase();
    spans.length = 0;
    let wordEnd = at;
    for (; at < bytes.length && bytes[at] !== 62; at++) {
      const byte = bytes[at];
      if (byte === 34 || byte === 39) {
        const value = ++at;
        while (at < bytes.length && bytes[at] !== byte) at++;
        spans.push(word, wordEnd, value, at);
      } else if (byte > 32 && byte !== 61) {
        if (wordEnd !== at) word = at;
        wordEnd = at + 1;
        if (byte === 58) word = wordEnd;
      }
    }
    if (at >= bytes.length) return false;
    this.start = start;
    this.end = at + 1;
    this.kind = isClosing ? 'closing' : bytes[at - 1] === 47 ? 'empty' : 'opening';
    if (isClosing) this.path.pop();
    return true;
  }
}
