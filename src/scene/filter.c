#include "scene/filter.h"

#include "base/names.h"
#include "base/number.h"

#include <stdio.h>

static const ag_pixel_filter NAMED[] = {{.kind = AG_FILTER_BOX},
                                        {.kind = AG_FILTER_GAUSSIAN, .radii = {2.0f, 2.0f}},
                                        {.kind = AG_FILTER_BLACKMAN_HARRIS, .radii = {1.5f, 1.5f}},
                                        {.kind = AG_FILTER_TRIANGLE, .radii = {1.0f, 1.0f}},
                                        {AG_FILTER_MITCHELL, {2.0f, 2.0f}, {1.0f / 3.0f, 1.0f / 3.0f}}};

/* By kind, as those are. */
static const char *const NAMES[] = {"box",      "gaussian", "blackman-harris",  "triangle",
                                    "mitchell", "box",      "lowered gaussian", "lanczos"};

bool ag_filter_named(const char *name, ag_pixel_filter *filter, ag_error *err) {
    const size_t index = ag_name_index(name, NAMES, AG_COUNT_OF(NAMED));
    if (index == AG_NOT_FOUND)
        return ag_fail(err, NULL, "there is no filter \"%s\"; %s", name,
                       ag_name_hint(name, NAMES, AG_COUNT_OF(NAMED)).text);
    *filter = NAMED[index];
    return true;
}

static bool is_named(const ag_pixel_filter *filter) {
    bool same = filter->kind < AG_COUNT_OF(NAMED);
    for (int i = 0; same && i < 2; i++)
        same = filter->radii[i] == NAMED[filter->kind].radii[i] &&
               filter->shape[i] == NAMED[filter->kind].shape[i];
    return same;
}

ag_filter_text ag_filter_describe(const ag_pixel_filter *filter) {
    ag_filter_text out;
    int used = snprintf(out.text, sizeof out.text, "%s", NAMES[filter->kind]);
    if (is_named(filter))
        return out;
    used += snprintf(out.text + used, sizeof out.text - (size_t)used, " %sx%s",
                     ag_format_float(filter->radii[0]).text, ag_format_float(filter->radii[1]).text);
    const int count = filter->kind == AG_FILTER_MITCHELL ? 2 : filter->shape[0] > 0.0f;
    for (int i = 0; i < count; i++)
        used += snprintf(out.text + used, sizeof out.text - (size_t)used, " %s",
                         ag_format_float(filter->shape[i]).text);
    return out;
}
