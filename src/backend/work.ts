import type { Work } from './public-types.js';

export function noWork(): Work {
  return {
    dispatches: 0,
    submits: 0,
    readBacks: 0,
    bytesUploaded: 0,
    bytesRead: 0,
    bytesMoved: 0,
    flops: 0,
    workgroups: 0,
    criticalPath: 0,
    laneSteps: 0,
    busyLaneSteps: 0,
    deviceMilliseconds: 0,
  };
}

/** total + sign × part, counter by counter. */
export function addWork(total: Readonly<Work>, part: Readonly<Work>, sign: 1 | -1 = 1): Work {
  const sum = { ...total };
  for (const counter of Object.keys(sum) as (keyof Work)[]) sum[counter] += sign * part[counter];
  return sum;
}
