#include "lights/lottery.h"

enum { END_MARKS = 3 }; /* So that a row of four can be read at any entry. */

uint32_t ag_lottery_guide_bits(uint32_t count) {
    uint32_t bits = 0;
    while (1u << bits < count)
        bits++;
    return bits;
}

size_t ag_lottery_words(uint32_t count) {
    return ((size_t)1 << ag_lottery_guide_bits(count)) + count + END_MARKS;
}

/* One ticket for each entry that has weight, and the rest by weight. */
static void deal(uint32_t *first_tickets, const float *weights, uint32_t count) {
    double total = 0.0, dealt = 0.0;
    uint32_t spare = AG_TICKETS, holders = 0;
    for (uint32_t i = 0; i < count; i++) {
        total += weights[i];
        spare -= weights[i] > 0.0f;
    }
    for (uint32_t i = 0; i < count; i++) {
        first_tickets[i] = holders + (uint32_t)(dealt / total * spare);
        dealt += weights[i];
        holders += weights[i] > 0.0f;
    }
    for (uint32_t i = 0; i < END_MARKS; i++)
        first_tickets[count + i] = AG_TICKETS;
}

void ag_lottery_fill(uint32_t *words, float *weights, uint32_t count) {
    const uint32_t guide_bits = ag_lottery_guide_bits(count);
    uint32_t *first_tickets = words + (1u << guide_bits);
    deal(first_tickets, weights, count);
    for (uint32_t bucket = 0, entry = 0; bucket < 1u << guide_bits; bucket++) {
        while (first_tickets[entry + 1] <= bucket << (AG_TICKET_BITS - guide_bits))
            entry++;
        words[bucket] = entry;
    }
    for (uint32_t i = 0; i < count; i++)
        weights[i] = (float)(first_tickets[i + 1] - first_tickets[i]) / (float)AG_TICKETS;
}
