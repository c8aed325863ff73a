/* Choosing among weighted entries in constant expected time. Each entry holds a run of tickets, so that close
 * random numbers give close entries, and a guide says where the search for a ticket starts: Chen and Asau
 * 1974, "On Generating Random Variates from an Empirical Distribution".
 *
 * A lottery is a run of words: the guide, each entry's first ticket, and three times AG_TICKETS. */
#ifndef AG_LIGHTS_LOTTERY_H
#define AG_LIGHTS_LOTTERY_H

#include "base/gather.h"

#define AG_TICKET_BITS 30u
#define AG_TICKETS (1u << AG_TICKET_BITS)

/* The guide of a lottery of `count` entries has 2^this words. */
uint32_t ag_lottery_guide_bits(uint32_t count);
size_t ag_lottery_words(uint32_t count);

/* An entry gets tickets if its weight is above 0, as one's must be. Replaces each weight by its entry's
 * probability. */
void ag_lottery_fill(uint32_t *words, float *weights, uint32_t count);

typedef struct ag_draw {
    vuint entry;
    vfloat u; /* What is left of the random number, stretched to [0, 1) again. */
} ag_draw;

/* Each lane's lottery starts at words[start]. `refill`, in [0, 1), extends u beyond its 24 bits. */
AG_INLINE ag_draw ag_lottery_draw(const uint32_t *words, vuint start, vuint guide_bits, vfloat u,
                                  vfloat refill, vmask active) {
    const vfloat within_step = refill * (float)(AG_TICKETS >> 24);
    const vint ticket = (vtruncate(u * 0x1p24f) << (AG_TICKET_BITS - 24)) + vtruncate(within_step);
    const vuint tickets = start + (1u << guide_bits);
    vuint entry = vgather_uint(words, start + ((vuint)ticket >> (AG_TICKET_BITS - guide_bits)), active);
    for (;;) {
        const vrow run = vgather_row(words, sizeof *words, tickets + entry, active);
        const vmask beyond = active & (ticket >= (vint)run.w);
        entry += (vuint)beyond & 3u;
        if (vany(beyond))
            continue;
        const vmask second = ticket >= (vint)run.xyz.y, third = ticket >= (vint)run.xyz.z;
        const vint first = (vint)vselect(third, run.xyz.z, vselect(second, run.xyz.y, run.xyz.x));
        const vint end = (vint)vselect(third, run.w, vselect(second, run.xyz.z, run.xyz.y));
        const vfloat place = vto_float(ticket - first) + (within_step - vfloor(within_step));
        return (ag_draw){entry - (vuint)(second + third),
                         vclamp(place / vto_float(end - first), 0.0f, AG_BELOW_ONE)};
    }
}

#endif
