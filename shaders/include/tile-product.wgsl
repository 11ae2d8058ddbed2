// Four rows of a tall matrix times a small one. The including shader declares `tall`, `small` and
// `parameters.planeTiles`. A whole workgroup reads the same tile of `small`, so those loads are broadcasts.

fn addProduct(sums: ptr<function, TileRow>, tile: u32, firstPlane: u32, planes: u32, firstSmall: u32) {
  for (var plane = 0u; plane < planes; plane++) {
    let left = tall[(firstPlane + plane) * parameters.planeTiles + tile];
    for (var p = 0u; p < PLANES; p++) { // unrolled
      (*sums)[p] += left * small[firstSmall + plane * PLANES + p];
    }
  }
}
