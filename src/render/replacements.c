#include "render/replacements.h"

#include "base/names.h"
#include "formats/ssdd/ssdd.h"

#include <stdlib.h>
#include <string.h>

static const ag_bsdf_table *table_at(ag_replacement_tables *loaded, const char *path, const ag_notes *notes,
                                     ag_error *err) {
    for (size_t i = 0; i < loaded->count; i++)
        if (strcmp(loaded->tables[i]->file, path) == 0)
            return loaded->tables[i];
    if (!ag_reserve((void *)&loaded->tables, &loaded->capacity, loaded->count + 1, sizeof(ag_bsdf_table *))) {
        ag_fail_out_of_memory(err, path);
        return NULL;
    }
    ag_bsdf_table *table = ag_ssdd_load(path, notes, err);
    if (table)
        loaded->tables[loaded->count++] = table;
    return table;
}

static bool check_name(ag_description *description, const char *name, ag_error *err) {
    const char **names =
        (const char **)ag_arena_alloc(&description->arena, description->material_count, sizeof *names);
    if (!names)
        return ag_fail_out_of_memory(err, description->file);
    for (uint32_t i = 0; i < description->material_count; i++)
        names[i] = description->materials[i].name;
    return ag_name_index(name, names, description->material_count) != AG_NOT_FOUND ||
           ag_fail(err, description->file, "there is no material \"%s\" to replace; %s", name,
                   ag_name_hint(name, names, description->material_count).text);
}

static ag_material replaced(const ag_material *old, const ag_bsdf_node *node) {
    ag_material material = ag_material_named(old->name);
    material.bsdf = node;
    material.outside = material.inside = old->outside; /* A sheet encloses no medium of its own. */
    material.alpha = old->alpha;
    material.hidden_side = old->hidden_side;
    material.normal_map = old->normal_map;
    material.relief = old->relief;
    material.displacement = old->displacement;
    return material;
}

static bool replace(ag_builder *builder, const char *name, const ag_bsdf_table *table, ag_error *err) {
    ag_description *description = builder->description;
    const ag_bsdf_node *node = ag_arena_copy(
        &description->arena, &(ag_bsdf_node){.kind = AG_BSDF_TABLE, .table = table}, 1, sizeof *node);
    if (!node)
        return ag_fail_out_of_memory(err, description->file);
    for (uint32_t i = 0; i < description->material_count; i++) {
        const ag_material material = replaced(&description->materials[i], node);
        if (strcmp(material.name, name) == 0 && !ag_builder_replace_material(builder, i, &material, err))
            return false;
    }
    return true;
}

bool ag_replace_materials(ag_builder *builder, const ag_scene_options *options, ag_replacement_tables *loaded,
                          const ag_notes *notes, ag_error *err) {
    for (size_t i = 0; i < options->replacement_count; i++) {
        const ag_replacement *asked = &options->replacements[i];
        if (!check_name(builder->description, asked->material, err))
            return false;
        const ag_bsdf_table *table = table_at(loaded, asked->file, notes, err);
        if (!table || !replace(builder, asked->material, table, err))
            return false;
    }
    return true;
}

void ag_replacement_tables_free(ag_replacement_tables *loaded) {
    for (size_t i = 0; i < loaded->count; i++)
        ag_ssdd_free(loaded->tables[i]);
    free((void *)loaded->tables);
    *loaded = (ag_replacement_tables){0};
}
