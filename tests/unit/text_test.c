/* Decoding text, against the C library's iconv, and scanning it. */
#include "base/io/scan.h"
#include "base/text.h"

#include <iconv.h>
#include <string.h>

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

static void assert_decodes_to(const char *bytes, size_t size, const char *expected) {
    ag_text text;
    assert_true(ag_text_decode(bytes, size, &text));
    assert_string_equal(text.data, expected);
    assert_int_equal(text.size, strlen(expected));
    ag_text_free(&text);
}

static void assert_survives(const char *encoding, const char *text) {
    char bytes[256], *from = (char *)text, *to = bytes;
    size_t left = strlen(text), room = sizeof bytes;
    iconv_t converter = iconv_open(encoding, "UTF-8");
    assert_true((intptr_t)converter != -1);
    assert_int_equal(iconv(converter, &from, &left, &to, &room), 0);
    iconv_close(converter);
    assert_decodes_to(bytes, sizeof bytes - room, text);
}

static void every_encoding_gives_the_same_text(void **state) {
    (void)state;
    static const char *const UNICODE[] = {"UTF-8",  "UTF-16",   "UTF-16LE", "UTF-16BE",
                                          "UTF-32", "UTF-32LE", "UTF-32BE"};
    for (size_t i = 0; i < sizeof UNICODE / sizeof *UNICODE; i++)
        assert_survives(UNICODE[i], "{\"é 光 🐏\": 1}\n");
    assert_survives("ISO-8859-1", "# Größe ½ ÿ\n");
    assert_survives("WINDOWS-1252", "€‚ƒ„…†‡ˆ‰Š‹ŒŽ‘’“”•–—˜™š›œžŸ");
}

static void marks_and_line_ends_are_made_uniform(void **state) {
    (void)state;
    const char saved[] = "\xEF\xBB\xBFx\r\ny\rz\n\r\n";
    assert_decodes_to(saved, strlen(saved), "x\ny\nz\n\n");
    assert_decodes_to("", 0, "");
    assert_decodes_to("\xFF\xFEx\0\0\xD8", 6, "x\xEF\xBF\xBD"); /* Half a surrogate pair. */
}

static void malformed_utf8_is_no_character(void **state) {
    (void)state;
    static const char *const MALFORMED[] = {"\xC0\xAF", "\xED\xA0\x80", "\xF4\x90\x80\x80", "\xE2\x82",
                                            "\x80"};
    uint32_t code = 0;
    for (size_t i = 0; i < sizeof MALFORMED / sizeof *MALFORMED; i++)
        assert_int_equal(ag_utf8_decode(MALFORMED[i], strlen(MALFORMED[i]), &code), 0);
    assert_int_equal(ag_utf8_decode("€", 3, &code), 3);
    assert_int_equal(code, 0x20AC);
}

static void case_and_composition_are_ignored(void **state) {
    (void)state;
    assert_true(ag_equal_ignoring_case("ÉTÉ Łódź ΦΩ СВЕТ.PNG", "été łÓDŹ φω свет.png"));
    assert_true(ag_equal_ignoring_case("cafe\xCC\x81", "CAFÉ"));
    assert_false(ag_equal_ignoring_case("cafe", "café"));
    assert_false(ag_equal_ignoring_case("wood", "woods"));
}

static void the_scanner_counts_lines_and_names_the_field(void **state) {
    (void)state;
    const char text[] = "s\t1.5# remark\r\n\r  7\n0,25";
    ag_scanner in = ag_scanner_of(text, strlen(text), "a.nff", '#');
    ag_token word;
    ag_error err;
    float radius = 0.0f;
    uint32_t count = 0;
    char line[AG_ERROR_TEXT_SIZE];
    assert_true(ag_scan_word(&in, &word) && ag_token_is(word, "s"));
    assert_true(ag_scan_float(&in, "radius", &radius, &err) && radius == 1.5f);
    assert_false(ag_scan_word_in_line(&in, &word));
    assert_true(ag_scan_uint(&in, "count", &count, &err) && count == 7 && in.line == 3);
    assert_false(ag_scan_float(&in, "radius", &radius, &err));
    assert_string_equal(ag_error_format(&err, line, sizeof line),
                        "a.nff:4: radius: \"0,25\" has a decimal comma; write a point");
}

static void csv_fields_lose_their_quotes(void **state) {
    (void)state;
    static const char *const FIELDS[] = {"a", "b,c", "", "d", ""};
    const char text[] = " a ,\"b,c\",,\td,";
    ag_token row = {text, strlen(text)}, field;
    for (size_t i = 0; i < sizeof FIELDS / sizeof *FIELDS; i++)
        assert_true(ag_token_split(&row, ',', &field) && ag_token_is(field, FIELDS[i]));
    assert_false(ag_token_split(&row, ',', &field));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_encoding_gives_the_same_text),
        cmocka_unit_test(marks_and_line_ends_are_made_uniform),
        cmocka_unit_test(malformed_utf8_is_no_character),
        cmocka_unit_test(case_and_composition_are_ignored),
        cmocka_unit_test(the_scanner_counts_lines_and_names_the_field),
        cmocka_unit_test(csv_fields_lose_their_quotes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
