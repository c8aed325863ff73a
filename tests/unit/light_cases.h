/* An example of every kind of light, and mixtures of them. */
#ifndef AG_TESTS_LIGHT_CASES_H
#define AG_TESTS_LIGHT_CASES_H

#include "light_rig.h"

typedef struct light_case {
    const char *name;
    void (*fill)(light_rig *rig); /* The lights shine on the origin from above, where +y is. */
} light_case;

extern const light_case LIGHT_CASES[]; /* Ends with a NULL name. */

#define FOR_EACH_LIGHT_CASE(each) for (const light_case *(each) = LIGHT_CASES; (each)->name; (each)++)

light_rig *rig_of(const light_case *example, float scale);

/* Small lights of every local kind, of very unequal power, strewn through the rig and facing anywhere. */
void scatter_lights(light_rig *rig, uint32_t count);

#endif
