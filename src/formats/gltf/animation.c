#include "formats/gltf/animation.h"

#include "formats/gltf/mesh.h"

#include <inttypes.h>

static float key_time(const ag_gltf_accessor *times, size_t key) {
    float time = 0.0f;
    ag_gltf_element(times, key, &time);
    return time;
}

static bool check_times(ag_gltf_accessor *times, ag_error *err) {
    if (times->count == 0)
        return ag_json_fail(times->json, err, "an animation needs a key frame");
    for (size_t key = 0; key < times->count && !times->holds_times; key++)
        if (!isfinite(key_time(times, key)) || (key > 0 && key_time(times, key) < key_time(times, key - 1)))
            return ag_json_fail(times->json, err,
                                "the time of key %zu is not finite, or before the previous one", key);
    times->holds_times = true;
    return true;
}

static bool read_sampler(ag_gltf_document *document, ag_json json, ag_gltf_channel *channel, ag_error *err) {
    static const char *const interpolations[] = {"LINEAR", "STEP", "CUBICSPLINE"};
    static const ag_gltf_shape shapes[] = {AG_GLTF_VEC3S, AG_GLTF_VEC4S, AG_GLTF_VEC3S, AG_GLTF_SCALARS};
    const ag_json output = ag_json_get(json, "output");
    size_t interpolation = AG_GLTF_LINEAR;
    if (!AG_JSON_OPTIONAL(ag_json_choice, json, "interpolation", interpolations, AG_COUNT_OF(interpolations),
                          &interpolation, err) ||
        !ag_gltf_read_accessor(document, ag_json_get(json, "input"), AG_GLTF_SCALARS, &channel->times, err) ||
        !ag_gltf_read_accessor(document, output, shapes[channel->path], &channel->values, err) ||
        !check_times(channel->times, err))
        return false;
    channel->interpolation = (ag_gltf_interpolation)interpolation;
    const uint64_t needed = (uint64_t)channel->times->count * channel->value_count *
                            (interpolation == AG_GLTF_CUBIC_SPLINE ? 3 : 1);
    return channel->values->count == needed ||
           ag_json_fail(output, err, "has %u elements, but %u keys need %" PRIu64, channel->values->count,
                        channel->times->count, needed);
}

/* One that is skipped has no values. */
static bool read_channel(ag_gltf_document *document, ag_json json, const ag_gltf_list *samplers,
                         ag_gltf_channel *channel, ag_error *err) {
    static const char *const paths[AG_GLTF_PATH_COUNT] = {"translation", "rotation", "scale", "weights"};
    const ag_json target = ag_json_get(json, "target"), reference = ag_json_get(json, "sampler");
    const char *name = NULL;
    uint32_t sampler = 0;
    *channel = (ag_gltf_channel){.value_count = 1};
    if (!ag_json_uint(reference, &sampler, err) || !ag_json_string(ag_json_get(target, "path"), &name, err) ||
        !ag_gltf_optional_index(document, AG_GLTF_NODE, ag_json_get(target, "node"), &channel->node, err))
        return false;
    if (sampler >= samplers->count)
        return ag_json_fail(reference, err, "there is no sampler %u; the animation has %u", sampler,
                            samplers->count);
    const size_t path = ag_name_index(name, paths, AG_COUNT_OF(paths));
    if (path == AG_NOT_FOUND || channel->node == AG_GLTF_NONE) {
        ag_json_warn(target,
                     "skipping channels that drive no node's translation, rotation, scale or weights");
        return true;
    }
    const ag_gltf_node *node = &document->nodes[channel->node];
    channel->path = (ag_gltf_path)path;
    if (path == AG_GLTF_WEIGHTS)
        channel->value_count = node->mesh == AG_GLTF_NONE ? 0 : document->meshes[node->mesh].target_count;
    if (channel->value_count == 0 || (path != AG_GLTF_WEIGHTS && node->matrix)) {
        ag_json_warn(target, "skipping channels whose node has %s",
                     channel->value_count ? "a matrix" : "no morph targets");
        return true;
    }
    return read_sampler(document, samplers->items[sampler], channel, err);
}

bool ag_gltf_read_animation(ag_gltf_document *document, uint32_t index, ag_error *err) {
    const ag_json json = ag_gltf_item(document, AG_GLTF_ANIMATION, index);
    const ag_json channels = ag_json_get(json, "channels"), sampler_array = ag_json_get(json, "samplers");
    ag_gltf_animation *animation = &document->animations[index];
    ag_gltf_list samplers = {
        .items = ag_gltf_allocate(document, ag_json_count(sampler_array), sizeof(ag_json), err)};
    animation->channels =
        ag_gltf_allocate(document, ag_json_count(channels), sizeof *animation->channels, err);
    if (!samplers.items || !animation->channels || !ag_json_expect(channels, AG_JSON_ARRAY, err) ||
        !ag_json_expect(sampler_array, AG_JSON_ARRAY, err))
        return false;
    AG_JSON_FOR_EACH (sampler, sampler_array)
        samplers.items[samplers.count++] = sampler;
    AG_JSON_FOR_EACH (item, channels) {
        ag_gltf_channel *channel = &animation->channels[animation->channel_count];
        if (!read_channel(document, item, &samplers, channel, err))
            return false;
        if (!channel->values)
            continue;
        animation->channel_count++;
        animation->duration = fmax(animation->duration, key_time(channel->times, channel->times->count - 1));
    }
    return true;
}

typedef enum key_part { IN_TANGENT, VALUE, OUT_TANGENT } key_part;

static ag_pose_value key_value(const ag_gltf_channel *channel, size_t key, key_part part, uint32_t which) {
    const size_t row = channel->interpolation == AG_GLTF_CUBIC_SPLINE ? 3 * key + part : key;
    return ag_gltf_pose_value(channel->values, row * channel->value_count + which);
}

/* Times are compared as floats, so that frame n finds the key that was rounded from the same n / rate. */
static size_t first_key_after(const ag_gltf_accessor *times, double time) {
    size_t low = 0;
    for (size_t end = times->count; low < end;) {
        const size_t middle = low + (end - low) / 2;
        if (key_time(times, middle) <= (float)time)
            low = middle + 1;
        else
            end = middle;
    }
    return low;
}

/* glTF 2.0, appendix C. */
ag_pose_value ag_gltf_channel_at(const ag_gltf_channel *channel, uint32_t which, double time) {
    const size_t next = first_key_after(channel->times, time), key = next > 0 ? next - 1 : 0;
    const ag_pose_value from = key_value(channel, key, VALUE, which);
    if (next == 0 || next == channel->times->count || channel->interpolation == AG_GLTF_STEP)
        return from;
    const ag_pose_value to = key_value(channel, next, VALUE, which);
    const double start = key_time(channel->times, key), span = key_time(channel->times, next) - start;
    const double t = fmax((time - start) / span, 0.0), s = 1.0 - t;
    if (channel->interpolation == AG_GLTF_CUBIC_SPLINE) { /* The Hermite basis. */
        const ag_pose_value slopes = ag_pose_mix(key_value(channel, key, OUT_TANGENT, which), t * s * s,
                                                 key_value(channel, next, IN_TANGENT, which), -t * t * s);
        return ag_pose_mix(ag_pose_mix(from, s * s * (1.0 + 2.0 * t), to, t * t * (1.0 + 2.0 * s)), 1.0,
                           slopes, span);
    }
    if (channel->path != AG_GLTF_ROTATION)
        return ag_pose_mix(from, s, to, t);
    return ag_pose_slerp(from, ag_pose_mix(to, ag_pose_dot(from, to) < 0.0 ? -1.0 : 1.0, to, 0.0), t);
}
