#include "formats/pbrt/textures/images.h"

#include "base/io/file.h"
#include "base/io/scan.h"
#include "formats/pbrt/textures/pictures.h"

/* pbrt takes the integers of every other format for sRGB, whatever the scene says. */
static bool heeds_encoding(const char *path) {
    return ag_path_has_extension(path, ".png");
}

static void parse_encoding(ag_pbrt_params *params, ag_texture_view *view) {
    const char *text = ag_pbrt_string(params, "encoding", "sRGB");
    view->is_srgb = strcmp(text, "sRGB") == 0;
    if (view->is_srgb || strcmp(text, "linear") == 0)
        return;
    ag_scanner in = ag_scanner_of(text, strlen(text), NULL, 0);
    ag_token word;
    if (!ag_scan_word(&in, &word) || !ag_token_is(word, "gamma") ||
        !ag_scan_float(&in, "gamma", &view->gamma, NULL) || !(view->gamma > 0.0f) || ag_scan_to_word(&in))
        ag_pbrt_fail_at(params, ag_pbrt_find(params, "encoding"),
                        "cannot be \"%.80s\"; expected \"sRGB\", \"linear\" or such as \"gamma 2.2\"", text);
}

/* pbrt-v3 has `gamma` in place of `encoding`. */
static void read_encoding(ag_pbrt_params *params, ag_texture_view *view) {
    parse_encoding(params, view);
    const ag_pbrt_parameter *gamma = ag_pbrt_find(params, "gamma");
    if (gamma && gamma->type == AG_PBRT_TYPE_FLOAT)
        view->gamma = ag_pbrt_float(params, "gamma", 0.0f);
    else if (gamma)
        view->is_srgb = ag_pbrt_bool(params, "gamma", true);
}

ag_pbrt_image ag_pbrt_read_image(ag_pbrt_params *params) {
    static const char *const WRAP_NAMES[] = {"repeat", "clamp", "black", "octahedralsphere"};
    static const ag_wrap WRAPS[] = {AG_WRAP_REPEAT, AG_WRAP_CLAMP, AG_WRAP_BLACK, AG_WRAP_CLAMP};
    enum { POINT, BILINEAR, TRILINEAR, EWA };
    static const char *const FILTERS[] = {"point", "bilinear", "trilinear", "ewa", "EWA"};

    ag_pbrt_image image = {.path = ag_pbrt_path(params, "filename"), .view = ag_plain_view()};
    ag_texture_view *view = &image.view;
    view->wrap_u = view->wrap_v =
        WRAPS[ag_pbrt_choice(params, "wrap", WRAP_NAMES, AG_COUNT_OF(WRAP_NAMES), 0)];
    const size_t filter = ag_pbrt_choice(params, "filter", FILTERS, AG_COUNT_OF(FILTERS), BILINEAR);
    view->nearest = filter == POINT;
    image.is_elliptical = filter >= EWA;
    ag_pbrt_ignore(params, "maxanisotropy");
    ag_pbrt_ignore(params, "trilinear");
    view->scale = ag_grey(ag_pbrt_float(params, "scale", 1.0f));
    image.is_inverted = ag_pbrt_bool(params, "invert", false);
    view->encodes_alpha = true;
    read_encoding(params, view);
    if (!image.path) {
        ag_pbrt_fail(params, "needs a \"string filename\"");
    } else if (!heeds_encoding(image.path)) {
        view->is_srgb = true;
        view->gamma = 0.0f;
    }
    return image;
}

/* Only of an OpenEXR file, and of a PNG file that stores red, green, blue and alpha: not of a palette. */
static bool keeps_alpha(const char *path) {
    enum { COLOR_TYPE_OFFSET = 25, RGBA = 6 };
    ag_bytes start;
    if (!ag_path_has_extension(path, ".png") ||
        !ag_file_read_start(path, COLOR_TYPE_OFFSET + 1, &start, NULL))
        return ag_path_has_extension(path, ".exr");
    const bool is_rgba = start.size > COLOR_TYPE_OFFSET && start.data[COLOR_TYPE_OFFSET] == RGBA;
    ag_bytes_free(&start);
    return is_rgba;
}

/* pbrt's point and elliptical filters read red. The latter is bilinear for alpha, which has no footprint. */
static ag_view_channel float_channel(const ag_pbrt_image *image, const ag_picture *picture,
                                     ag_pbrt_reading reading) {
    if (picture->texture->file_channels < 3 || image->view.nearest ||
        (image->is_elliptical && reading != AG_PBRT_AS_ALPHA))
        return AG_CHANNEL_RED;
    return ag_picture_has_alpha(picture) && keeps_alpha(image->path) ? AG_CHANNEL_ALPHA : AG_CHANNEL_MEAN;
}

const ag_texture *ag_pbrt_image_texture(const ag_pbrt_params *params, const ag_pbrt_image *image,
                                        const ag_mapping *mapping, bool is_float, ag_pbrt_reading reading) {
    ag_arena *arena = params->loader->arena;
    const ag_picture *picture = ag_pbrt_picture(params, image->path);
    if (!picture)
        return NULL;
    ag_texture_view view = image->view;
    if (is_float)
        view.channel = float_channel(image, picture, reading);
    for (int row = 0; row < 2 && mapping->kind == AG_MAPPING_UV; row++) {
        view.transform[row][row] = mapping->transform.m[row][row];
        view.transform[row][2] = mapping->transform.m[row][3];
    }
    const ag_texture *texture = ag_view_picture(picture, &view, arena);
    if (image->is_inverted)
        texture = ag_texture_affine(texture, ag_grey(-1.0f), ag_grey(1.0f), arena);
    if (image->is_inverted || !is_float)
        texture = ag_texture_clamp(texture, 0.0f, !is_float && reading == AG_PBRT_AS_ALBEDO ? 1.0f : INFINITY,
                                   arena);
    return mapping->kind == AG_MAPPING_UV ? texture : ag_texture_mapped(texture, mapping, arena);
}

const ag_texture *ag_pbrt_normal_texture(const ag_pbrt_params *params, const char *path) {
    const ag_picture *picture = ag_pbrt_picture(params, path);
    if (!picture)
        return NULL;
    if (picture->texture->file_channels < 3) {
        ag_pbrt_fail(params, "%s: a normal map needs red, green and blue", path);
        return NULL;
    }
    ag_texture_view view = ag_plain_view();
    view.is_srgb = !heeds_encoding(path);
    return ag_view_picture(picture, &view, params->loader->arena);
}
