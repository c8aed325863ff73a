#include "image/codecs/exr/layers.h"

#include <string.h>

const char *ag_exr_last_word(const char *name) {
    const char *dot = strrchr(name, '.');
    return dot ? dot + 1 : name;
}

/* Without the dot. */
static size_t layer_length(const char *name) {
    const char *dot = strrchr(name, '.');
    return dot ? (size_t)(dot - name) : 0;
}

static int compare_layers(const char *a, const char *b) {
    const size_t length_a = layer_length(a), length_b = layer_length(b);
    const int order = memcmp(a, b, length_a < length_b ? length_a : length_b);
    return order != 0 ? order : (length_a > length_b) - (length_a < length_b);
}

bool ag_exr_share_layer(const char *a, const char *b) {
    return compare_layers(a, b) == 0;
}

bool ag_exr_find_three(const exr_attr_chlist_t *channels, size_t member, const char *const words[3],
                       size_t found[3]) {
    const size_t count = (size_t)channels->num_channels;
    for (size_t word = 0; word < 3; word++) {
        size_t i = 0;
        while (i < count &&
               !(strcmp(ag_exr_last_word(channels->entries[i].name.str), words[word]) == 0 &&
                 ag_exr_share_layer(channels->entries[i].name.str, channels->entries[member].name.str)))
            i++;
        if (i == count)
            return false;
        found[word] = i;
    }
    return true;
}

static bool starts_layer(const exr_attr_chlist_t *channels, size_t index) {
    for (size_t i = 0; i < index; i++)
        if (ag_exr_share_layer(channels->entries[i].name.str, channels->entries[index].name.str))
            return false;
    return true;
}

bool ag_exr_layer_orders_differ(const exr_attr_chlist_t *channels) {
    const char *previous = "";
    for (size_t i = 0; i < (size_t)channels->num_channels; i++) {
        size_t found[3];
        if (!starts_layer(channels, i) ||
            !ag_exr_find_three(channels, i, (const char *[]){"R", "G", "B"}, found))
            continue;
        if (compare_layers(previous, channels->entries[i].name.str) > 0)
            return true;
        previous = channels->entries[i].name.str;
    }
    return false;
}
