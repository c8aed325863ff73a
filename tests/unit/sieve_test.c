/* The sieve keeps every box that meets one of the few, and not many more. */
#include "geometry/contacts/sieve.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdlib.h>

#include <cmocka.h>

enum { SIDE = 300, COUNT = SIDE * SIDE, FEW = 64 };

/* Flat tiles, each of which touches its eight neighbours. */
static ag_box_item *make_tiles(void) {
    ag_box_item *tiles = calloc(COUNT, sizeof *tiles);
    assert_non_null(tiles);
    for (uint32_t row = 0; row < SIDE; row++)
        for (uint32_t column = 0; column < SIDE; column++) {
            const float x = (float)column, z = (float)row;
            const uint32_t i = row * SIDE + column;
            tiles[i] = (ag_box_item){.box = {{x, 1.0f, z}, {x + 1.0f, 1.0f, z + 1.0f}}, .index = i};
        }
    return tiles;
}

static void it_keeps_the_boxes_that_touch(void **state) {
    (void)state;
    ag_box_item *tiles = make_tiles(), few[FEW];
    for (uint32_t i = 0; i < FEW; i++)
        few[i] = tiles[(2 + 4 * i) * SIDE + 1 + i * 37 % (SIDE - 2)];
    ag_box_tree near;
    assert_true(ag_sieve_items(&(ag_box_tree){.items = tiles, .item_count = COUNT},
                               &(ag_box_tree){.items = few, .item_count = FEW}, &near));
    uint32_t touching = 0;
    for (uint32_t i = 0; i < near.item_count; i++)
        for (uint32_t k = 0; k < FEW; k++) {
            const ag_vec3 apart = ag_sub(near.items[i].box.low, few[k].box.low);
            touching += fabsf(apart.x) <= 1.0f && fabsf(apart.z) <= 1.0f;
        }
    assert_int_equal(touching, 9 * FEW);
    assert_true(near.item_count < COUNT / 32);
    free(near.items);
    free(tiles);
}

static void it_declines_if_most_would_pass(void **state) {
    (void)state;
    ag_box_item *tiles = make_tiles(), all = {.box = {{0.0f, 0.0f, 0.0f}, {SIDE, 2.0f, SIDE}}};
    ag_box_tree near;
    assert_false(ag_sieve_items(&(ag_box_tree){.items = tiles, .item_count = COUNT},
                                &(ag_box_tree){.items = &all, .item_count = 1}, &near));
    assert_null(near.items);
    free(tiles);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(it_keeps_the_boxes_that_touch),
                                       cmocka_unit_test(it_declines_if_most_would_pass)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
