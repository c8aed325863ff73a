#include "formats/obj/mtl.h"

#include "base/color.h"
#include "base/io/file.h"
#include "base/number.h"
#include "formats/obj/map_statement.h"

#include <stdlib.h>

enum { MOST_WARNINGS = 32 };

static const char *const VALUE_KEYWORDS[AG_MTL_VALUE_COUNT] = {
    [AG_MTL_KA] = "Ka",        [AG_MTL_KD] = "Kd",       [AG_MTL_KS] = "Ks",   [AG_MTL_KE] = "Ke",
    [AG_MTL_TF] = "Tf",        [AG_MTL_NS] = "Ns",       [AG_MTL_NI] = "Ni",   [AG_MTL_D] = "d",
    [AG_MTL_TR] = "Tr",        [AG_MTL_ILLUM] = "illum", [AG_MTL_PR] = "Pr",   [AG_MTL_PM] = "Pm",
    [AG_MTL_PS] = "Ps",        [AG_MTL_PC] = "Pc",       [AG_MTL_PCR] = "Pcr", [AG_MTL_ANISO] = "aniso",
    [AG_MTL_ANISOR] = "anisor"};

static const struct {
    const char *keyword;
    ag_mtl_slot slot;
} MAP_KEYWORDS[] = {
    {"map_Kd", AG_MTL_MAP_KD},        {"map_Ks", AG_MTL_MAP_KS},        {"map_Ke", AG_MTL_MAP_KE},
    {"map_Ns", AG_MTL_MAP_ROUGHNESS}, {"map_Pr", AG_MTL_MAP_ROUGHNESS}, {"map_Pm", AG_MTL_MAP_METALLIC},
    {"map_Ps", AG_MTL_MAP_SHEEN},     {"map_d", AG_MTL_MAP_D},          {"map_opacity", AG_MTL_MAP_D},
    {"map_bump", AG_MTL_MAP_BUMP},    {"bump", AG_MTL_MAP_BUMP},        {"norm", AG_MTL_MAP_NORMAL},
    {"map_Kn", AG_MTL_MAP_NORMAL}};

/* These stand in for light that is traced here. */
static const char *const NEEDLESS[] = {"map_Ka", "sharpness", "map_aat"};

const char *ag_mtl_keyword(ag_mtl_value which) {
    return VALUE_KEYWORDS[which];
}

typedef struct parser {
    ag_scanner in;
    ag_mtl_library *library;
    const ag_name_map *wanted;
    ag_mtl_material *material; /* NULL within one that is not wanted. */
    bool is_blenders;
    const ag_notes *notes;
    ag_name_map warned;
    ag_error *err;
} parser;

/* Once for each subject. */
static bool skip(parser *self, ag_token subject) {
    char text[64];
    ag_snprintf(text, sizeof text, "%.*s", AG_TOKEN_ARGS(subject));
    if (self->warned.count >= MOST_WARNINGS || ag_name_map_get(&self->warned, text) != AG_NOT_FOUND)
        return true;
    ag_note(self->notes, "%s:%u: warning: skipping \"%s\", which is not supported", self->in.file,
            self->in.line, text);
    return ag_name_map_put(&self->warned, text, 0) || ag_fail_out_of_memory(self->err, self->in.file);
}

static bool start_material(parser *self) {
    ag_mtl_library *library = self->library;
    const ag_token word = ag_scan_rest_of_line(&self->in);
    const char *name = ag_arena_string(&library->arena, word.text, word.length);
    self->material = NULL;
    if (!name)
        return ag_fail_out_of_memory(self->err, self->in.file);
    if (ag_name_map_get(self->wanted, name) == AG_NOT_FOUND)
        return true;
    size_t index = ag_name_map_get(&library->index, name);
    if (index != AG_NOT_FOUND) {
        ag_note(self->notes, "%s:%u: warning: \"%s\" is defined again; the later counts", self->in.file,
                self->in.line, name);
    } else {
        index = library->materials.count;
        if (!AG_LIST_APPEND(library->materials, (ag_mtl_material){0}) ||
            !ag_name_map_put(&library->index, name, index))
            return ag_fail_out_of_memory(self->err, self->in.file);
    }
    self->material = &library->materials.items[index];
    *self->material =
        (ag_mtl_material){.file = self->in.file, .line = self->in.line, .is_blenders = self->is_blenders};
    return true;
}

static bool read_value(parser *self, ag_mtl_value which) {
    const char *what = VALUE_KEYWORDS[which];
    const size_t most = which <= AG_MTL_TF ? 3 : 1;
    float n[3];
    size_t count = 0;
    bool is_xyz = false;
    for (ag_token word; count < most && ag_scan_word_in_line(&self->in, &word);) {
        if (count == 0 && (ag_token_is(word, "spectral") || ag_token_is(word, "-halo")))
            return skip(self, word);
        if (count == 0 && most == 3 && ag_token_is(word, "xyz"))
            is_xyz = true;
        else if (!ag_mtl_number(&self->in, word, what, &n[count++], self->err))
            return false;
    }
    if (count != 1 && count != 3)
        return ag_scan_fail(&self->in, self->err, "%s needs %s, found %zu", what,
                            most == 3 ? "1 or 3 numbers" : "a number", count);
    const ag_rgb value = count == 1 ? ag_grey(n[0]) : (ag_rgb){n[0], n[1], n[2]};
    self->material->values[which] = is_xyz ? ag_xyz_to_rgb((ag_vec3){value.r, value.g, value.b}) : value;
    self->material->has[which] = true;
    return true;
}

static bool read_map(parser *self, ag_mtl_slot slot) {
    const char *skipped = NULL;
    return ag_mtl_read_map(&self->in, &self->library->arena, &self->material->maps[slot], &skipped,
                           self->err) &&
           (!skipped || skip(self, (ag_token){skipped, strlen(skipped)}));
}

static bool read_statement(parser *self, ag_token keyword) {
    if (ag_token_is_ignoring_case(keyword, "newmtl"))
        return start_material(self);
    if (!self->material)
        return true;
    for (size_t i = 0; i < AG_MTL_VALUE_COUNT; i++)
        if (ag_token_is_ignoring_case(keyword, VALUE_KEYWORDS[i]))
            return read_value(self, (ag_mtl_value)i);
    if (ag_token_is_ignoring_case(keyword, "Kt"))
        return read_value(self, AG_MTL_TF);
    for (size_t i = 0; i < AG_COUNT_OF(MAP_KEYWORDS); i++)
        if (ag_token_is_ignoring_case(keyword, MAP_KEYWORDS[i].keyword))
            return read_map(self, MAP_KEYWORDS[i].slot);
    /* Others mean a picture of the surroundings by it. */
    if (self->is_blenders && (ag_token_is(keyword, "map_refl") || ag_token_is(keyword, "refl")))
        return read_map(self, AG_MTL_MAP_METALLIC);
    for (size_t i = 0; i < AG_COUNT_OF(NEEDLESS); i++)
        if (ag_token_is_ignoring_case(keyword, NEEDLESS[i]))
            return true;
    return skip(self, keyword);
}

bool ag_mtl_read(ag_mtl_library *library, const char *path, const ag_name_map *wanted, const ag_notes *notes,
                 ag_error *err) {
    ag_text text;
    if (!ag_text_read(path, &text, err))
        return false;
    parser self = {.in = ag_scanner_of(text.data, text.size, path, '#'),
                   .library = library,
                   .wanted = wanted,
                   .is_blenders = strncmp(text.data, "# Blender", 9) == 0,
                   .notes = notes,
                   .err = err};
    bool is_read = true;
    for (ag_token keyword; is_read && ag_scan_word(&self.in, &keyword); ag_scan_next_line(&self.in))
        is_read = read_statement(&self, keyword);
    ag_name_map_free(&self.warned);
    ag_text_free(&text);
    return is_read;
}

void ag_mtl_library_free(ag_mtl_library *library) {
    ag_arena_free(&library->arena);
    ag_name_map_free(&library->index);
    free(library->materials.items);
    *library = (ag_mtl_library){0};
}
