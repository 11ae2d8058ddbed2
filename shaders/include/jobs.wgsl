// One dispatch serves several solves, a layer of the grid each. They share its buffers: a parameter named after a
// binding and `At` is the index at which a solve's own part starts. The including shader declares `Parameters`.

@group(0) @binding(0) var<uniform> jobs: array<Parameters, ${MOST_JOBS}>;

// This layer's. A branch or a loop that leads to a barrier must read `jobs` itself, which is known to be uniform.
var<private> parameters: Parameters;
