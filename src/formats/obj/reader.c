/* The file passes through a window. Each filling is cut into chunks, which are parsed at once and then
 * joined. */
#include "formats/obj/reader.h"

#include "base/io/file.h"
#include "base/limits.h"
#include "base/threads.h"
#include "formats/obj/joiner.h"

#include <stdlib.h>

enum { CHUNK_BYTES = 1 << 18, CHUNKS_PER_THREAD = 16, MOST_CHUNKS = 512 };
_Static_assert(CHUNKS_PER_THREAD *CHUNK_BYTES >= AG_MAX_OBJ_LINE_BYTES, "a window must hold a line");

typedef struct reader {
    ag_obj_joiner joiner;
    uint32_t threads;
    ag_obj_chunk *chunks;
    size_t chunk_count;
} reader;

static void parse_chunk(void *context, size_t index, uint32_t thread) {
    (void)thread;
    const reader *self = context;
    ag_obj_chunk chunk = self->chunks[index]; /* Neighbours would share cache lines. */
    ag_obj_parse_chunk(&chunk, self->joiner.file);
    self->chunks[index] = chunk;
}

/* How much of the text the next chunk takes. 0 if the statement goes on beyond the text. */
static size_t chunk_length(const char *text, size_t size, bool ends_file) {
    for (size_t span = CHUNK_BYTES; span < size; span *= 2) {
        const size_t length = ag_obj_whole_statements(text, span);
        if (length > 0 || span >= AG_MAX_OBJ_LINE_BYTES)
            return length;
    }
    return ends_file ? size : ag_obj_whole_statements(text, size);
}

/* Sets *used to the length of the whole statements, all of which it reads. */
static bool read_text(reader *self, const char *text, size_t size, bool ends_file, size_t *used,
                      ag_error *err) {
    *used = 0;
    for (size_t count = self->chunk_count; count == self->chunk_count;) {
        size_t length = 0;
        for (count = 0;
             count < self->chunk_count && (length = chunk_length(text + *used, size - *used, ends_file));
             count++) {
            self->chunks[count].text = text + *used;
            self->chunks[count].size = length;
            *used += length;
        }
        ag_parallel_for(self->threads, count, parse_chunk, self);
        for (size_t i = 0; i < count; i++)
            if (!ag_obj_join(&self->joiner, &self->chunks[i], err))
                return false;
    }
    return size - *used < AG_MAX_OBJ_LINE_BYTES ||
           ag_fail_at_line(err, self->joiner.file, self->joiner.lines + 1,
                           "the line is longer than the limit of %u bytes", AG_MAX_OBJ_LINE_BYTES);
}

static bool read_wide(reader *self, ag_error *err) {
    ag_text text;
    size_t used = 0;
    const bool is_read = ag_text_read(self->joiner.file, &text, err) &&
                         read_text(self, text.data, text.size, true, &used, err);
    ag_text_free(&text);
    return is_read;
}

static bool read_windows(reader *self, ag_input_file *file, char *window, size_t capacity, ag_error *err) {
    for (size_t size = 0, used = 0, round = 0;; round++) {
        size_t got = 0;
        if (!ag_input_file_read(file, window + size, capacity - size, &got, err))
            return false;
        size += got;
        if (round == 0 && ag_text_is_wide(window, size))
            return read_wide(self, err);
        if (!read_text(self, window, size, size < capacity, &used, err))
            return false;
        if (size < capacity)
            return true;
        size -= used;
        memmove(window, window + used, size);
    }
}

bool ag_obj_read(const char *path, uint32_t threads, const ag_notes *notes, ag_obj_contents *out,
                 ag_error *err) {
    *out = (ag_obj_contents){0};
    ag_input_file file;
    if (!ag_input_file_open(&file, path, AG_MAX_BINARY_FILE_BYTES, err))
        return false;
    reader self = {.joiner = {.file = path, .notes = notes, .out = out}, .threads = threads};
    const size_t wanted = ag_min_u32(CHUNKS_PER_THREAD * ag_max_u32(threads, 1), MOST_CHUNKS);
    const size_t capacity = file.size < wanted * CHUNK_BYTES ? file.size + 1 : wanted * CHUNK_BYTES;
    self.chunk_count = capacity / CHUNK_BYTES + 2; /* Chunks fall a little short of their size. */
    self.chunks = calloc(self.chunk_count, sizeof *self.chunks);
    char *window = malloc(capacity);
    const bool is_read = ((self.chunks && window) || ag_fail_out_of_memory(err, path)) &&
                         read_windows(&self, &file, window, capacity, err) &&
                         ag_obj_finish_joining(&self.joiner, err);
    for (size_t i = 0; self.chunks && i < self.chunk_count; i++)
        ag_obj_chunk_free(&self.chunks[i]);
    free(self.chunks);
    free(window);
    ag_obj_joiner_free(&self.joiner);
    ag_input_file_close(&file);
    return is_read;
}

void ag_obj_contents_free(ag_obj_contents *contents) {
    ag_soup_free(&contents->soup);
    ag_name_map_free(&contents->materials);
    ag_name_map_free(&contents->libraries);
}
