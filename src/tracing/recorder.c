#include "tracing/recorder.h"

#include "formats/aspaths/aspaths.h"

#include <stdlib.h>
#include <string.h>

/* Shared among the region's pixels by default. It makes a file of about 110 MB. */
enum { DEFAULT_PATH_BUDGET = 1 << 20 };

static size_t record_size(uint32_t vertex_count) {
    return sizeof(ag_path_record) + vertex_count * sizeof(ag_recorded_vertex);
}

static float brightness_of(const ag_recorded_path *path) {
    const float brightness = ag_path_brightness(path->vertices[path->vertex_count - 1].radiance);
    return isnan(brightness) ? INFINITY : brightness;
}

/* A path that is too long for the format keeps its light, and the end that is nearest to the camera. */
static ag_path_record *record_of(const ag_recorded_path *path) {
    const uint32_t count =
        path->vertex_count < AG_ASPATHS_MAX_COUNT ? path->vertex_count : AG_ASPATHS_MAX_COUNT;
    ag_path_record *record = malloc(record_size(count));
    if (!record)
        return NULL;
    *record = (ag_path_record){brightness_of(path), count, path->film};
    memcpy(record->vertices, path->vertices + (path->vertex_count - count), count * sizeof *path->vertices);
    /* As in appleseed, the light holds the weighted value that arrives at the next vertex. */
    record->vertices[0] = path->vertices[0];
    record->vertices[0].radiance = path->vertices[1].radiance;
    return record;
}

static int compare(const ag_path_record *a, const ag_path_record *b) {
    if (a->brightness != b->brightness)
        return a->brightness < b->brightness ? -1 : 1;
    if (a->vertex_count != b->vertex_count)
        return a->vertex_count > b->vertex_count ? -1 : 1;
    return memcmp(a, b, record_size(a->vertex_count));
}

int ag_path_record_compare(const void *a, const void *b) {
    return compare(*(ag_path_record *const *)a, *(ag_path_record *const *)b);
}

static uint32_t choose_cap(uint64_t pixels, uint32_t asked, const ag_notes *notes) {
    const uint64_t fitting =
        UINT32_MAX / pixels < AG_ASPATHS_MAX_COUNT ? UINT32_MAX / pixels : AG_ASPATHS_MAX_COUNT;
    const uint64_t share = pixels < DEFAULT_PATH_BUDGET ? DEFAULT_PATH_BUDGET / pixels : 1;
    const uint64_t wanted = asked > 0 ? asked : share;
    if (asked > fitting)
        ag_note(notes, "warning: keeping at most %u paths in a pixel, as the format cannot count more",
                (uint32_t)fitting);
    return (uint32_t)(wanted < fitting ? wanted : fitting);
}

ag_recorder *ag_recorder_create(ag_region region, uint32_t paths_per_pixel, const ag_notes *notes) {
    ag_recorder *recorder = ag_alloc_aligned(1, sizeof *recorder);
    if (!recorder)
        return NULL;
    recorder->region = region;
    recorder->pixels = calloc(ag_recorder_pixel_count(recorder), sizeof *recorder->pixels);
    if (!recorder->pixels) {
        free(recorder);
        return NULL;
    }
    recorder->paths_per_pixel = choose_cap(ag_recorder_pixel_count(recorder), paths_per_pixel, notes);
    for (int i = 0; i < AG_RECORDER_LOCKS; i++)
        pthread_mutex_init(&recorder->locks[i].mutex, NULL);
    return recorder;
}

void ag_recorder_clear(ag_recorder *recorder) {
    for (size_t i = 0; i < ag_recorder_pixel_count(recorder); i++) {
        for (uint32_t path = 0; path < recorder->pixels[i].count; path++)
            free(recorder->pixels[i].heap[path]);
        free((void *)recorder->pixels[i].heap);
        recorder->pixels[i] = (ag_pixel_paths){0};
    }
    for (int i = 0; i < AG_RECORDER_LOCKS; i++)
        recorder->locks[i].dropped = 0;
    recorder->samples = 0;
}

void ag_recorder_free(ag_recorder *recorder) {
    if (!recorder)
        return;
    ag_recorder_clear(recorder);
    for (int i = 0; i < AG_RECORDER_LOCKS; i++)
        pthread_mutex_destroy(&recorder->locks[i].mutex);
    free(recorder->pixels);
    free(recorder);
}

/* Starts from one place, since most pixels of a whole frame never get many. */
static bool make_room(ag_pixel_paths *pixel) {
    if (pixel->count < pixel->capacity)
        return true;
    const uint32_t capacity = pixel->capacity > 0 ? 2 * pixel->capacity : 1;
    ag_path_record **heap =
        (ag_path_record **)realloc((void *)pixel->heap, capacity * sizeof(ag_path_record *));
    if (heap)
        *pixel = (ag_pixel_paths){heap, pixel->count, capacity};
    return heap != NULL;
}

static void push(ag_pixel_paths *pixel, ag_path_record *record) {
    uint32_t place = pixel->count++;
    for (; place > 0 && compare(record, pixel->heap[(place - 1) / 2]) < 0; place = (place - 1) / 2)
        pixel->heap[place] = pixel->heap[(place - 1) / 2];
    pixel->heap[place] = record;
}

static void replace_dimmest(ag_pixel_paths *pixel, ag_path_record *record) {
    free(pixel->heap[0]);
    uint32_t place = 0;
    for (uint32_t child = 1; child < pixel->count; place = child, child = 2 * place + 1) {
        if (child + 1 < pixel->count && compare(pixel->heap[child + 1], pixel->heap[child]) < 0)
            child++;
        if (compare(record, pixel->heap[child]) <= 0)
            break;
        pixel->heap[place] = pixel->heap[child];
    }
    pixel->heap[place] = record;
}

/* False when memory runs out. */
static bool offer(ag_pixel_paths *pixel, bool is_full, const ag_recorded_path *path) {
    if (is_full && brightness_of(path) < pixel->heap[0]->brightness)
        return true;
    ag_path_record *record = is_full || make_room(pixel) ? record_of(path) : NULL;
    if (!record)
        return false;
    if (!is_full)
        push(pixel, record);
    else if (compare(record, pixel->heap[0]) > 0)
        replace_dimmest(pixel, record);
    else
        free(record);
    return true;
}

bool ag_recorder_add(ag_recorder *recorder, const ag_recorded_path *path) {
    const size_t index = ag_recorder_index(recorder, path->pixel);
    ag_recorder_lock *lock = &recorder->locks[index % AG_RECORDER_LOCKS];
    pthread_mutex_lock(&lock->mutex);
    const bool is_full = recorder->pixels[index].count == recorder->paths_per_pixel;
    const bool has_memory = offer(&recorder->pixels[index], is_full, path);
    lock->dropped += is_full;
    pthread_mutex_unlock(&lock->mutex);
    return has_memory;
}
