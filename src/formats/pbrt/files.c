#include "formats/pbrt/files.h"

#include "base/limits.h"
#include "base/threads.h"
#include "formats/pbrt/syntax/parser.h"

#include <stdlib.h>

typedef struct expansion { /* Of a file, with all that it includes. */
    uint64_t directives, values;
    uint32_t depth;
} expansion;

typedef struct source { /* What only reading needs to know of a file. */
    ag_pbrt_file file;
    const char *includer; /* The first; NULL for the first file. */
    uint32_t includers_line;
    bool has_failed;
    ag_error *error; /* NULL if memory ran out. */
    bool is_started, is_measured;
    expansion size;
} source;

typedef struct reader {
    ag_pbrt_document *document;
    ag_pbrt_stores *stores;
    ag_name_map known; /* From paths, as spelt and without links, to indices in the document's files. */
    size_t parsed_count;
    expansion repeated; /* What files add by being included again. */
    ag_error *err;
} reader;

static source *source_at(const reader *self, size_t index) {
    return (source *)self->document->files.items[index];
}

/* NULL when memory runs out. */
static source *source_for(reader *self, const char *path, const char *includer, uint32_t line) {
    size_t index = ag_name_map_get(&self->known, path);
    if (index != AG_NOT_FOUND)
        return source_at(self, index);
    ag_pbrt_document *document = self->document;
    char *real = realpath(path, NULL);
    index = real ? ag_name_map_get(&self->known, real) : AG_NOT_FOUND;
    bool is_kept = true;
    if (index == AG_NOT_FOUND) {
        index = document->files.count;
        const source item = {.file.path = path, .includer = includer, .includers_line = line};
        source *added = ag_arena_copy(&document->arena, &item, 1, sizeof item);
        is_kept = added && AG_LIST_APPEND(document->files, &added->file) &&
                  (!real || ag_name_map_put(&self->known, real, index));
    }
    free(real);
    return is_kept && ag_name_map_put(&self->known, path, index) ? source_at(self, index) : NULL;
}

static void parse_one(void *context, size_t index, uint32_t thread) {
    const reader *self = context;
    source *item = source_at(self, self->parsed_count + index);
    ag_error err;
    item->has_failed = !ag_pbrt_parse_file(&item->file, &self->stores->items[thread], &err);
    if (item->has_failed && (item->error = malloc(sizeof err)))
        *item->error = err;
}

/* An error without a place is about the whole file, so the place that names the file is put before it. */
static bool fail_as(const source *item, ag_error *err) {
    if (!item->error)
        return ag_fail_out_of_memory(err, item->file.path);
    char cause[AG_ERROR_TEXT_SIZE];
    if (item->includer && item->error->line == 0)
        return ag_fail_at_line(err, item->includer, item->includers_line, "%s",
                               ag_error_format(item->error, cause, sizeof cause));
    *err = *item->error;
    return false;
}

static bool link_inclusions(reader *self, const ag_pbrt_file *file) {
    for (size_t i = 0; i < file->count; i++) {
        ag_pbrt_statement *statement = &file->statements[i];
        self->document->is_version_3 |= statement->directive == AG_PBRT_WORLD_END;
        if (!ag_pbrt_is_inclusion(statement))
            continue;
        const char *path = ag_pbrt_resolve(self->document, statement->strings[0]);
        const source *included = path ? source_for(self, path, file->path, statement->line) : NULL;
        if (!included)
            return ag_fail_out_of_memory(self->err, file->path);
        statement->included = &included->file;
    }
    return true;
}

/* Parses the files that are known so far, side by side, which makes more of them known. */
static bool parse_known(reader *self) {
    const size_t count = self->document->files.count;
    ag_parallel_for(self->stores->count, count - self->parsed_count, parse_one, self);
    bool is_parsed = true;
    for (; self->parsed_count < count; self->parsed_count++) {
        const source *item = source_at(self, self->parsed_count);
        is_parsed =
            is_parsed && (item->has_failed ? fail_as(item, self->err) : link_inclusions(self, &item->file));
        free(item->error);
    }
    return is_parsed;
}

static bool measure(reader *self, source *item, uint32_t depth);

static bool measure_inclusion(reader *self, source *item, const ag_pbrt_statement *statement,
                              uint32_t depth) {
    source *included = (source *)statement->included;
    const char *file = item->file.path, *keyword = ag_pbrt_keywords[statement->directive];
    if (included->is_started && !included->is_measured)
        return ag_fail_at_line(self->err, file, statement->line, "%s makes a cycle: %s includes itself",
                               keyword, included->file.path);
    if (depth + 1 + included->size.depth > AG_MAX_PBRT_INCLUDE_DEPTH)
        return ag_fail_at_line(self->err, file, statement->line, "%s: files nest deeper than the limit of %u",
                               keyword, AG_MAX_PBRT_INCLUDE_DEPTH);
    if (included->is_measured) {
        self->repeated.directives += included->size.directives;
        self->repeated.values += included->size.values;
    } else if (!measure(self, included, depth + 1)) {
        return false;
    }
    if (self->repeated.directives > AG_MAX_PBRT_REPEATED_DIRECTIVES ||
        self->repeated.values > AG_MAX_PBRT_REPEATED_VALUES)
        return ag_fail_at_line(
            self->err, file, statement->line,
            "%s: files that are included again add more than the limit of %u directives or "
            "%u values; use ObjectInstance",
            keyword, AG_MAX_PBRT_REPEATED_DIRECTIVES, AG_MAX_PBRT_REPEATED_VALUES);
    item->size.directives += included->size.directives;
    item->size.values += included->size.values;
    if (included->size.depth >= item->size.depth)
        item->size.depth = included->size.depth + 1;
    return true;
}

static bool measure(reader *self, source *item, uint32_t depth) {
    item->is_started = true;
    item->size.directives = item->file.count;
    for (size_t i = 0; i < item->file.count; i++) {
        const ag_pbrt_statement *statement = &item->file.statements[i];
        for (size_t k = 0; k < statement->parameter_count; k++)
            item->size.values += statement->parameters[k].count;
        if (ag_pbrt_is_inclusion(statement) && !measure_inclusion(self, item, statement, depth))
            return false;
    }
    item->is_measured = true;
    return true;
}

bool ag_pbrt_read_files(ag_pbrt_document *document, ag_pbrt_stores *stores, uint32_t threads, ag_error *err) {
    reader self = {.document = document, .stores = stores, .err = err};
    stores->items = ag_arena_alloc(&document->arena, threads, sizeof *stores->items);
    stores->count = stores->items ? threads : 0;
    bool is_read = (stores->items && source_for(&self, document->path, NULL, 0)) ||
                   ag_fail_out_of_memory(err, document->path);
    while (is_read && self.parsed_count < document->files.count)
        is_read = parse_known(&self);
    for (uint32_t i = 0; i < stores->count; i++)
        ag_pbrt_store_end_parsing(&stores->items[i]);
    ag_name_map_free(&self.known);
    return is_read && measure(&self, source_at(&self, 0), 0);
}

void ag_pbrt_free_files(ag_pbrt_document *document, ag_pbrt_stores *stores) {
    for (size_t i = 0; i < document->files.count; i++)
        free(document->files.items[i]->statements);
    free((void *)document->files.items);
    for (uint32_t i = 0; i < stores->count; i++)
        ag_pbrt_store_free(&stores->items[i]);
}
