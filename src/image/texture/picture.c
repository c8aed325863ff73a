#include "image/texture/picture.h"

#include "base/threads.h"
#include "image/codecs/image_file.h"
#include "image/texture/kept_notes.h"

#include <stdlib.h>
#include <string.h>

typedef struct ag_picture_entry {
    ag_picture picture; /* Without a texture after a failure. */
    ag_error error;
    /* While it is decoded. */
    const ag_picture_request *request;
    ag_kept_notes notes;
} entry;

typedef struct tally {
    double sum;
    float minimum, maximum;
} tally;

static const tally EMPTY_TALLY = {0.0, INFINITY, -INFINITY};

static void add_to_tally(tally *self, float value, uint32_t times) {
    *self = (tally){self->sum + (double)value * times, ag_min(self->minimum, value),
                    ag_max(self->maximum, value)};
}

static void tally_floats(const ag_texture *texture, tally tallies[2][AG_RGBA]) {
    const float *samples = texture->samples;
    for (size_t texel = 0; texel < ag_texel_count(texture); texel++)
        for (uint32_t i = 0; i < texture->channels; i++)
            add_to_tally(&tallies[0][i], *samples++, 1);
    memcpy(tallies[1], tallies[0], sizeof tallies[0]);
}

/* One histogram serves both encodings. */
static bool tally_integers(const ag_picture *picture, tally tallies[2][AG_RGBA]) {
    const ag_texture *texture = picture->texture;
    const size_t channels = texture->channels, levels = texture->type == AG_SAMPLE_U8 ? 1u << 8 : 1u << 16;
    uint32_t *counts = calloc(levels * channels, sizeof *counts);
    if (!counts)
        return false;
    const uint8_t *bytes = texture->samples;
    const uint16_t *words = texture->samples;
    for (size_t at = 0, end = ag_texel_count(texture) * channels; at < end; at += channels)
        for (size_t i = 0; i < channels; i++)
            counts[i * levels + (texture->type == AG_SAMPLE_U8 ? bytes[at + i] : words[at + i])]++;
    for (size_t i = 0; i < levels * channels; i++)
        for (int encoding = 0; encoding < 2 && counts[i] > 0; encoding++)
            add_to_tally(&tallies[encoding][i / levels], picture->decoded[encoding][i % levels], counts[i]);
    free(counts);
    return true;
}

/* False when memory runs out. */
static bool summarise(ag_picture *picture) {
    const ag_texture *texture = picture->texture;
    tally tallies[2][AG_RGBA];
    for (int i = 0; i < AG_RGBA; i++)
        tallies[0][i] = tallies[1][i] = EMPTY_TALLY;
    if (texture->type == AG_SAMPLE_FLOAT) {
        tally_floats(texture, tallies);
    } else {
        picture->decoded[0] = ag_decoding_table(texture->type, AG_ENCODING_LINEAR);
        picture->decoded[1] = ag_decoding_table(texture->type, AG_ENCODING_SRGB);
        if (!picture->decoded[0] || !picture->decoded[1] || !tally_integers(picture, tallies))
            return false;
    }
    for (int encoding = 0; encoding < 2; encoding++)
        for (int channel = 0; channel < AG_RGBA; channel++) {
            ag_channel_summary *summary = &picture->summaries[encoding][channel];
            *summary = (ag_channel_summary){1.0f, 1.0f, 1.0f};
            if (ag_sample_of_channel(texture, channel) < 0)
                continue;
            const tally *all = &tallies[encoding][ag_sample_of_channel(texture, channel)];
            *summary = (ag_channel_summary){(float)(all->sum / (double)ag_texel_count(texture)), all->minimum,
                                            all->maximum};
        }
    return true;
}

void ag_picture_free(ag_picture *picture) {
    ag_texture_free(picture->texture);
    free(picture->decoded[0]);
    free(picture->decoded[1]);
    *picture = (ag_picture){0};
}

bool ag_picture_from_raster(const ag_raster *raster, bool keeps_negatives, const char *file,
                            const ag_notes *notes, ag_picture *out, ag_error *err) {
    *out = (ag_picture){.texture = ag_texture_of_all_channels(raster, keeps_negatives, file, notes, err)};
    if (!out->texture || summarise(out))
        return out->texture != NULL;
    ag_picture_free(out);
    return ag_fail_out_of_memory(err, file);
}

static void decode(void *entries, size_t index, uint32_t thread) {
    (void)thread;
    entry *self = ((entry **)entries)[index];
    const ag_picture_request *request = self->request;
    const ag_notes notes = {ag_keep_note, &self->notes};
    const ag_decoding how = {.notes = &notes, .keeps_alpha = request->is_verbatim};
    ag_raster raster;
    if (request->bytes
            ? ag_raster_decode(request->bytes, request->size, request->name, how, &raster, &self->error)
            : ag_raster_read(request->name, how, &raster, &self->error))
        ag_picture_from_raster(&raster, request->is_verbatim, request->name, &notes, &self->picture,
                               &self->error);
    free(raster.samples);
}

static bool add_entry(ag_picture_cache *cache, const ag_picture_request *request) {
    const size_t index = cache->index.count;
    entry *added = calloc(1, sizeof *added);
    if (!added || !ag_reserve((void *)&cache->entries, &cache->capacity, index + 1, sizeof(entry *)) ||
        !ag_name_map_put(&cache->index, request->name, index)) {
        free(added);
        return false;
    }
    added->request = request;
    cache->entries[index] = added;
    return true;
}

bool ag_picture_cache_load(ag_picture_cache *cache, ag_picture_request *requests, size_t count,
                           uint32_t threads, const ag_notes *notes) {
    const size_t first = cache->index.count;
    bool has_room = true;
    for (size_t i = 0; i < count && has_room; i++)
        if (ag_name_map_get(&cache->index, requests[i].name) == AG_NOT_FOUND)
            has_room = add_entry(cache, &requests[i]);
    if (cache->index.count > first)
        ag_parallel_for(threads, cache->index.count - first, decode, (void *)(cache->entries + first));
    for (size_t i = first; i < cache->index.count; i++)
        ag_give_kept_notes(&cache->entries[i]->notes, notes);
    for (size_t i = 0; i < count && has_room; i++) {
        const entry *found = cache->entries[ag_name_map_get(&cache->index, requests[i].name)];
        requests[i].picture = found->picture.texture ? &found->picture : NULL;
        requests[i].error = found->picture.texture ? NULL : &found->error;
    }
    return has_room;
}

void ag_picture_cache_free(ag_picture_cache *cache) {
    for (size_t i = 0; i < cache->index.count; i++) {
        ag_picture_free(&cache->entries[i]->picture);
        free(cache->entries[i]);
    }
    free((void *)cache->entries);
    ag_name_map_free(&cache->index);
    *cache = (ag_picture_cache){0};
}
