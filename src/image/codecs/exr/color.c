#include "image/codecs/exr/color.h"

#include "image/codecs/exr/layers.h"
#include "image/primaries.h"

#include <stdio.h>

static const char *const RGB[] = {"R", "G", "B"}, *const LUMINANCE_CHROMA[] = {"RY", "Y", "BY"};

static bool find_luminance_chroma(const ag_exr_part *part, size_t member, size_t found[3]) {
    return !ag_exr_find_three(part->channels, member, RGB, found) &&
           ag_exr_find_three(part->channels, member, LUMINANCE_CHROMA, found);
}

void ag_exr_converted_name(const ag_exr_part *part, size_t channel, char name[AG_CHANNEL_NAME_SIZE]) {
    const char *stored = part->channels->entries[channel].name.str, *word = ag_exr_last_word(stored);
    const int layer_length = (int)(word - stored);
    size_t found[3];
    if (find_luminance_chroma(part, channel, found))
        for (size_t i = 0; i < 3; i++)
            word = found[i] == channel ? RGB[i] : word;
    snprintf(name, AG_CHANNEL_NAME_SIZE, "%.*s%s", layer_length, stored, word);
}

/* The first part speaks for those that do not. */
static const exr_attribute_t *shared_attribute(const ag_exr_input *input, int part, const char *name,
                                               exr_attribute_type_t type) {
    const exr_attribute_t *own = ag_exr_attribute(input, part, name, type);
    return own ? own : ag_exr_attribute(input, 0, name, type);
}

static const char *space_name(const ag_exr_input *input, int part) {
    const exr_attribute_t *name = shared_attribute(input, part, "colorInteropID", EXR_ATTR_STRING);
    return name ? name->string->str : "unknown";
}

/* By the names of the Color Interop Forum, which Blender 5 writes. */
static ag_primaries primaries_named(const char *name, const char *file, const ag_notes *notes) {
    static const struct {
        const char *name;
        ag_primaries primaries;
    } SPACES[] = {
        {"lin_rec709_scene", AG_SRGB_PRIMARIES},
        {"lin_rec709_display", AG_SRGB_PRIMARIES},
        {"unknown", AG_SRGB_PRIMARIES},
        {"lin_ap0_scene", {{0.7347, 0.2653}, {0.0, 1.0}, {0.0001, -0.077}, {0.32168, 0.33767}}},
        {"lin_ap1_scene", {{0.713, 0.293}, {0.165, 0.83}, {0.128, 0.044}, {0.32168, 0.33767}}},
        {"lin_rec2020_scene", {{0.708, 0.292}, {0.17, 0.797}, {0.131, 0.046}, {0.3127, 0.329}}},
        {"lin_p3d65_scene", {{0.68, 0.32}, {0.265, 0.69}, {0.15, 0.06}, {0.3127, 0.329}}},
        {"lin_adobergb_scene", {{0.64, 0.33}, {0.21, 0.71}, {0.15, 0.06}, {0.3127, 0.329}}},
        {"lin_ciexyzd65_scene", {{1.0, 0.0}, {0.0, 1.0}, {0.0, 0.0}, {0.3127, 0.329}}},
    };
    for (size_t i = 0; i < AG_COUNT_OF(SPACES); i++)
        if (strcmp(name, SPACES[i].name) == 0)
            return SPACES[i].primaries;
    ag_note(notes, "%s: the colour space \"%s\" is unknown; taking it for linear sRGB", file, name);
    return (ag_primaries)AG_SRGB_PRIMARIES;
}

static ag_color_space space_of(const ag_exr_input *input, int part, const ag_notes *notes) {
    const exr_attribute_t *stated = shared_attribute(input, part, "chromaticities", EXR_ATTR_CHROMATICITIES);
    ag_primaries primaries;
    if (stated) {
        const exr_attr_chromaticities_t *xy = stated->chromaticities;
        primaries = (ag_primaries){{xy->red_x, xy->red_y},
                                   {xy->green_x, xy->green_y},
                                   {xy->blue_x, xy->blue_y},
                                   {xy->white_x, xy->white_y}};
    } else {
        primaries = primaries_named(space_name(input, part), input->bytes.file, notes);
    }
    return ag_color_space_of(primaries, input->bytes.file, notes);
}

/* RY = (R - Y) / Y and BY = (B - Y) / Y; see OpenEXR's Technical Introduction, "Luminance/Chroma Images". */
static void restore_rgb(const double weights[3], ag_rgb_planes planes, size_t count) {
    for (size_t i = 0; i < count; i++) {
        const double y = planes.g[i], red = (planes.r[i] + 1.0) * y, blue = (planes.b[i] + 1.0) * y;
        const double green = isinf(y) ? y : (y - weights[0] * red - weights[2] * blue) / weights[1];
        ag_planes_set(planes, i, (ag_rgb){(float)red, (float)green, (float)blue});
    }
}

bool ag_exr_convert_colors(const ag_exr_input *input, const ag_exr_part *part, ag_decoding how,
                           const ag_channel *channels, size_t pixel_count) {
    const char *name = space_name(input, part->index);
    const bool is_data = how.is_data || strcmp(name, "data") == 0;
    const bool was_noted = part->index > 0 && strcmp(name, space_name(input, 0)) == 0;
    const ag_color_space space = space_of(input, part->index, is_data || was_noted ? NULL : how.notes);
    bool converted = false;
    for (size_t i = 0; i < (size_t)part->channels->num_channels; i++) {
        size_t found[3];
        const bool has_chroma = find_luminance_chroma(part, i, found);
        if ((!has_chroma && !ag_exr_find_three(part->channels, i, RGB, found)) || found[0] != i)
            continue;
        const ag_rgb_planes planes = {channels[found[0]].values, channels[found[1]].values,
                                      channels[found[2]].values};
        if (has_chroma)
            restore_rgb(space.to_xyz[1], planes, pixel_count);
        if (!is_data)
            ag_convert_to_srgb(&space, planes, pixel_count);
        converted |= has_chroma || (!is_data && !space.is_srgb);
    }
    return converted;
}
