#include "formats/nff/solids.h"

#define THIRD (1.0f / 3.0f)
#define NEAR 0.47140452f  /* sqrt(2) / 3 */
#define SIDE 0.81649658f  /* sqrt(2 / 3) */
#define CUBE 0.57735027f  /* 1 / sqrt(3) */
#define SHORT 0.35682209f /* That over the golden ratio, */
#define LONG 0.93417236f  /* and times it. */

// clang-format off
const ag_nff_solid ag_nff_tetrahedron = {
    4, 3,
    {{0, 0, 1}, {2 * NEAR, 0, -THIRD}, {-NEAR, SIDE, -THIRD}, {-NEAR, -SIDE, -THIRD}},
    {{0, 1, 2}, {0, 2, 3}, {0, 3, 1}, {1, 3, 2}}};

const ag_nff_solid ag_nff_hexahedron = {
    6, 4,
    {{CUBE, CUBE, CUBE}, {CUBE, CUBE, -CUBE}, {CUBE, -CUBE, CUBE}, {CUBE, -CUBE, -CUBE},
     {-CUBE, CUBE, CUBE}, {-CUBE, CUBE, -CUBE}, {-CUBE, -CUBE, CUBE}, {-CUBE, -CUBE, -CUBE}},
    {{0, 1, 5, 4}, {0, 2, 3, 1}, {0, 4, 6, 2}, {1, 3, 7, 5},
     {2, 6, 7, 3}, {4, 5, 7, 6}}};

const ag_nff_solid ag_nff_octahedron = {
    8, 3,
    {{1, 0, 0}, {-1, 0, 0}, {0, 1, 0}, {0, -1, 0},
     {0, 0, 1}, {0, 0, -1}},
    {{0, 2, 4}, {0, 3, 5}, {0, 4, 3}, {0, 5, 2},
     {1, 2, 5}, {1, 3, 4}, {1, 4, 2}, {1, 5, 3}}};

const ag_nff_solid ag_nff_dodecahedron = {
    12, 5,
    {{CUBE, CUBE, CUBE}, {CUBE, CUBE, -CUBE}, {CUBE, -CUBE, CUBE}, {CUBE, -CUBE, -CUBE},
     {-CUBE, CUBE, CUBE}, {-CUBE, CUBE, -CUBE}, {-CUBE, -CUBE, CUBE}, {-CUBE, -CUBE, -CUBE},
     {SHORT, LONG, 0}, {SHORT, -LONG, 0}, {-SHORT, LONG, 0}, {-SHORT, -LONG, 0},
     {0, SHORT, LONG}, {0, SHORT, -LONG}, {0, -SHORT, LONG}, {0, -SHORT, -LONG},
     {LONG, 0, SHORT}, {-LONG, 0, SHORT}, {LONG, 0, -SHORT}, {-LONG, 0, -SHORT}},
    {{0, 8, 10, 4, 12}, {0, 12, 14, 2, 16}, {0, 16, 18, 1, 8}, {1, 13, 5, 10, 8},
     {1, 18, 3, 15, 13}, {2, 9, 3, 18, 16}, {2, 14, 6, 11, 9}, {3, 9, 11, 7, 15},
     {4, 10, 5, 19, 17}, {4, 17, 6, 14, 12}, {5, 13, 15, 7, 19}, {6, 17, 19, 7, 11}}};
// clang-format on
