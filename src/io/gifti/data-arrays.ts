import { cutOff } from '../failures.js';
import { TextScanner } from '../text/scanner.js';
import { XmlTags } from '../text/xml.js';

/** One <DataArray>. */
export interface DataArray {
  /** By their names in lower case. */
  attributes: Map<string, string>;
  /** Over the text of its <Data>, with offsets and lines as in the file. */
  data: TextScanner;
}

export function findDataArrays(bytes: Uint8Array): DataArray[] {
  const arrays: DataArray[] = [];
  const tags = new XmlTags(bytes);
  while (tags.next()) {
    const current = arrays.at(-1);
    if (tags.kind === 'closing') {
      if (tags.name === 'gifti') return arrays;
    } else if (tags.name === 'dataarray') {
      const data = new TextScanner(bytes.subarray(0, tags.end), tags.end);
      arrays.push({ attributes: tags.attributes(), data });
    } else if (tags.name === 'data' && current) current.data = tags.content();
  }
  throw cutOff(tags.place, 'the file has no </GIFTI>');
}
