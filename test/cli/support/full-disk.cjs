// Preloaded into the command: a disk that fills in the middle of a file, once a thread has written FILES_THAT_FIT.
const fs = process.getBuiltinModule('node:fs');
const { writeFileSync } = fs;
let room = Number(process.env.FILES_THAT_FIT);

fs.writeFileSync = (path, content, options) => {
  if (room-- > 0) return writeFileSync(path, content, options);
  writeFileSync(path, content.slice(0, content.length / 2), options);
  throw Object.assign(new Error('no space left on device'), { code: 'ENOSPC' });
};
process.getBuiltinModule('node:module').syncBuiltinESMExports();
