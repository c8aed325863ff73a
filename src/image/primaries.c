#include "image/primaries.h"

#include <string.h>

typedef struct matrix {
    double m[3][3]; /* Rows; applied to column vectors. */
} matrix;

typedef struct triple {
    double v[3];
} triple;

static triple applied(matrix a, triple x) {
    triple out = {0};
    for (int row = 0; row < 3; row++)
        for (int k = 0; k < 3; k++)
            out.v[row] += a.m[row][k] * x.v[k];
    return out;
}

static matrix product(matrix a, matrix b) {
    matrix out = {0};
    for (int row = 0; row < 3; row++)
        for (int column = 0; column < 3; column++)
            for (int k = 0; k < 3; k++)
                out.m[row][column] += a.m[row][k] * b.m[k][column];
    return out;
}

static matrix diagonal(triple x) {
    return (matrix){{{x.v[0], 0.0, 0.0}, {0.0, x.v[1], 0.0}, {0.0, 0.0, x.v[2]}}};
}

static double cofactor(matrix a, int row, int column) {
    const int r1 = (row + 1) % 3, r2 = (row + 2) % 3, c1 = (column + 1) % 3, c2 = (column + 2) % 3;
    return a.m[r1][c1] * a.m[r2][c2] - a.m[r1][c2] * a.m[r2][c1];
}

/* Not finite if `a` is singular. */
static matrix inverse(matrix a) {
    const double determinant =
        a.m[0][0] * cofactor(a, 0, 0) + a.m[0][1] * cofactor(a, 0, 1) + a.m[0][2] * cofactor(a, 0, 2);
    matrix out;
    for (int row = 0; row < 3; row++)
        for (int column = 0; column < 3; column++)
            out.m[column][row] = cofactor(a, row, column) / determinant;
    return out;
}

static triple white_xyz(ag_primaries p) {
    return (triple){{p.white.x / p.white.y, 1.0, (1.0 - p.white.x - p.white.y) / p.white.y}};
}

/* The columns are the primaries' (x, y, z), scaled so that they add up to the white. */
static matrix rgb_to_xyz(ag_primaries p) {
    const matrix columns = {
        {{p.red.x, p.green.x, p.blue.x},
         {p.red.y, p.green.y, p.blue.y},
         {1.0 - p.red.x - p.red.y, 1.0 - p.green.x - p.green.y, 1.0 - p.blue.x - p.blue.y}}};
    return product(columns, diagonal(applied(inverse(columns), white_xyz(p))));
}

/* B^-1 diag(B to / B from) B, where B gives Bradford's cone responses. */
static matrix adaptation(triple from, triple to) {
    static const matrix BRADFORD = {
        {{0.8951, 0.2664, -0.1614}, {-0.7502, 1.7135, 0.0367}, {0.0389, -0.0685, 1.0296}}};
    const matrix gains = product(diagonal(applied(BRADFORD, to)), inverse(diagonal(applied(BRADFORD, from))));
    return product(inverse(BRADFORD), product(gains, BRADFORD));
}

/* Files round sRGB's own numbers in several ways. */
static bool is_near(ag_chromaticity a, ag_chromaticity b) {
    return fabs(a.x - b.x) < 5e-4 && fabs(a.y - b.y) < 5e-4;
}

static ag_color_space space_of(ag_primaries own) {
    const ag_primaries srgb = AG_SRGB_PRIMARIES;
    const matrix to_xyz = rgb_to_xyz(own);
    const matrix to_srgb =
        product(inverse(rgb_to_xyz(srgb)), product(adaptation(white_xyz(own), white_xyz(srgb)), to_xyz));
    ag_color_space space = {.is_srgb = is_near(own.red, srgb.red) && is_near(own.green, srgb.green) &&
                                       is_near(own.blue, srgb.blue) && is_near(own.white, srgb.white)};
    memcpy(space.to_xyz, to_xyz.m, sizeof space.to_xyz);
    memcpy(space.to_srgb, to_srgb.m, sizeof space.to_srgb);
    return space;
}

ag_color_space ag_color_space_of(ag_primaries primaries, const char *file, const ag_notes *notes) {
    const double largest_factor = 1e3; /* Real spaces stay below 4. */
    const ag_color_space space = space_of(primaries);
    for (int i = 0; i < 9; i++)
        if (!(fabs(space.to_srgb[i / 3][i % 3]) < largest_factor)) {
            ag_note(notes, "%s: its primaries span no colour space; taking it for linear sRGB", file);
            return space_of((ag_primaries)AG_SRGB_PRIMARIES);
        }
    return space;
}

ag_transform ag_white_balance(ag_chromaticity white) {
    const ag_primaries srgb = AG_SRGB_PRIMARIES;
    const matrix to_xyz = rgb_to_xyz(srgb),
                 adapt = adaptation(white_xyz((ag_primaries){.white = white}), white_xyz(srgb));
    const matrix balance = product(inverse(to_xyz), product(adapt, to_xyz));
    ag_transform out = {0};
    for (int i = 0; i < 9; i++)
        out.m[i / 3][i % 3] = (float)balance.m[i / 3][i % 3];
    return out;
}

void ag_convert_to_srgb(const ag_color_space *space, ag_rgb_planes planes, size_t count) {
    matrix to_srgb;
    memcpy(to_srgb.m, space->to_srgb, sizeof to_srgb.m);
    for (size_t i = 0; !space->is_srgb && i < count; i++) {
        const triple own = {{planes.r[i], planes.g[i], planes.b[i]}}, srgb = applied(to_srgb, own);
        if (isfinite(own.v[0] + own.v[1] + own.v[2]))
            ag_planes_set(planes, i, (ag_rgb){(float)srgb.v[0], (float)srgb.v[1], (float)srgb.v[2]});
    }
}
