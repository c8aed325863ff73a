#include "formats/obj/map_statement.h"

#include "base/limits.h"
#include "base/number.h"

typedef enum option_kind {
    OFFSET,
    SCALE,
    TURBULENCE,
    RANGE,
    BUMP,
    CLAMP,
    CHANNEL,
    UNSUPPORTED,
    UNUSED
} option_kind;

typedef struct option {
    const char *name;
    option_kind kind;
    uint32_t most_numbers; /* With 0, it takes one word. */
} option;

static const option OPTIONS[] = {{"-o", OFFSET, 3},        {"-s", SCALE, 3},
                                 {"-t", TURBULENCE, 3},    {"-mm", RANGE, 2},
                                 {"-bm", BUMP, 1},         {"-clamp", CLAMP, 0},
                                 {"-imfchan", CHANNEL, 0}, {"-type", UNSUPPORTED, 0},
                                 {"-blendu", UNUSED, 0},   {"-blendv", UNUSED, 0},
                                 {"-cc", UNUSED, 0},       {"-boost", UNUSED, 0},
                                 {"-texres", UNUSED, 0},   {"-colorspace", UNSUPPORTED, 0}};

static const option *option_named(ag_token word) {
    for (size_t i = 0; i < AG_COUNT_OF(OPTIONS); i++)
        if (ag_token_is_ignoring_case(word, OPTIONS[i].name))
            return &OPTIONS[i];
    return NULL;
}

/* Numbers after the first may be left out, and keep their values. */
static bool read_numbers(ag_scanner *in, const option *which, float *numbers, ag_error *err) {
    ag_token word;
    for (uint32_t i = 0; i < which->most_numbers; i++) {
        ag_scanner ahead = *in;
        ag_scan_word_in_line(&ahead, &word);
        if (i > 0 && ag_parse_float(word.text, word.length, &numbers[i]) == AG_NUMBER_MALFORMED)
            break;
        *in = ahead;
        if (!ag_mtl_number(in, word, which->name, &numbers[i], err))
            return false;
    }
    return true;
}

static bool choose_channel(const ag_scanner *in, ag_token word, ag_texture_view *view, ag_error *err) {
    static const char *const LETTERS[] = {
        [AG_CHANNEL_RED] = "r",   [AG_CHANNEL_GREEN] = "g", [AG_CHANNEL_BLUE] = "b",
        [AG_CHANNEL_ALPHA] = "m", [AG_CHANNEL_RGB] = "z",   [AG_CHANNEL_LUMINANCE] = "l"};
    for (size_t i = 0; i < AG_COUNT_OF(LETTERS); i++)
        if (ag_token_is_ignoring_case(word, LETTERS[i])) {
            view->channel = (ag_view_channel)i;
            return true;
        }
    return ag_scan_fail(in, err, "-imfchan: \"%.*s\" is none of r, g, b, m, l and z", AG_TOKEN_ARGS(word));
}

static bool read_option(ag_scanner *in, const option *which, ag_mtl_map *map, const char **skipped,
                        ag_error *err) {
    ag_texture_view *view = &map->view;
    const float unsaid = which->kind == SCALE || which->kind == RANGE ? 1.0f : 0.0f;
    float n[3] = {unsaid, unsaid, unsaid};
    ag_token word = {0};
    if (which->most_numbers == 0)
        ag_scan_word_in_line(in, &word);
    if (!read_numbers(in, which, n, err))
        return false;
    switch (which->kind) {
    case OFFSET:
    case SCALE:
        view->transform[0][which->kind == OFFSET ? 2 : 0] = n[0];
        view->transform[1][which->kind == OFFSET ? 2 : 1] = n[1];
        break;
    case RANGE:
        view->offset = ag_grey(n[0]);
        view->scale = ag_grey(n[1]);
        break;
    case BUMP:
        map->bump_factor = n[0];
        break;
    case CLAMP:
        view->wrap_u = view->wrap_v = ag_token_is_ignoring_case(word, "on") ? AG_WRAP_CLAMP : AG_WRAP_REPEAT;
        break;
    case CHANNEL:
        return choose_channel(in, word, view, err);
    case TURBULENCE:
    case UNSUPPORTED:
        *skipped = which->kind == UNSUPPORTED || n[0] != 0.0f || n[1] != 0.0f ? which->name : *skipped;
        break;
    case UNUSED:
        break;
    }
    return true;
}

/* The name may have blanks and '#' in it, and options on either side. */
bool ag_mtl_read_map(ag_scanner *in, ag_arena *arena, ag_mtl_map *map, const char **skipped, ag_error *err) {
    *map = (ag_mtl_map){.line = in->line, .view = ag_plain_view(), .bump_factor = 1.0f};
    *skipped = NULL;
    ag_scanner words = *in;
    words.comment = 0;
    const char *start = NULL, *end = NULL;
    bool is_named = false;
    for (ag_token word; ag_scan_word_in_line(&words, &word);) {
        const option *which = option_named(word);
        if (start && word.text[0] == '#' && (is_named || memchr(start, '.', (size_t)(end - start))))
            break;
        if (which && !read_option(&words, which, map, skipped, err))
            return false;
        is_named |= which && start;
        if (!which && !is_named) {
            start = start ? start : word.text;
            end = word.text + word.length;
        }
    }
    map->reference = start ? ag_arena_string(arena, start, (size_t)(end - start)) : NULL;
    return !start || map->reference || ag_fail_out_of_memory(err, in->file);
}

bool ag_mtl_number(const ag_scanner *in, ag_token word, const char *what, float *out, ag_error *err) {
    return ag_token_to_float(in, word, what, out, err) &&
           (fabsf(*out) <= AG_MAX_COORDINATE ||
            ag_scan_fail(in, err, "%s: \"%.*s\" is beyond the limit of %.0e", what, AG_TOKEN_ARGS(word),
                         AG_MAX_COORDINATE));
}
