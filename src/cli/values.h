/* Parsers for options' values. Each comment gives the type that `target` points to. */
#ifndef AG_CLI_VALUES_H
#define AG_CLI_VALUES_H

#include "cli/options.h"

enum { CLI_MAX_REPEATS = 256 };

typedef struct cli_list { /* Of an option that may be repeated. */
    const char *items[CLI_MAX_REPEATS];
    size_t count;
} cli_list;

typedef struct cli_pair {
    uint32_t first, second;
} cli_pair;

typedef struct cli_triple {
    double values[3];
    const double **given; /* Set to `values` once they are. */
} cli_triple;

static inline cli_triple *cli_bind(cli_triple *triple, const double **given) {
    triple->given = given;
    return triple;
}

cli_parser cli_text;        /* const char *: not empty. */
cli_parser cli_text_output; /* const char *: a file, or - for standard output. */
cli_parser cli_texts;       /* cli_list */
cli_parser cli_index;       /* uint32_t: from 0. */
cli_parser cli_count;       /* uint32_t: from 1. */
cli_parser cli_seed;        /* uint64_t */
cli_parser cli_number;      /* double: finite. */
cli_parser cli_float;       /* float: finite. */
cli_parser cli_positive;    /* double: finite and above 0. */
cli_parser cli_resolution;  /* cli_pair: WxH. */
cli_parser cli_range;       /* cli_pair: A:B, with A <= B. */
cli_parser cli_rectangle;   /* ag_rectangle: X,Y,W,H, not empty. */
cli_parser cli_vector;      /* cli_triple: X,Y,Z. */

/* Rows that several commands share. */
// clang-format off
#define CLI_TONE_OPTIONS(tone) \
    CLI_OPTION("--exposure", "STOPS", "brighten or darken PNG and JPEG files", cli_float, &(tone)->exposure), \
    CLI_OPTION("--tonemap", "NAME", "clamp (default), reinhard, aces, hable or raw", cli_text, &(tone)->curve)

#define CLI_SELECTION_OPTIONS(scene, has_frame) \
    CLI_OPTION("--scenario", "NAME", "of a Mufflon scene", cli_text, &(scene)->scenario), \
    CLI_OPTION("--camera", "NAME", "`argali info` lists them", cli_text, &(scene)->camera), \
    {"--frame", "N", "of an animation, from 0", cli_index, &(scene)->frame, has_frame}, \
    {"--time", "SECONDS", "instead of a frame", cli_number, &(scene)->time, &(scene)->has_time}, \
    CLI_OPTION("--fps", "N", "frames per second (default 24)", cli_positive, &(scene)->frames_per_second)

/* `vectors` is three cli_triple, which must last as long as *scene. */
#define CLI_VIEW_OPTIONS(scene, vectors) \
    CLI_OPTION("--look-from", "X,Y,Z", "where the camera stands", cli_vector, cli_bind(&(vectors)[0], &(scene)->look_from)), \
    CLI_OPTION("--look-at", "X,Y,Z", "what is in the middle of the picture", cli_vector, cli_bind(&(vectors)[1], &(scene)->look_at)), \
    CLI_OPTION("--up", "X,Y,Z", "of the camera and the sky", cli_vector, cli_bind(&(vectors)[2], &(scene)->up)), \
    CLI_OPTION("--fov", "DEGREES", "the vertical field of view", cli_positive, &(scene)->fov_degrees)
// clang-format on

#endif
