#include "formats/s72/driver.h"

#include "formats/s72/objects.h"

typedef enum interpolation { STEP, LINEAR, SLERP } interpolation;

struct ag_s72_driver {
    interpolation interpolation;
    size_t key_count; /* At least 1. */
    double *times;
    ag_pose_value *values;
};

static const char *const CHANNELS[AG_S72_CHANNELS] = {"translation", "scale", "rotation"};
static const ag_pose_value RESTING[AG_S72_CHANNELS] = {{{0, 0, 0}}, {{1, 1, 1}}, {{0, 0, 0, 1}}};

static size_t width_of(size_t channel) {
    return channel == AG_S72_ROTATION ? 4 : 3;
}

/* Files hold quaternions that are a little off, and ones that are all zero. */
static ag_pose_value unit_rotation(ag_pose_value q) {
    const double length = sqrt(ag_pose_dot(q, q));
    return length > 0.0 && isfinite(length) ? ag_pose_mix(q, 1.0 / length, q, 0.0) : RESTING[AG_S72_ROTATION];
}

/* Reads one value from *item on, and moves *item past it. */
static bool read_value(ag_json *item, size_t channel, ag_pose_value *out, ag_error *err) {
    const ag_json first = *item;
    for (size_t i = 0; i < width_of(channel); i++, *item = ag_json_next(*item))
        if (!ag_json_double(*item, &out->at[i], err))
            return false;
    if (channel != AG_S72_ROTATION)
        return true;
    if (!(fabs(ag_pose_dot(*out, *out) - 1.0) <
          0.05)) /* Less is rounding by hand, as in 0.7 for the root of 1/2. */
        ag_json_warn(first,
                     "a rotation must be a unit quaternion; normalising it, and taking 0 for no rotation");
    *out = unit_rotation(*out);
    return true;
}

bool ag_s72_read_channels(ag_json node, ag_pose_value values[AG_S72_CHANNELS], ag_error *err) {
    for (size_t channel = 0; channel < AG_S72_CHANNELS; channel++) {
        const ag_json array = ag_json_get(node, CHANNELS[channel]);
        ag_json item = ag_json_first(array);
        float checked[4];
        values[channel] = RESTING[channel];
        if (ag_json_exists(array) && !(ag_json_floats(array, width_of(channel), checked, err) &&
                                       read_value(&item, channel, &values[channel], err)))
            return false;
    }
    return true;
}

static bool read_keys(ag_s72_document *document, ag_json json, size_t channel, ag_s72_driver *driver,
                      ag_error *err) {
    const ag_json times = ag_json_get(json, "times"), values = ag_json_get(json, "values");
    if (!ag_json_expect(times, AG_JSON_ARRAY, err) || !ag_json_expect(values, AG_JSON_ARRAY, err))
        return false;
    const size_t count = ag_json_count(times);
    if (ag_json_count(values) != count * width_of(channel))
        return ag_json_fail(values, err, "%zu times of a %s need %zu values, found %zu", count,
                            CHANNELS[channel], count * width_of(channel), ag_json_count(values));
    driver->times = ag_arena_alloc(&document->arena, count, sizeof *driver->times);
    driver->values = ag_arena_alloc(&document->arena, count, sizeof *driver->values);
    if (!driver->times || !driver->values)
        return ag_fail_out_of_memory(err, document->path);
    ag_json value = ag_json_first(values);
    AG_JSON_FOR_EACH (time, times) {
        const size_t key = driver->key_count++;
        if (!ag_json_double(time, &driver->times[key], err) ||
            !read_value(&value, channel, &driver->values[key], err))
            return false;
        if (key > 0 && driver->times[key] < driver->times[key - 1])
            return ag_json_fail(time, err, "times must not decrease, but %g follows %g", driver->times[key],
                                driver->times[key - 1]);
    }
    return true;
}

static bool read_driver(ag_s72_document *document, ag_json json, ag_error *err) {
    static const char *const keys[] = {"type", "name", "node", "channel", "times", "values", "interpolation"};
    static const char *const interpolations[] = {"STEP", "LINEAR", "SLERP"};
    ag_json_warn_unknown_keys(json, keys, AG_COUNT_OF(keys));
    const ag_json node = ag_json_get(json, "node");
    if (!ag_json_expect(node, document->is_v1 ? AG_JSON_NUMBER : AG_JSON_STRING, err))
        return false;
    const ag_s72_object *target = ag_s72_resolve(document, node, AG_S72_NODE, NULL);
    if (!target) {
        ag_json_warn(node, "skipping drivers whose node does not exist");
        return true;
    }
    const char *channel_name = NULL;
    size_t mode = LINEAR;
    if (!ag_json_string(ag_json_get(json, "channel"), &channel_name, err) ||
        !AG_JSON_OPTIONAL(ag_json_choice, json, "interpolation", interpolations, AG_COUNT_OF(interpolations),
                          &mode, err))
        return false;
    const size_t channel = ag_name_index(channel_name, CHANNELS, AG_S72_CHANNELS);
    if (channel == AG_NOT_FOUND) {
        ag_json_warn(json, "skipping drivers of the unknown channel \"%s\"; %s", channel_name,
                     ag_name_hint(channel_name, CHANNELS, AG_S72_CHANNELS).text);
        return true;
    }
    ag_s72_driver *driver = ag_arena_alloc(&document->arena, 1, sizeof *driver);
    if (!driver)
        return ag_fail_out_of_memory(err, document->path);
    driver->interpolation = (interpolation)mode;
    if (!read_keys(document, json, channel, driver, err))
        return false;
    if (driver->key_count == 0) {
        ag_json_warn(json, "skipping drivers that have no keys");
    } else if (target->reached) { /* A driver holds at all times, so it hides every earlier one. */
        document->nodes[target->index].drivers[channel] = driver;
        document->duration = fmax(document->duration, driver->times[driver->key_count - 1]);
    }
    return true;
}

bool ag_s72_read_drivers(ag_s72_document *document, ag_error *err) {
    for (uint32_t i = 0; i < document->object_count; i++) {
        const ag_s72_object *object = &document->objects[i];
        if (object->type == AG_S72_DRIVER && !read_driver(document, object->json, err))
            return ag_s72_blame(object, err);
    }
    return true;
}

ag_pose_value ag_s72_channel_at(const ag_s72_node *node, ag_s72_channel channel, double time) {
    const ag_s72_driver *driver = node->drivers[channel];
    if (!driver)
        return node->values[channel];
    size_t next = 0; /* The first key after `time`. */
    for (size_t end = driver->key_count; next < end;) {
        const size_t middle = next + (end - next) / 2;
        if (driver->times[middle] <= time)
            next = middle + 1;
        else
            end = middle;
    }
    if (next == 0)
        return driver->values[0];
    const ag_pose_value from = driver->values[next - 1];
    if (next == driver->key_count || driver->interpolation == STEP)
        return from;
    const double t = (time - driver->times[next - 1]) / (driver->times[next] - driver->times[next - 1]);
    ag_pose_value to = driver->values[next];
    /* q and -q are one rotation, and exporters switch between them, so both modes take the short way. */
    if (channel == AG_S72_ROTATION && ag_pose_dot(from, to) < 0.0)
        to = ag_pose_mix(to, -1.0, to, 0.0);
    const ag_pose_value value =
        driver->interpolation == SLERP ? ag_pose_slerp(from, to, t) : ag_pose_mix(from, 1.0 - t, to, t);
    return channel == AG_S72_ROTATION ? unit_rotation(value) : value;
}
