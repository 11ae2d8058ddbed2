// A container's share of the processor, which Linux keeps in its control groups and Node 20 does not look at.
import { readFileSync } from 'node:fs';
import { posix } from 'node:path';

function readOrEmpty(path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return '';
  }
}

/** In cores, and not always whole. Infinity where there is no quota. A group is also held to its ancestors' quotas. */
export function cpuQuota(read = readOrEmpty): number {
  let cores = Infinity;
  for (const [, controllers, group] of read('/proc/self/cgroup').matchAll(/^\d+:([^:\n]*):(\/.*)$/gm)) {
    const isUnified = controllers === '';
    if (!isUnified && !controllers.split(',').includes('cpu')) continue;
    // A container may see its own group as the root, under a path that is the host's.
    for (let path = group; ; path = posix.dirname(path)) {
      const folder = posix.join('/sys/fs/cgroup', isUnified ? '' : 'cpu', path);
      const [quota, period] = isUnified
        ? read(posix.join(folder, 'cpu.max')).split(' ')
        : ['quota', 'period'].map((name) => read(posix.join(folder, `cpu.cfs_${name}_us`)));
      const share = parseFloat(quota) / parseFloat(period);
      if (share > 0) cores = Math.min(cores, share);
      if (path === '/') break;
    }
  }
  return cores;
}
