/* Finding, reading and atomically writing files, and reading the CPU quota. */
#include "base/io/file.h"
#include "base/threads.h"
#include "scratch.h"

#include <fcntl.h>
#include <glob.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

static void assert_holds(const char *path, const char *text) {
    ag_bytes bytes;
    assert_true(ag_file_read(path, 100, &bytes, NULL));
    assert_string_equal((const char *)bytes.data, text);
    ag_bytes_free(&bytes);
}

static void assert_refused(const char *path, const char *cause) {
    ag_bytes bytes;
    ag_error err;
    assert_false(ag_file_read(path, 3, &bytes, &err));
    assert_string_equal(err.file, path);
    assert_string_equal(err.message, cause);
}

static void only_regular_files_within_the_limit_are_read(void **state) {
    (void)state;
    assert_int_equal(mkfifo("pipe", 0600), 0);
    assert_refused("pipe", "is not a regular file");
    assert_refused(".", "is a folder, not a regular file");
    assert_refused("absent", "cannot read: No such file or directory");
    assert_refused(SCRATCH_LITERAL("long", "1234"), "has 4 bytes; the limit is 3");
}

static void assert_resolves(const char *reference, const char *expected) {
    char *path = ag_path_resolve("scene/a.json", reference);
    assert_string_equal(path, expected);
    free(path);
}

static void references_from_other_systems_are_found(void **state) {
    (void)state;
    assert_int_equal(mkdir("scene", 0700) | mkdir("scene/Maps", 0700), 0);
    SCRATCH_LITERAL("scene/Maps/Chêne.png", "");
    SCRATCH_LITERAL("scene/twin", "");
    SCRATCH_LITERAL("scene/TWIN", "");
    assert_resolves("maps\\CHÊNE.PNG", "scene/Maps/Chêne.png");
    assert_resolves("..\\Scene\\twin", "scene/../scene/twin");
    assert_resolves(".\twin", "scene/./twin");
    assert_resolves("TWIN", "scene/TWIN");
    assert_resolves("Twin", "scene/Twin"); /* Ambiguous, so not found. */
    assert_resolves("/absent/a.png", "/absent/a.png");
}

static void a_failed_write_leaves_the_earlier_file_and_nothing_else(void **state) {
    (void)state;
    SCRATCH_LITERAL("out", "earlier");
    struct rlimit usual;
    getrlimit(RLIMIT_FSIZE, &usual);
    signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){4, usual.rlim_max});
    ag_error err;
    const bool written = ag_file_write("out", "too long", 8, &err);
    setrlimit(RLIMIT_FSIZE, &usual);
    assert_false(written);
    assert_string_equal(err.message, "cannot write: File too large");
    assert_holds("out", "earlier");
    glob_t temporaries;
    assert_int_equal(glob(".argali*", 0, NULL, &temporaries), GLOB_NOMATCH);
}

static void a_file_being_written_has_no_name_for_a_kill_to_leave_behind(void **state) {
    (void)state;
    const int unnamed = open(".", O_TMPFILE | O_WRONLY, 0600);
    if (unnamed < 0)
        skip();
    close(unnamed);
    ag_output output;
    assert_true(ag_output_open(&output, "whole", NULL));
    fputs("text", output.stream);
    glob_t temporaries;
    assert_int_equal(glob(".argali*", 0, NULL, &temporaries), GLOB_NOMATCH);
    assert_true(ag_output_commit(&output, NULL));
    assert_holds("whole", "text");
}

static void replacing_keeps_links_and_permissions(void **state) {
    (void)state;
    assert_int_equal(chmod(SCRATCH_LITERAL("target", "old"), 0640) | symlink("target", "link"), 0);
    assert_true(ag_file_write("link", "new", 3, NULL));
    assert_holds("target", "new");
    struct stat status;
    assert_true(stat("target", &status) == 0 && (status.st_mode & ACCESSPERMS) == 0640);
    assert_int_equal(symlink("unborn", "near") | symlink("./near", "far"), 0);
    assert_true(ag_file_write("far", "first", 5, NULL));
    assert_holds("unborn", "first");
}

static void checking_an_output_changes_nothing(void **state) {
    (void)state;
    ag_error err;
    assert_true(ag_file_check_writable("later", &err));
    assert_int_not_equal(access("later", F_OK), 0);
    assert_false(ag_file_check_writable("absent/a.png", &err));
    assert_string_equal(err.message, "cannot write: its folder does not exist");
    assert_false(ag_file_check_writable(".", &err));
}

static void the_smallest_quota_of_a_cgroup_and_its_ancestors_counts(void **state) {
    (void)state;
    assert_int_equal(mkdir("groups", 0700) | mkdir("groups/job", 0700) | mkdir("groups/job/step", 0700), 0);
    SCRATCH_LITERAL("membership", "0::/job/step\n");
    SCRATCH_LITERAL("groups/job/step/cpu.max", "max 100000\n");
    assert_int_equal(ag_cgroup_cpu_quota("membership", "groups"), UINT32_MAX);
    SCRATCH_LITERAL("groups/job/cpu.max", "250000 100000\n");
    assert_int_equal(ag_cgroup_cpu_quota("membership", "groups"), 3);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(only_regular_files_within_the_limit_are_read),
        cmocka_unit_test(references_from_other_systems_are_found),
        cmocka_unit_test(a_failed_write_leaves_the_earlier_file_and_nothing_else),
        cmocka_unit_test(a_file_being_written_has_no_name_for_a_kill_to_leave_behind),
        cmocka_unit_test(replacing_keeps_links_and_permissions),
        cmocka_unit_test(checking_an_output_changes_nothing),
        cmocka_unit_test(the_smallest_quota_of_a_cgroup_and_its_ancestors_counts),
    };
    return cmocka_run_group_tests(tests, scratch_enter, scratch_leave);
}
