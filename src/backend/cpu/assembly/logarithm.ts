/** The natural logarithm of each lane, for positive normal numbers, to within a few units in the last place. */
@inline
export function logarithm<T>(x: v128): v128 {
  // x = 2ᵉ·m with m in [√½, √2).
  let exponent: v128;
  let mantissa: v128;
  if (sizeof<T>() === 4) {
    const power = i32x4.shr_s(i32x4.sub(x, f32x4.splat(Mathf.SQRT1_2)), 23);
    mantissa = i32x4.sub(x, i32x4.shl(power, 23));
    exponent = f32x4.convert_i32x4_s(power);
  } else {
    const power = i64x2.shr_s(i64x2.sub(x, f64x2.splat(Math.SQRT1_2)), 52);
    mantissa = i64x2.sub(x, i64x2.shl(power, 52));
    exponent = f64x2.convert_low_i32x4_s(v128.shuffle<i32>(power, power, 0, 2, 0, 2));
  }
  // ln m = 2 artanh z = 2(z + z³/3 + …), and |z| < 0.172.
  const one = v128.splat<T>(1);
  const z = v128.div<T>(v128.sub<T>(mantissa, one), v128.add<T>(mantissa, one));
  const square = v128.mul<T>(z, z);
  let series = v128.splat<T>(0);
  if (sizeof<T>() === 8) {
    for (let odd = 19.0; odd > 9; odd -= 2) series = horner<T>(series, square, 2 / odd);
  }
  series = horner<T>(horner<T>(horner<T>(series, square, 2.0 / 9), square, 2.0 / 7), square, 2.0 / 5);
  series = horner<T>(horner<T>(series, square, 2.0 / 3), square, 2);
  return v128.add<T>(v128.mul<T>(exponent, v128.splat<T>(<T>Math.LN2)), v128.mul<T>(series, z));
}

@inline
function horner<T>(sum: v128, x: v128, coefficient: f64): v128 {
  return v128.add<T>(v128.mul<T>(sum, x), v128.splat<T>(<T>coefficient));
}
