// Every dispatch is one row of workgroups, folded into two dimensions where it exceeds the device's limit. The fold
// adds spare workgroups, so each kernel checks its own bounds.

override WORKGROUP_SIZE: u32;

fn workgroupIndex(id: vec3u, count: vec3u) -> u32 {
  return id.y * count.x + id.x;
}

fn invocationIndex(id: vec3u, count: vec3u, lane: u32) -> u32 {
  return workgroupIndex(id, count) * WORKGROUP_SIZE + lane;
}
