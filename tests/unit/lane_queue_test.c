/* The order of a lane queue, and what a debug build does when one is misused. */
#undef NDEBUG
#ifndef AG_DEBUG
#define AG_DEBUG
#endif
#include "base/simd/lane_queue.h"

#include <setjmp.h>
#include <signal.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cmocka.h>

static void the_queue_keeps_active_lanes_in_order(void **state) {
    (void)state;
    enum { PACKETS = 8 };
    ag_lane_queue queue;
    vint packet[2];
    assert_true(ag_queue_start(&queue, sizeof packet, PACKETS * AG_LANES));
    for (int i = 0; i < PACKETS; i++) {
        packet[0] = i * AG_LANES + vlane_index();
        packet[1] = -packet[0];
        ag_queue_push(&queue, packet, sizeof packet, packet[0] % 3 == 0);
    }
    int expected = 0;
    vmask active;
    while (ag_queue_pop(&queue, packet, sizeof packet, &active))
        AG_FOR_EACH_LANE (lane, active) {
            assert_int_equal(packet[0][lane], expected);
            assert_int_equal(packet[1][lane], -expected);
            expected += 3;
        }
    assert_int_equal(expected / 3, (PACKETS * AG_LANES + 2) / 3);
    free(queue.rows);
}

enum { CAPACITY = 2 * AG_LANES };

static void push(ag_lane_queue *queue, int lanes) {
    const vint packet[2] = {0};
    ag_queue_push(queue, packet, sizeof packet, vlane_index() < lanes);
}

static bool pop(ag_lane_queue *queue) {
    vint packet[2];
    vmask active;
    return ag_queue_pop(queue, packet, sizeof packet, &active);
}

/* Runs `use` on an empty queue in a child process, which must either finish or abort. */
static bool aborts(void (*use)(ag_lane_queue *queue)) {
    ag_lane_queue queue;
    assert_true(ag_queue_start(&queue, 2 * sizeof(vint), CAPACITY));
    const pid_t child = fork();
    if (child == 0) {
        setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
        signal(SIGABRT, SIG_DFL);
        close(STDERR_FILENO);
        use(&queue);
        _exit(0);
    }
    free(queue.rows);
    int status = 0;
    assert_true(child > 0 && waitpid(child, &status, 0) == child);
    assert_true(status == 0 || (WIFSIGNALED(status) && WTERMSIG(status) == SIGABRT));
    return status != 0;
}

static void fill(ag_lane_queue *queue) {
    push(queue, AG_LANES - 1);
    push(queue, AG_LANES);
    push(queue, 1);
    push(queue, 0);
}

static void fill_twice(ag_lane_queue *queue) {
    fill(queue);
    while (pop(queue))
        continue;
    fill(queue);
}

static void overfill(ag_lane_queue *queue) {
    fill(queue);
    push(queue, 1);
}

static void push_while_emptying(ag_lane_queue *queue) {
    push(queue, 1);
    pop(queue);
    push(queue, 1);
}

static void push_a_longer_packet(ag_lane_queue *queue) {
    const vint packet[3] = {0};
    ag_queue_push(queue, packet, sizeof packet, vmask_of(true));
}

static void a_queue_that_was_never_started_is_empty(void **state) {
    (void)state;
    assert_false(pop(&(ag_lane_queue){0}));
}

static void one_entry_too_many_is_caught(void **state) {
    (void)state;
    assert_false(aborts(fill_twice));
    assert_true(aborts(overfill));
}

static void other_misuse_is_caught(void **state) {
    (void)state;
    assert_true(aborts(push_while_emptying));
    assert_true(aborts(push_a_longer_packet));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_queue_keeps_active_lanes_in_order),
        cmocka_unit_test(a_queue_that_was_never_started_is_empty),
        cmocka_unit_test(one_entry_too_many_is_caught),
        cmocka_unit_test(other_misuse_is_caught),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
