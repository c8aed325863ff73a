#include "formats/pbrt/option.h"

enum { CHANGING_COUNT = 3 }; /* The first ones change the picture, unless they are false. */
static const char *const OPTIONS[] = {"disablepixeljitter",
                                      "displacementedgescale",
                                      "forcediffuse",
                                      "disabletexturefiltering",
                                      "disablewavelengthjitter",
                                      "msereferenceimage",
                                      "msereferenceout",
                                      "pixelstats",
                                      "rendercoordsys",
                                      "seed",
                                      "wavefront"};

/* A type may come before the name, in which letter case, hyphens and underscores do not count. */
void ag_pbrt_read_option(const ag_pbrt_params *params) {
    char name[64] = "";
    size_t length = 0;
    for (const char *at = params->type; *at && length + 1 < sizeof name; at++)
        if (*at == ' ')
            length = 0;
        else if (*at != '-' && *at != '_')
            name[length++] = (char)(*at >= 'A' && *at <= 'Z' ? *at - 'A' + 'a' : *at);
    name[length] = '\0';
    const size_t index = ag_name_index(name, OPTIONS, AG_COUNT_OF(OPTIONS));
    if (index == AG_NOT_FOUND)
        ag_pbrt_warn(params, "ignoring the unknown option \"%s\"; %s", name,
                     ag_name_hint(name, OPTIONS, AG_COUNT_OF(OPTIONS)).text);
    else if (index < CHANGING_COUNT && strcmp(params->statement->strings[1], "false") != 0)
        ag_pbrt_warn(params, "ignoring the option \"%s\"", name);
}
