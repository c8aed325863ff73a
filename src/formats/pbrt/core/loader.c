#include "formats/pbrt/core/loader.h"

#include "base/io/file.h"
#include "base/number.h"

#include <stdlib.h>

enum { MAX_WARNINGS = 100 }; /* Different ones; each may hold a name from the file. */

const char *ag_pbrt_resolve(ag_pbrt_document *document, const char *reference) {
    ag_name_map *files = &document->other_files;
    size_t index = ag_name_map_get(&document->references, reference);
    if (index != AG_NOT_FOUND)
        return files->names[index];
    char *path = ag_path_resolve(document->path, reference);
    if (!path)
        return NULL;
    index = ag_name_map_get(files, path);
    if (index == AG_NOT_FOUND)
        index = files->count;
    const bool is_kept =
        ag_name_map_put(files, path, index) && ag_name_map_put(&document->references, reference, index);
    free(path);
    return is_kept ? files->names[index] : NULL;
}

static bool list_files_of(ag_pbrt_document *document, const ag_pbrt_statement *statement, const char *name,
                          ag_name_map *paths) {
    for (size_t i = 0; i < statement->parameter_count; i++) {
        const ag_pbrt_parameter *parameter = &statement->parameters[i];
        if (parameter->type != AG_PBRT_TYPE_STRING || parameter->count != 1 ||
            strcmp(parameter->name, name) != 0 || !parameter->strings[0][0])
            continue;
        const char *path = ag_pbrt_resolve(document, parameter->strings[0]);
        if (!path || !ag_name_map_put(paths, path, 0))
            return false;
    }
    return true;
}

bool ag_pbrt_list_files(ag_pbrt_document *document, ag_pbrt_directive directive, const char *parameter,
                        ag_name_map *paths) {
    for (size_t i = 0; i < document->files.count; i++) {
        const ag_pbrt_file *file = document->files.items[i];
        for (size_t k = 0; k < file->count; k++)
            if (file->statements[k].directive == directive &&
                !list_files_of(document, &file->statements[k], parameter, paths))
                return false;
    }
    return true;
}

void ag_pbrt_count_warning(ag_pbrt_loader *loader, const char *file, uint32_t line, const char *text) {
    const size_t index = ag_name_map_get(&loader->warning_texts, text);
    if (index != AG_NOT_FOUND)
        loader->warnings.items[index].count++;
    else if (AG_LIST_RESERVE(loader->warnings, 1) &&
             ag_name_map_put(&loader->warning_texts, text, loader->warnings.count))
        loader->warnings.items[loader->warnings.count++] = (ag_pbrt_warning){file, line, 1};
    else if (!loader->has_failed)
        loader->has_failed = !ag_fail_out_of_memory(loader->err, file);
}

void ag_pbrt_give_warnings(ag_pbrt_loader *loader) {
    const ag_notes *notes = &loader->builder->notes;
    for (size_t i = 0; i < loader->warnings.count && i < MAX_WARNINGS; i++) {
        const ag_pbrt_warning *warning = &loader->warnings.items[i];
        char line[16] = "", count[40] = "";
        if (warning->line > 0)
            ag_snprintf(line, sizeof line, ":%u", warning->line);
        if (warning->count > 1)
            ag_snprintf(count, sizeof count, " (%zu times)", warning->count);
        ag_note(notes, "%s%s: warning: %s%s", warning->file, line, loader->warning_texts.names[i], count);
    }
    if (loader->warnings.count > MAX_WARNINGS)
        ag_note(notes, "%s: warning: %zu more warnings are not shown", loader->document->path,
                loader->warnings.count - MAX_WARNINGS);
    free(loader->warnings.items);
    ag_name_map_free(&loader->warning_texts);
}
