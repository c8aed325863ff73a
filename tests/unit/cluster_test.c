/* Two ranks as threads of one process, so that the test decides how slow one is. */
#include "base/clock.h"
#include "scratch.h"

#include <argali/argali.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

enum { SIDE = 32, SAMPLES = 256, MAX_LETTERS = 4096, PATIENCE_SECONDS = 120 };

typedef struct letter {
    void *bytes;
    size_t size;
} letter;

typedef struct rank {
    struct rank *other;
    ag_cluster cluster;
    ag_render *render;
    ag_outcome outcome;
    letter inbox[MAX_LETTERS];
    atomic_size_t arrived, taken;
    atomic_bool has_handed_out_all;
    bool gave_up;
} rank;

static void send_letter(void *user, uint32_t to, const void *message, size_t size) {
    (void)to;
    rank *other = ((rank *)user)->other;
    void *copy = malloc(size);
    if (!copy)
        abort();
    other->inbox[other->arrived % MAX_LETTERS] = (letter){memcpy(copy, message, size), size};
    other->arrived++;
}

/* Rank 1 stalls on its second letter, the answer to its first request for work, until none is left. */
static void *receive_letter(void *user, uint32_t *from, size_t *size) {
    rank *self = user;
    if (self->taken == self->arrived)
        return NULL;
    const double deadline = ag_clock_seconds() + PATIENCE_SECONDS;
    while (self->cluster.rank == 1 && self->taken == 1 && !self->other->has_handed_out_all &&
           !self->gave_up) {
        self->gave_up = ag_clock_seconds() > deadline;
        ag_sleep(0.001);
    }
    const letter next = self->inbox[self->taken++ % MAX_LETTERS];
    *from = self->other->cluster.rank;
    *size = next.size;
    return next.bytes;
}

static bool on_progress(void *user, const ag_progress *progress) {
    rank *self = user;
    self->has_handed_out_all = progress->samples_per_pixel == SAMPLES;
    return true;
}

static void *run(void *user) {
    rank *self = user;
    self->outcome = ag_render_run(self->render, on_progress, self, NULL);
    return NULL;
}

static ag_render *create_render(const ag_scene *scene, const ag_cluster *cluster) {
    const ag_render_options options = {
        .size = sizeof options, .samples_per_pixel = SAMPLES, .threads = 1, .cluster = cluster};
    ag_render *render = ag_render_create(scene, &options, NULL, NULL);
    assert_non_null(render);
    return render;
}

static void a_stalled_rank_leaves_the_rest_of_the_work_to_the_others(void **state) {
    (void)state;
    ag_scene *scene = ag_scene_load(
        SCRATCH_LITERAL("ball.nff", "v\nfrom 0 0 4\nat 0 0 0\nup 0 1 0\nangle 40\nhither 0.1\n"
                                    "resolution 32 32\nb 1 1 1\nl 4 4 4\nf 1 0.5 0 1 0 0 0 1\ns 0 0 0 1\n"),
        NULL, NULL, NULL);
    assert_non_null(scene);
    static rank ranks[2];
    for (uint32_t i = 0; i < 2; i++) {
        ranks[i].other = &ranks[1 - i];
        ranks[i].cluster = (ag_cluster){sizeof(ag_cluster), i, 2, &ranks[i], send_letter, receive_letter};
        ranks[i].render = create_render(scene, &ranks[i].cluster);
    }
    pthread_t follower;
    assert_int_equal(pthread_create(&follower, NULL, run, &ranks[1]), 0);
    run(&ranks[0]);
    pthread_join(follower, NULL);
    assert_false(ranks[1].gave_up);
    assert_true(ranks[0].outcome == AG_OUTCOME_COMPLETE && ranks[1].outcome == AG_OUTCOME_COMPLETE);

    ag_render *single = create_render(scene, NULL);
    assert_int_equal(ag_render_run(single, NULL, NULL, NULL), AG_OUTCOME_COMPLETE);
    static float shared[SIDE * SIDE * 4], alone[SIDE * SIDE * 4];
    ag_film_read(ag_render_film(ranks[0].render), shared);
    ag_film_read(ag_render_film(single), alone);
    assert_memory_equal(shared, alone, sizeof shared);
    ag_render_free(single);
    ag_render_free(ranks[0].render);
    ag_render_free(ranks[1].render);
    ag_scene_free(scene);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_stalled_rank_leaves_the_rest_of_the_work_to_the_others)};
    return cmocka_run_group_tests(tests, scratch_enter, scratch_leave);
}
