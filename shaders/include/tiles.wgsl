// A tall matrix is stored as 4 × 4 tiles. A plane is the tiles of four columns, top to bottom, and planes follow one
// another. Plane 0 of a Krylov basis holds √A and three columns of zeros.

// How many planes an invocation keeps in registers, side by side. Give a variable of this type its zeros explicitly:
// within a loop, some versions of Dawn clear it only once.
const PLANES = ${PLANES}u;
alias TileRow = array<mat4x4f, PLANES>;
