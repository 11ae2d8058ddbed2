// The palette's first texel is the bare surface, which has index −1.
uniform sampler2D palette;
uniform bool isField;
uniform float pixelRatio;

#ifdef BORDER
flat in vec3 vRivals;
in vec3 vClaim;
#else
centroid in float vValue;
#endif
centroid in vec3 vNormal;
in vec3 vPosition;

const vec3 KEY_LIGHT = normalize(vec3(-0.45, 0.6, 0.66));
const vec3 FILL_LIGHT = normalize(vec3(0.75, -0.1, 0.4));
const float PALETTE_STEPS_PER_ISOLINE = 16.0;

vec3 paletteColor(float index) {
  int texel = int(index + 1.5);
  int width = textureSize(palette, 0).x;
  return texelFetch(palette, ivec2(texel % width, texel / width), 0).rgb;
}

// The lights move with the camera, and both sides of a face are lit alike.
vec3 lit(vec3 color) {
  vec3 toEye = normalize(-vPosition);
  vec3 facet = normalize(cross(dFdx(vPosition), dFdy(vPosition)));
  // Normals cancel where neighbouring faces are wound in opposite ways.
  vec3 normal = length(vNormal) > 0.1 ? normalize(gl_FrontFacing ? vNormal : -vNormal) : facet;
  float key = max(dot(normal, KEY_LIGHT), 0.0);
  float fill = max(dot(normal, FILL_LIGHT), 0.0);
  float facing = max(dot(normal, toEye), 0.0);
  float gloss = pow(max(dot(normal, normalize(KEY_LIGHT + toEye)), 0.0), 36.0);
  float light = 0.2 + 0.06 * normal.y + 0.6 * key + 0.12 * fill + 0.26 * facing;
  return color * light + 0.07 * gloss;
}

// 1 where `gap` is zero, falling to 0 over `pixels` pixels. `rate` is the gap's change per pixel.
float stroke(float gap, float rate, float pixels) {
  return 1.0 - smoothstep(0.35, 1.0, gap / max(rate * pixels * pixelRatio, 1e-9));
}

void main() {
#ifdef BORDER
  vec3 margins = vClaim - vClaim.yzx;
  vec3 rates = fwidth(margins);
  int first = vClaim.x >= max(vClaim.y, vClaim.z) ? 0 : (vClaim.y >= vClaim.z ? 1 : 2);
  int next = (first + 1) % 3;
  int last = (first + 2) % 3;
  int pair = vClaim[next] >= vClaim[last] ? first : last;
  float outline = stroke(abs(margins[pair]), rates[pair], 1.1);
  vec3 shaded = lit(paletteColor(vRivals[first]));
  gl_FragColor = isField ? vec4(vec3(1.0), outline) : vec4(shaded * (1.0 - 0.8 * outline), 1.0);
#else
  float level = vValue / PALETTE_STEPS_PER_ISOLINE + 0.5;
  float isoline = isField ? stroke(abs(level - round(level)), fwidth(level), 0.8) : 0.0;
  gl_FragColor = vec4(lit(paletteColor(vValue)) * (1.0 - 0.25 * isoline), 1.0);
#endif
  #include <colorspace_fragment>
}
