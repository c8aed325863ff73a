#include "formats/mufflon/document.h"

#include "formats/json_start.h"

#include <stdlib.h>

enum { FIRST_MINOR_WITH_INVERSE_MATRICES = 4, NEWEST_MINOR = 7 };

/* Reads up to four digits; false if there is none. */
static bool take_number(const char **text, uint32_t *out) {
    const char *start = *text;
    for (*out = 0; **text >= '0' && **text <= '9' && *text - start < 4; ++*text)
        *out = *out * 10 + (uint32_t)(**text - '0');
    return *text != start;
}

/* Gives the minor number of the version 1.x by whose rules the file is read. */
static bool read_version(ag_json value, const char **version, uint32_t *minor, ag_error *err) {
    if (!ag_json_string(value, version, err))
        return false;
    const char *text = *version;
    uint32_t major = 0;
    if (!take_number(&text, &major) || *text++ != '.' || !take_number(&text, minor) ||
        (*text != '\0' && *text != '.'))
        return ag_json_fail(value, err, "expected a version such as \"1.4\", found \"%s\"", *version);
    if (major == 0) {
        *minor = 0;
    } else if (major > 1 || *minor > NEWEST_MINOR) {
        ag_json_warn(value, "%s is newer than 1.%d, and is read as that", *version, NEWEST_MINOR);
        *minor = NEWEST_MINOR;
    }
    return true;
}

static bool read_sections(ag_json root, ag_mufflon_document *d, ag_error *err) {
    const ag_json scenarios = ag_json_get(root, "scenarios");
    if (!ag_mufflon_section_read(ag_json_get(root, "cameras"), "camera", &d->cameras, err) ||
        !ag_mufflon_section_read(ag_json_get(root, "lights"), "light", &d->lights, err) ||
        !ag_mufflon_section_read(ag_json_get(root, "materials"), "material", &d->materials, err) ||
        !ag_mufflon_section_read(scenarios, "scenario", &d->scenarios, err))
        return false;
    return d->scenarios.index.count > 0 ||
           ag_json_fail(scenarios, err, "a Mufflon scene needs at least one scenario");
}

static bool read_binary(ag_json reference, uint32_t minor, ag_mufflon_document *d, ag_error *err) {
    char *path = ag_mufflon_path(reference, &d->assets, err);
    const bool read = path && ag_mff_read(path, minor < FIRST_MINOR_WITH_INVERSE_MATRICES, &d->assets.notes,
                                          &d->binary, err);
    free(path);
    return read;
}

static uint32_t longest_animation(const ag_mufflon_section *section, uint32_t at_least) {
    for (size_t i = 0; i < section->index.count; i++) {
        const uint32_t count = ag_mufflon_frame_count(section->members[i]);
        at_least = count > at_least ? count : at_least;
    }
    return at_least;
}

static bool read_root(ag_json root, ag_mufflon_document *d, ag_error *err) {
    uint32_t minor = NEWEST_MINOR;
    bool deinstance = false; /* Only a hint for speed; src/geometry decides what to bake. */
    if (!ag_json_expect(root, AG_JSON_OBJECT, err) ||
        !AG_JSON_OPTIONAL(read_version, root, "version", &d->version, &minor, err) ||
        !AG_JSON_OPTIONAL(ag_json_bool, root, "deinstance", &deinstance, err) ||
        !AG_JSON_OPTIONAL(ag_json_bool, root, "noDefaultInstances", &d->no_default_instances, err) ||
        !AG_JSON_OPTIONAL(ag_mufflon_non_negative, root, "initTessellationLevel", &d->tessellation_level,
                          err) ||
        !read_sections(root, d, err) || !read_binary(ag_json_get(root, "binary"), minor, d, err))
        return false;
    AG_MUFFLON_KNOWN_KEYS(root, "version", "binary", "defaultScenario", "deinstance", "noDefaultInstances",
                          "initTessellationLevel", "cameras", "lights", "materials", "scenarios");
    const uint32_t keyframes = d->binary.frame_count > 0 ? d->binary.frame_count : 1;
    d->frame_count = longest_animation(&d->cameras, longest_animation(&d->lights, keyframes));
    return true;
}

static void close_document(void *document) {
    ag_mufflon_document *d = document;
    if (!d)
        return;
    ag_mufflon_assets_free(&d->assets);
    ag_mff_free(&d->binary);
    ag_mufflon_section_free(&d->cameras);
    ag_mufflon_section_free(&d->lights);
    ag_mufflon_section_free(&d->materials);
    ag_mufflon_section_free(&d->scenarios);
    ag_json_free(d->json);
    free(d);
}

static void *open_document(const char *path, const ag_notes *notes, ag_error *err) {
    ag_mufflon_document *d = calloc(1, sizeof *d);
    if (!d) {
        ag_fail_out_of_memory(err, path);
        return NULL;
    }
    if (notes)
        d->assets.notes = *notes;
    d->json = ag_json_read(path, notes, err);
    if (d->json && read_root(ag_json_root(d->json), d, err))
        return d;
    close_document(d);
    return NULL;
}

/* Keys come in any order, so the start may hold any of them. glTF has "cameras" and "materials" too, but as
 * arrays. */
static ag_match recognises(const ag_file_start *start) {
    const char *text = start->text;
    if (ag_json_peek_member(text, "binary") || ag_json_peek_member(text, "scenarios"))
        return AG_MATCH_CERTAIN;
    static const char *const sections[] = {"cameras", "lights", "materials"};
    for (size_t i = 0; i < AG_COUNT_OF(sections); i++)
        if (ag_json_peek_member(text, sections[i]) == '{')
            return AG_MATCH_PLAUSIBLE;
    static const char *const gltf_keys[] = {"asset",       "accessors", "buffers",
                                            "bufferViews", "meshes",    "nodes"};
    for (size_t i = 0; i < AG_COUNT_OF(gltf_keys); i++)
        if (ag_json_peek_member(text, gltf_keys[i]))
            return AG_MATCH_REFUTED;
    return AG_MATCH_UNKNOWN;
}

const ag_format ag_format_mufflon = {.name = "Mufflon",
                                     .extensions = {".json"},
                                     .recognises = recognises,
                                     .open = open_document,
                                     .describe = ag_mufflon_describe,
                                     .close = close_document};
