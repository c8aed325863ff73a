#include "film/checkpoint/match.h"

#include "film/estimator.h"

#include <stdio.h>
#include <string.h>

static const char HASH_SUFFIX[] = "_hash";

/* One may be compact and the other not. */
static bool same_layout(ag_film_layout a, ag_film_layout b) {
    a.compact = b.compact = false;
    for (ag_plane_kind kind = 0; kind < AG_PLANE_COUNT; kind++)
        if (ag_plane_sums_per_pixel(&a, kind) != ag_plane_sums_per_pixel(&b, kind))
            return false;
    return a.width == b.width && a.height == b.height;
}

static void add_difference(char *text, size_t size, const char *name, const char *ours, const char *theirs) {
    if (strcmp(name, AG_WHOLE_SCENE_HASH) == 0 || strcmp(name, AG_ESTIMATOR_SETTING) == 0)
        return;
    const size_t used = strlen(text);
    const char *separator = used ? "; " : "", *suffix = strstr(name, HASH_SUFFIX);
    if (suffix)
        snprintf(text + used, size - used, "%sthe scene's %.*s data differ", separator, (int)(suffix - name),
                 name);
    else
        snprintf(text + used, size - used, "%sits %s is %s, not %s%s", separator, name, theirs, ours,
                 strcmp(name, "batches") == 0 ? " (--aov variance and --target-error make batches)" : "");
}

static bool may_be_unset(const char *name) {
    return strcmp(name, AG_RECENTRED_HASH) == 0;
}

bool ag_films_match(const ag_film *ours, const char *our_name, const ag_film *theirs, const char *file,
                    ag_error *err) {
    char differences[640] = "";
    for (const ag_setting *our = ours->settings; our < ours->settings + ours->setting_count; our++) {
        const char *value = ag_film_setting(theirs, our->name);
        if (value ? strcmp(value, our->value) != 0 : !may_be_unset(our->name))
            add_difference(differences, sizeof differences, our->name, our->value, value ? value : "unset");
    }
    for (const ag_setting *their = theirs->settings; their < theirs->settings + theirs->setting_count;
         their++)
        if (!ag_film_setting(ours, their->name) && !may_be_unset(their->name))
            add_difference(differences, sizeof differences, their->name, "unset", their->value);
    if (differences[0] == '\0' && same_layout(ours->layout, theirs->layout))
        return true;
    return ag_fail(err, file, "does not match %s: %s", our_name,
                   differences[0] ? differences : "it has other planes");
}

bool ag_film_match_recentring(ag_film *ours, const ag_film *theirs, const char *file, const ag_notes *notes,
                              ag_error *err) {
    const char *hash = ag_film_setting(theirs, AG_RECENTRED_HASH);
    if (!hash == !ag_film_setting(ours, AG_RECENTRED_HASH))
        return true;
    ag_note(notes,
            "%s: the scene lies far from the origin, and some samples are of a version that did not recentre "
            "it; they keep their rounding errors",
            file);
    return !hash || ag_film_add_setting(ours, AG_RECENTRED_HASH, hash) || ag_fail_out_of_memory(err, file);
}
