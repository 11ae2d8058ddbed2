// The palette's first texel is the bare surface, which has index −1.
uniform sampler2D palette;
uniform int kind;
uniform vec3 checks;
uniform float pixelRatio;

#ifdef BORDER
flat in vec3 vRivals;
in vec3 vClaim;
#else
centroid in vec3 vValue;
#endif
centroid in vec3 vNormal;
in vec3 vPosition;

const int REGIONS = 0, FIELD = 1, FACES = 2, PATTERN = 3;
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
#ifdef POINTS
  // A disc bulges a little, which tells it from its neighbours.
  vec2 offset = vec2(2.0, -2.0) * (gl_PointCoord - 0.5);
  vec3 normal = normalize(faceforward(vNormal, -toEye, vNormal) + vec3(0.3 * offset, 0.01));
#else
  vec3 facet = normalize(cross(dFdx(vPosition), dFdy(vPosition)));
  // Normals cancel where neighbouring faces are wound in opposite ways.
  vec3 normal = length(vNormal) > 0.1 ? normalize(gl_FrontFacing ? vNormal : -vNormal) : facet;
#endif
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

// Each axis of the cube is a channel, so that left and right, and front and back, differ.
vec3 patternColor(vec3 place) {
  vec3 phase = place * checks;
  vec3 waves = (abs(mod(phase - 0.5, 2.0) - 1.0) - 0.5) / max(fwidth(phase), 1e-6);
  vec3 signs = clamp(2.0 * waves, -1.0, 1.0);
  vec3 tint = mix(vec3(0.2, 0.25, 0.3), vec3(1.0, 0.92, 0.95), smoothstep(0.0, 1.0, place));
  vec3 color = pow(tint, vec3(2.2)) * (0.82 + 0.18 * signs.x * signs.y * signs.z);
  return place.x < -0.01 ? paletteColor(-1.0) : color;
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
  vec3 edgeRates = fwidth(vClaim);
  if (kind == FACES) {
    outline = 0.0;
    for (int edge = 0; edge < 3; edge++) outline = max(outline, stroke(vClaim[edge], edgeRates[edge], 1.0));
  }
  vec3 shaded = lit(paletteColor(vRivals[first]));
  gl_FragColor = kind == FIELD ? vec4(vec3(1.0), outline) : vec4(shaded * (1.0 - 0.8 * outline), 1.0);
#elif defined(POINTS)
  vec3 color = kind == PATTERN ? patternColor(vValue) : paletteColor(vValue.x);
  if (length(gl_PointCoord - 0.5) > 0.5) discard;
  gl_FragColor = vec4(lit(color), 1.0);
#else
  float level = vValue.x / PALETTE_STEPS_PER_ISOLINE + 0.5;
  float isoline = kind == FIELD ? stroke(abs(level - round(level)), fwidth(level), 0.8) : 0.0;
  vec3 color = kind == PATTERN ? patternColor(vValue) : paletteColor(vValue.x);
  gl_FragColor = vec4(lit(color) * (1.0 - 0.25 * isoline), 1.0);
#endif
  #include <colorspace_fragment>
}
