#include "film/checkpoint/match.h"

#include "base/number.h"
#include "film/estimator.h"

#include <stdio.h>
#include <string.h>

static const char HASH_SUFFIX[] = "_hash";
/* Of a mixture: the scene's hash in the samples of the earlier loaders. Any more of those must have it too.
 */
static const char EARLIER_HASH[] = "earlier_hash";

typedef struct film_pair {
    const ag_film *earlier, *later; /* By their loaders. Both are NULL if those are the same. */
} film_pair;

/* One may be compact and the other not. */
static bool same_layout(ag_film_layout a, ag_film_layout b) {
    a.compact = b.compact = false;
    for (ag_plane_kind kind = 0; kind < AG_PLANE_COUNT; kind++)
        if (ag_plane_sums_per_pixel(&a, kind) != ag_plane_sums_per_pixel(&b, kind))
            return false;
    return a.width == b.width && a.height == b.height;
}

static int64_t loader_revision(const ag_film *film) {
    const char *text = ag_film_setting(film, AG_LOADER_SETTING);
    int64_t revision = 0;
    return text && ag_parse_integer(text, strlen(text), &revision) == AG_NUMBER_OK ? revision : 1;
}

static film_pair in_order(const ag_film *a, const ag_film *b) {
    if (loader_revision(a) == loader_revision(b))
        return (film_pair){0};
    return loader_revision(a) < loader_revision(b) ? (film_pair){a, b} : (film_pair){b, a};
}

/* For a mixture too, as the earlier loaders gave it. May be NULL. */
static const char *earliest_hash(const ag_film *film, film_pair pair) {
    const char *hash = ag_film_setting(film, EARLIER_HASH);
    return !hash && film == pair.earlier ? ag_film_setting(film, AG_WHOLE_SCENE_HASH) : hash;
}

static bool is_corrected(film_pair pair, const char *name) {
    const char *list = pair.later ? ag_film_setting(pair.later, AG_CORRECTED_HASHES) : NULL;
    return list && strstr(name, HASH_SUFFIX) && strstr(list, name);
}

static bool may_differ(film_pair pair, const char *name) {
    static const char *const ALWAYS[] = {AG_WHOLE_SCENE_HASH, AG_ESTIMATOR_SETTING, AG_LOADER_SETTING,
                                         AG_CORRECTED_HASHES, EARLIER_HASH};
    for (size_t i = 0; i < AG_COUNT_OF(ALWAYS); i++)
        if (strcmp(name, ALWAYS[i]) == 0)
            return true;
    return is_corrected(pair, name);
}

static void add_difference(char *text, size_t size, const char *name, const char *ours, const char *theirs) {
    const size_t used = strlen(text);
    const char *separator = used ? "; " : "", *suffix = strstr(name, HASH_SUFFIX);
    if (suffix)
        snprintf(text + used, size - used, "%sthe scene's %.*s data differ", separator, (int)(suffix - name),
                 name);
    else
        snprintf(text + used, size - used, "%sits %s is %s, not %s%s", separator, name, theirs, ours,
                 strcmp(name, "batches") == 0 ? " (--aov variance and --target-error make batches)" : "");
}

bool ag_films_match(const ag_film *ours, const char *our_name, const ag_film *theirs, const char *file,
                    ag_error *err) {
    const film_pair pair = in_order(ours, theirs);
    char differences[640] = "";
    for (const ag_setting *our = ours->settings; our < ours->settings + ours->setting_count; our++) {
        const char *value = ag_film_setting(theirs, our->name);
        if ((!value || strcmp(value, our->value) != 0) && !may_differ(pair, our->name))
            add_difference(differences, sizeof differences, our->name, our->value, value ? value : "unset");
    }
    for (const ag_setting *their = theirs->settings; their < theirs->settings + theirs->setting_count;
         their++)
        if (!ag_film_setting(ours, their->name) && !may_differ(pair, their->name))
            add_difference(differences, sizeof differences, their->name, "unset", their->value);
    if (differences[0] != '\0')
        return ag_fail(err, file, "does not match %s: %s", our_name, differences);
    const char *our_earliest = earliest_hash(ours, pair), *their_earliest = earliest_hash(theirs, pair);
    if (our_earliest && their_earliest && strcmp(our_earliest, their_earliest) != 0)
        return ag_fail(err, file, "is of another scene than the samples of an earlier version so far");
    return same_layout(ours->layout, theirs->layout) ||
           ag_fail(err, file, "does not match %s: it has other planes", our_name);
}

static void warn_of_unchecked(film_pair pair, const char *file, const ag_notes *notes) {
    char parts[128] = "";
    for (uint32_t i = 0; i < pair.earlier->setting_count; i++) {
        const ag_setting old = pair.earlier->settings[i];
        const char *value = ag_film_setting(pair.later, old.name);
        const size_t used = strlen(parts);
        if (is_corrected(pair, old.name) && (!value || strcmp(value, old.value) != 0))
            snprintf(parts + used, sizeof parts - used, "%s%.*s", used ? " and " : "",
                     (int)strcspn(old.name, "_"), old.name);
    }
    if (parts[0] != '\0')
        ag_note(notes,
                "%s: warning: a fix has changed how the scene's %s data are read, so it cannot be checked "
                "that the samples of an earlier version had the same",
                file, parts);
}

static bool adopt_settings(ag_film *ours, const ag_film *theirs) {
    for (const ag_setting *their = theirs->settings; their < theirs->settings + theirs->setting_count;
         their++)
        if (strcmp(their->name, AG_ESTIMATOR_SETTING) != 0 &&
            !ag_film_add_setting(ours, their->name, their->value))
            return false;
    return true;
}

bool ag_film_join_hashes(ag_film *ours, const ag_film *theirs, const char *file, const ag_notes *notes,
                         ag_error *err) {
    const film_pair pair = in_order(ours, theirs);
    const char *earliest = earliest_hash(pair.earlier ? pair.earlier : theirs, pair);
    if (pair.earlier && pair.later)
        warn_of_unchecked(pair, file, notes);
    if (loader_revision(theirs) > loader_revision(ours) && !adopt_settings(ours, theirs))
        return ag_fail_out_of_memory(err, file);
    return !earliest || !ag_film_setting(ours, AG_CORRECTED_HASHES) ||
           ag_film_add_setting(ours, EARLIER_HASH, earliest) || ag_fail_out_of_memory(err, file);
}
