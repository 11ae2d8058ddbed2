// Terms times a table of coefficients, a band of 4 × PLANES sums at a time, and a finish per row. Only the finished
// values are stored, output-major.
${grid}
${tiles}
${tileProduct}

struct Parameters {
  planeTiles: u32,
  sums: u32,
#if ${LOG_SPECTRUM}
  floor: f32,
#endif
}

// Its planes of terms stop where the rest of its coefficients are zero.
struct Band {
  firstTile: u32,
  planes: u32,
}

@group(0) @binding(0) var<uniform> parameters: Parameters;
@group(0) @binding(1) var<storage> tall: array<mat4x4f>;
@group(0) @binding(2) var<storage> small: array<mat4x4f>;
@group(0) @binding(3) var<storage> bands: array<Band>;
@group(0) @binding(4) var<storage, read_write> outputs: array<vec4f>;
#if ${LOG_SPECTRUM}
// Three tiles for every four sums: the real and imaginary parts of six bins.
@group(0) @binding(5) var<storage> transform: array<mat4x4f>;

fn flooredLog(sum: vec4f) -> vec4f {
  return log(max(1.0 + sum, vec4f(parameters.floor)));
}
#endif

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(
  @builtin(workgroup_id) id: vec3u,
  @builtin(num_workgroups) count: vec3u,
  @builtin(local_invocation_index) lane: u32,
) {
  let tile = invocationIndex(id, count, lane);
  if (tile >= parameters.planeTiles) {
    return;
  }
#if ${LOG_SPECTRUM}
  var bins = array<mat4x4f, 3>();
#elif ${NORM}
  var squares = vec4f();
#endif
  for (var band = 0u; 4u * PLANES * band < parameters.sums; band++) {
    var sums = TileRow();
    addProduct(&sums, tile, 0u, bands[band].planes, bands[band].firstTile);
    for (var p = 0u; p < PLANES; p++) { // unrolled
      let plane = band * PLANES + p;
      let s = sums[p];
#if ${LOG_SPECTRUM}
      let logs = mat4x4f(flooredLog(s[0]), flooredLog(s[1]), flooredLog(s[2]), flooredLog(s[3]));
      for (var t = 0u; t < 3u; t++) { // unrolled
        bins[t] += logs * transform[3u * plane + t];
      }
#elif ${NORM}
      squares += (s[0] * s[0] + s[1] * s[1]) + (s[2] * s[2] + s[3] * s[3]);
#else
      for (var i = 0u; i < 4u; i++) {
        if (4u * plane + i < parameters.sums) {
          outputs[(4u * plane + i) * parameters.planeTiles + tile] = s[i];
        }
      }
#endif
    }
  }
#if ${LOG_SPECTRUM}
  for (var t = 0u; t < 3u; t++) { // unrolled
    let z = bins[t];
    outputs[2u * t * parameters.planeTiles + tile] = root(z[0] * z[0] + z[1] * z[1]);
    outputs[(2u * t + 1u) * parameters.planeTiles + tile] = root(z[2] * z[2] + z[3] * z[3]);
  }
#elif ${NORM}
  outputs[tile] = root(squares);
#endif
}

// WGSL defines sqrt through 1 / inverseSqrt, which promises nothing at zero.
fn root(square: vec4f) -> vec4f {
  const SMALLEST_NORMAL = vec4f(0x1p-126f);
  return select(sqrt(max(square, SMALLEST_NORMAL)), vec4f(), square < SMALLEST_NORMAL);
}
