// Without `centroid`, a multisampled pixel at a triangle's rim would get a value from beyond it.
#ifdef BORDER
in vec3 rivals;
in vec3 claim;
flat out vec3 vRivals;
out vec3 vClaim;
#else
in vec3 value;
centroid out vec3 vValue;
#endif
#ifdef POINTS
// The canvas's, in its own pixels.
uniform float height;
in float radius;
#endif
centroid out vec3 vNormal;
out vec3 vPosition;

void main() {
#ifdef BORDER
  vRivals = rivals;
  vClaim = claim;
#else
  vValue = value;
#endif
  vec4 seen = modelViewMatrix * vec4(position, 1.0);
  vNormal = normalMatrix * normal;
  vPosition = seen.xyz;
  gl_Position = projectionMatrix * seen;
#ifdef POINTS
  gl_PointSize = max(radius * height * projectionMatrix[1][1] / -seen.z, 2.0);
  if (radius == 0.0) gl_Position.w = -1.0;
#endif
}
