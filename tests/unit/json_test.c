/* Reading and writing JSON. */
#include "base/io/json.h"
#include "base/io/json_writer.h"
#include "base/io/memory_stream.h"
#include "base/limits.h"

#include <string.h>

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

static void assert_error(const ag_error *err, const char *expected) {
    char line[AG_ERROR_TEXT_SIZE];
    assert_string_equal(ag_error_format(err, line, sizeof line), expected);
}

static void comments_and_trailing_commas_are_accepted(void **state) {
    (void)state;
    ag_json_document *document =
        ag_json_parse("// top\n{\"url\": \"a//b/*,]\", /* x\n */ \"v\": [1, 2, 3, /**/],}", "a", NULL, NULL);
    assert_non_null(document);
    const char *url = NULL;
    ag_vec3 v = {0};
    assert_true(ag_json_string(ag_json_get(ag_json_root(document), "url"), &url, NULL));
    assert_string_equal(url, "a//b/*,]");
    assert_true(ag_json_vec3(ag_json_get(ag_json_root(document), "v"), &v, NULL) && v.z == 3.0f);
    ag_json_free(document);
}

static void bad_syntax_gets_its_line_and_cause(void **state) {
    (void)state;
    static const char *const CASES[][2] = {
        {" \n", "a:1: the file is empty"},
        {"{\n\"a\": [1,\n", "a:2: the file ends before every [ and { is closed"},
        {"{\n\"a\": 1 /* ", "a:2: this comment is never closed"},
        {"{\"a\": 1\n\"b\": 2}", "a:2: not valid JSON at '\"b\"'; is a comma or a colon missing before it?"},
        {"{\n\n\"fov\": 28,8415}", "a:3: a number has a decimal comma before 8415; write a point"},
        {"{\"fov\": 28,5, \"b\": 1}", "a:1: a number has a decimal comma before 5; write a point"},
        {"[\"maps\\wood.png\"]", "a:1: a backslash in a string must be doubled"},
        {"[\"a,\n\"b\"]", "a:1: this string is not closed on its line"},
        {"{a: 1}", "a:1: not valid JSON at 'a'"},
        {"[1,,]", "a:1: not valid JSON at ','"},
        {"[NaN]", "a:1: not valid JSON at 'NaN'"},
        {"{}\n]", "a:2: not valid JSON at ']'"},
    };
    for (size_t i = 0; i < sizeof CASES / sizeof *CASES; i++) {
        ag_error err;
        assert_null(ag_json_parse(CASES[i][0], "a", NULL, &err));
        assert_error(&err, CASES[i][1]);
    }
}

static void nesting_has_a_limit(void **state) {
    (void)state;
    char text[AG_MAX_JSON_DEPTH + 2] = "";
    memset(text, '[', AG_MAX_JSON_DEPTH + 1);
    ag_error err;
    assert_null(ag_json_parse(text, "a", NULL, &err));
    assert_error(&err, "a:1: nested too deeply; the limit is 256 levels");
}

static void a_wrong_value_gets_its_line_and_path(void **state) {
    (void)state;
    ag_json_document *document = ag_json_parse(
        "{\"key\": {\n\"flux\": [1, 2,\n\"3\"],\n\"at\": [0,5, 1, 2], \"radus\": 1e999}}", "a", NULL, NULL);
    const ag_json light = ag_json_get(ag_json_root(document), "key");
    ag_error err;
    ag_vec3 v;
    assert_false(ag_json_vec3(ag_json_get(light, "flux"), &v, &err));
    assert_error(&err, "a:3: key.flux[2]: expected a number, found a string");
    assert_false(ag_json_vec3(ag_json_get(light, "at"), &v, &err));
    assert_error(&err, "a:4: key.at: expected 3 numbers, found 4; if one has a decimal comma, write a point");
    assert_false(ag_json_float(ag_json_get(light, "radius"), &v.x, &err));
    assert_error(&err, "a:1: key.radius: is missing; expected a number (is \"radus\" misspelt?)");
    assert_false(ag_json_float(ag_json_get(light, "radus"), &v.x, &err));
    assert_error(&err, "a:4: key.radus: the number is too large");
    ag_json_free(document);
}

static void count_line(void *count, const char *line) {
    (void)line;
    ++*(int *)count;
}

static void of_two_equal_keys_the_last_counts(void **state) {
    (void)state;
    int warnings = 0;
    uint32_t value = 0;
    ag_json_document *document = ag_json_parse("{\"a\": 1, \"A\": 5, \"a\": 2, \"a\": 3}", "a",
                                               &(ag_notes){count_line, &warnings}, NULL);
    assert_true(ag_json_uint(ag_json_get(ag_json_root(document), "a"), &value, NULL));
    assert_int_equal(value, 3);
    assert_int_equal(warnings, 1);
    ag_json_free(document);
}

static void written_text_stays_text(void **state) {
    (void)state;
    const char name[] = "\"</script>\\\n\x01é";
    ag_memory_stream memory;
    assert_true(ag_memory_stream_open(&memory, NULL));
    ag_json_writer out = {.stream = memory.stream};
    ag_json_begin_object(&out, NULL);
    ag_json_write_string(&out, name, name);
    ag_json_write_float(&out, "nan", NAN);
    ag_json_end_object(&out);
    char *text = ag_memory_stream_close(&memory, true, NULL);
    assert_null(strchr(text, '<'));
    ag_json_document *document = ag_json_parse(text, "a", NULL, NULL);
    const char *value = NULL;
    assert_true(ag_json_string(ag_json_get(ag_json_root(document), name), &value, NULL));
    assert_string_equal(value, name);
    assert_int_equal(ag_json_kind_of(ag_json_get(ag_json_root(document), "nan")), AG_JSON_NULL);
    ag_json_free(document);
    free(text);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(comments_and_trailing_commas_are_accepted),
        cmocka_unit_test(bad_syntax_gets_its_line_and_cause),
        cmocka_unit_test(nesting_has_a_limit),
        cmocka_unit_test(a_wrong_value_gets_its_line_and_path),
        cmocka_unit_test(of_two_equal_keys_the_last_counts),
        cmocka_unit_test(written_text_stays_text),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
