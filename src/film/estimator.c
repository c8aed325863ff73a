#include "film/estimator.h"

#include "base/number.h"

#include <string.h>

enum { MAX_REVISIONS = 20, LONGEST_REVISION = 10 };

typedef struct revision_set {
    uint32_t items[MAX_REVISIONS]; /* Ascending. */
    uint32_t count;
} revision_set;

static const char *revisions_of(const ag_film *film) {
    const char *text = ag_film_setting(film, AG_ESTIMATOR_SETTING);
    return text ? text : "1";
}

static bool insert(revision_set *set, uint32_t revision) {
    uint32_t at = 0;
    while (at < set->count && set->items[at] < revision)
        at++;
    if (at < set->count && set->items[at] == revision)
        return true;
    if (set->count == MAX_REVISIONS)
        return false;
    memmove(&set->items[at + 1], &set->items[at], (set->count++ - at) * sizeof *set->items);
    set->items[at] = revision;
    return true;
}

static bool insert_all(revision_set *set, const char *text) {
    do {
        const size_t length = strcspn(text, ",");
        int64_t revision = 0;
        if (ag_parse_integer(text, length, &revision) != AG_NUMBER_OK || revision < 1 ||
            revision > UINT32_MAX || !insert(set, (uint32_t)revision))
            return false;
        text += length;
    } while (*text++);
    return true;
}

static bool record(ag_film *film, const revision_set *set) {
    char text[MAX_REVISIONS * (LONGEST_REVISION + 1)] = "";
    for (size_t i = 0, used = 0; i < set->count; i++)
        used += (size_t)snprintf(text + used, sizeof text - used, "%s%u", i ? "," : "", set->items[i]);
    return strcmp(text, revisions_of(film)) == 0 || ag_film_add_setting(film, AG_ESTIMATOR_SETTING, text);
}

bool ag_film_set_revision(ag_film *film, uint32_t revision) {
    film->revision = ag_max_u32(revision, 1);
    return record(film, &(revision_set){{film->revision}, 1});
}

bool ag_film_add_revisions(ag_film *film, const ag_film *other, const char *file, ag_error *err) {
    revision_set set = {0};
    if (!insert_all(&set, revisions_of(film)) || !insert_all(&set, revisions_of(other)))
        return ag_fail(err, file, "its estimator must list revisions from 1 up, and at most %d can be mixed",
                       MAX_REVISIONS);
    return record(film, &set) || ag_fail_out_of_memory(err, file);
}

bool ag_film_note_mixture(const ag_film *film, const ag_notes *notes) {
    const char *revisions = revisions_of(film), *comma = strrchr(revisions, ',');
    if (comma)
        ag_note(
            notes,
            "the result mixes %s revisions of the estimator, %.*s and %s; what the later one mends is still "
            "in the earlier samples",
            strchr(revisions, ',') == comma ? "two" : "several", (int)(comma - revisions), revisions,
            comma + 1);
    return comma != NULL;
}

bool ag_film_check_revision(const ag_film *film, const char *our_name, const ag_film *other, const char *file,
                            ag_error *err) {
    const ag_number_text ours = ag_format_digits(film->revision, LONGEST_REVISION);
    return strcmp(ours.text, revisions_of(other)) == 0 ||
           ag_fail(err, file, "does not match %s: its estimator is %s, not %s", our_name, revisions_of(other),
                   ours.text);
}
