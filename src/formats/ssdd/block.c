/* The entries between DATA_TYPE and DATA. */
#include "base/limits.h"
#include "base/number.h"
#include "base/vec.h"
#include "formats/ssdd/parser.h"
#include "formats/ssdd/ssdd.h"

#include <string.h>

/* In the order of their enums, each ending with NULL. */
const char *const ag_ssdd_part_names[] = {"brdf", "btdf", "specular_reflectance", "specular_transmittance",
                                          NULL};
static const char *const COLOR_MODELS[] = {"monochrome", "rgb", "xyz", "spectrum", NULL};
static const char *const COORDINATES[] = {"spherical_coordinate_system", "specular_coordinate_system",
                                          "half_difference_coordinate_system",
                                          "distorted_spherical_coordinate_system", NULL};
static const char *const REDUCTIONS[] = {"bilateral_symmetry", "reciprocity", NULL};
static const char *const STORAGES[] = {"ascii", "binary", NULL};

enum { OFFSET_LIST = AG_TABLE_AXIS_COUNT, LIST_COUNT, ABSENT = -1 };
static const char *const LISTS[LIST_COUNT] = {"PARAM0_LIST", "PARAM1_LIST", "PARAM2_LIST", "PARAM3_LIST",
                                              "PARAM4_LIST"};

typedef struct entries {
    int part, color_model, coordinates; /* Positions in the lists of names, or ABSENT. */
    bool bilateral, reciprocal;
    ag_ssdd_list lists[LIST_COUNT], wavelengths;
    ag_table_remark *remarks;
} entries;

static bool read_choice(ag_ssdd_parser *parser, const char *keyword, const char *const *names, int *choice) {
    ag_token word = {"", 0};
    ag_scan_word_in_line(&parser->in, &word);
    char known[256] = "";
    for (int i = 0; names[i]; i++) {
        if (ag_token_is(word, names[i])) {
            *choice = i;
            return true;
        }
        const size_t used = strlen(known);
        ag_snprintf(known + used, sizeof known - used, "%s%s", i > 0 ? ", " : "", names[i]);
    }
    return ag_scan_fail(&parser->in, parser->err, "%s \"%.*s\" is none of %s", keyword, AG_TOKEN_ARGS(word),
                        known);
}

/* Keeps the rest of the line as a remark, and leaves it to be read. */
static bool note_entry(ag_ssdd_parser *parser, const char *keyword, entries *found) {
    const ag_scanner before = parser->in;
    const bool noted = ag_ssdd_read_remark(parser, keyword, &found->remarks);
    parser->in = before;
    return noted;
}

static void warn_of_repeat(ag_ssdd_parser *parser, const char *keyword) {
    ag_ssdd_warn(parser, AG_SSDD_REPEATED_ENTRY, "this %s replaces an earlier one of the block", keyword);
}

static bool read_noted_choice(ag_ssdd_parser *parser, const char *keyword, const char *const *names,
                              entries *found, int *choice) {
    if (*choice != ABSENT)
        warn_of_repeat(parser, keyword);
    return note_entry(parser, keyword, found) && read_choice(parser, keyword, names, choice);
}

static bool read_reductions(ag_ssdd_parser *parser, entries *found) {
    if (!note_entry(parser, "REDUCTION_TYPE", found))
        return false;
    while (!ag_scan_at_line_end(&parser->in)) {
        int reduction = 0;
        if (!read_choice(parser, "REDUCTION_TYPE", REDUCTIONS, &reduction))
            return false;
        *(reduction == 0 ? &found->bilateral : &found->reciprocal) = true;
    }
    return true;
}

static bool read_list(ag_ssdd_parser *parser, const char *keyword, bool ascends, ag_ssdd_list *list) {
    ag_scanner *in = &parser->in;
    ag_token word;
    size_t count = 0;
    for (ag_scanner ahead = *in; ag_scan_word_in_line(&ahead, &word);)
        count++;
    if (count == 0)
        return ag_scan_fail(in, parser->err, "%s is empty", keyword);
    if (count > AG_MAX_TABLE_COLORS)
        return ag_scan_fail(in, parser->err, "%s is past the limit of %u entries", keyword,
                            AG_MAX_TABLE_COLORS);
    float *numbers = ag_arena_alloc(&parser->table->arena, count, sizeof *numbers);
    if (!numbers)
        return ag_fail_out_of_memory(parser->err, in->file);
    for (size_t i = 0; ag_scan_word_in_line(in, &word); i++) {
        if (!ag_token_to_float(in, word, keyword, &numbers[i], parser->err))
            return false;
        if (ascends && i > 0 && numbers[i] < numbers[i - 1])
            return ag_scan_fail(in, parser->err, "%s must ascend, but %s follows %s", keyword,
                                ag_format_float(numbers[i]).text, ag_format_float(numbers[i - 1]).text);
    }
    if (list->count > 0)
        warn_of_repeat(parser, keyword);
    *list = (ag_ssdd_list){numbers, (uint32_t)count};
    return true;
}

static bool read_entry(ag_ssdd_parser *parser, ag_token keyword, entries *found) {
    static const char *const REMARKS[] = {"NAME", "SOURCE_TYPE", "DEVICE", "CREATION_DATE",
                                          "MEASUREMENT_DATE"};
    for (size_t i = 0; i < AG_COUNT_OF(REMARKS); i++)
        if (ag_token_is(keyword, REMARKS[i]))
            return ag_ssdd_read_remark(parser, REMARKS[i], &found->remarks);
    for (size_t i = 0; i < LIST_COUNT; i++)
        if (ag_token_is(keyword, LISTS[i]))
            return read_list(parser, LISTS[i], i != OFFSET_LIST, &found->lists[i]);
    if (ag_token_is(keyword, "WAVELENGTH_LIST"))
        return note_entry(parser, "WAVELENGTH_LIST", found) &&
               read_list(parser, "WAVELENGTH_LIST", true, &found->wavelengths);
    if (ag_token_is(keyword, "COLOR_MODEL"))
        return read_noted_choice(parser, "COLOR_MODEL", COLOR_MODELS, found, &found->color_model);
    if (ag_token_is(keyword, "PARAM_TYPE"))
        return read_noted_choice(parser, "PARAM_TYPE", COORDINATES, found, &found->coordinates);
    if (ag_token_is(keyword, "REDUCTION_TYPE"))
        return read_reductions(parser, found);
    return ag_ssdd_skip_unknown(parser, keyword);
}

/* The first entry that the block needs and lacks, or NULL. */
static const char *missing_entry(const entries *found) {
    if (found->color_model == ABSENT)
        return "COLOR_MODEL";
    if (found->color_model == AG_SSDD_SPECTRUM && found->wavelengths.count == 0)
        return "WAVELENGTH_LIST";
    if (found->lists[0].count == 0)
        return LISTS[0];
    if (ag_table_part_is_specular((ag_table_part)found->part))
        return NULL;
    if (found->coordinates == ABSENT)
        return "PARAM_TYPE";
    if (found->lists[2].count == 0)
        return LISTS[2];
    return found->lists[3].count == 0 ? LISTS[3] : NULL;
}

/* Angles beyond their range are clamped into it. An absent list is the single angle 0. */
static bool make_axis(ag_ssdd_parser *parser, ag_table_axis *axis, ag_ssdd_list list, float range) {
    static const float ZERO = 0.0f, ROUNDING = 0.01f;
    ag_arena *arena = &parser->table->arena;
    if (list.count > 0 && (list.numbers[0] < -ROUNDING || list.numbers[list.count - 1] > range + ROUNDING))
        ag_ssdd_warn(parser, AG_SSDD_ANGLE_OUT_OF_RANGE,
                     "the block has angles outside 0 to %g; using the nearer end", (double)range);
    for (uint32_t i = 0; i < list.count; i++)
        list.numbers[i] = ag_clamp(list.numbers[i], 0.0f, range);
    return list.count > 0 ? ag_table_axis_init(axis, list.numbers, list.count, arena)
                          : ag_table_axis_init(axis, &ZERO, 1, arena);
}

static const float *offsets_of(const ag_ssdd_parser *parser, const entries *found) {
    const ag_ssdd_list *offsets = &found->lists[OFFSET_LIST];
    if (offsets->count == 0)
        return NULL;
    const bool has_centre =
        found->coordinates == AG_TABLE_SPECULAR || found->coordinates == AG_TABLE_DISTORTED;
    if (has_centre && offsets->count == found->lists[0].count)
        return offsets->numbers;
    ag_note(parser->notes, "%s:%u: warning: ignoring the block's PARAM4_LIST, %s", parser->in.file,
            parser->in.line,
            has_centre ? "whose length is not PARAM0_LIST's" : "which its PARAM_TYPE has no use for");
    return NULL;
}

static bool make_block(ag_ssdd_parser *parser, const entries *found, ag_table_block *block) {
    const bool is_specular = ag_table_part_is_specular((ag_table_part)found->part);
    *block = (ag_table_block){.remarks = found->remarks};
    if (!is_specular) {
        block->coordinates = (ag_table_coordinates)found->coordinates;
        block->offsets = offsets_of(parser, found);
        block->reciprocal = found->reciprocal && block->coordinates == AG_TABLE_HALF_DIFFERENCE;
        block->bilateral = found->bilateral;
        if (found->reciprocal && !block->reciprocal)
            ag_ssdd_warn(parser, AG_SSDD_UNUSED_RECIPROCITY,
                         "ignoring reciprocity, which only half-difference coordinates have");
    }
    const float ranges[] = {90.0f, 360.0f, block->coordinates == AG_TABLE_SPECULAR ? 180.0f : 90.0f, 360.0f};
    for (int axis = 0; axis < AG_TABLE_AXIS_COUNT; axis++) {
        const ag_ssdd_list list = is_specular && axis >= 2 ? (ag_ssdd_list){0} : found->lists[axis];
        if (!make_axis(parser, &block->axes[axis], list, ranges[axis]))
            return ag_fail_out_of_memory(parser->err, parser->in.file);
    }
    return true;
}

static bool read_data(ag_ssdd_parser *parser, entries *found) {
    int storage = ABSENT;
    if (!read_noted_choice(parser, "DATA", STORAGES, found, &storage))
        return false;
    const char *missing = missing_entry(found);
    if (missing)
        return ag_scan_fail(&parser->in, parser->err, "the %s block has no %s",
                            ag_ssdd_part_names[found->part], missing);
    const ag_ssdd_encoding encoding = {(ag_ssdd_color_model)found->color_model, found->wavelengths,
                                       storage == 1};
    ag_table_block *block = &parser->table->blocks[found->part];
    return make_block(parser, found, block) && ag_ssdd_read_values(parser, &encoding, block);
}

bool ag_ssdd_read_block(ag_ssdd_parser *parser) {
    entries found = {.color_model = ABSENT, .coordinates = ABSENT};
    if (!read_choice(parser, "DATA_TYPE", ag_ssdd_part_names, &found.part))
        return false;
    if (parser->table->blocks[found.part].values)
        ag_note(parser->notes, "%s:%u: warning: this %s block replaces an earlier one", parser->in.file,
                parser->in.line, ag_ssdd_part_names[found.part]);
    ag_scan_next_line(&parser->in);
    for (ag_token keyword; ag_scan_word(&parser->in, &keyword) && !ag_token_is(keyword, "DATA_TYPE");) {
        if (ag_token_is(keyword, "DATA"))
            return read_data(parser, &found);
        if (!read_entry(parser, keyword, &found))
            return false;
        ag_scan_next_line(&parser->in);
    }
    return ag_scan_fail(&parser->in, parser->err, "the %s block has no DATA", ag_ssdd_part_names[found.part]);
}
