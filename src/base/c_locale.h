/* Puts the calling thread in the C locale for a while, so that numbers have a decimal point. */
#ifndef AG_BASE_C_LOCALE_H
#define AG_BASE_C_LOCALE_H

#include <locale.h>

/* Returns what ag_c_locale_leave needs. The C locale is built in, so making it allocates nothing. */
static inline locale_t ag_c_locale_enter(void) {
    return uselocale(newlocale(LC_ALL_MASK, "C", (locale_t)0));
}

static inline void ag_c_locale_leave(locale_t earlier) {
    locale_t c_locale = uselocale(earlier);
    if (c_locale != earlier)
        freelocale(c_locale);
}

#endif
