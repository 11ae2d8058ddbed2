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
}
