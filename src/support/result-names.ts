/** Whether a command or the app wrote this file. A folder that takes its own results must not grow new inputs. */
export const isResultName = (name: string): boolean =>
  /\.(regions|region-\d+|segments|segment-\d+|spectrum|map)(\.func|\.label)?\.[a-z]+(\.gz)?$/.test(name);
