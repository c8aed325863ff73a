/* Which format takes a file: content comes before the extension. */
#include "formats/load.h"
#include "scratch.h"

#include <string.h>

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

static const ag_format *format_of(const char *name, const char *text, ag_error *err) {
    return ag_format_detect(scratch_write(name, text, strlen(text)), err);
}

static void content_comes_before_the_extension(void **state) {
    (void)state;
    static const struct {
        const char *text;
        const ag_format *format;
    } cases[] = {
        {"{\"binary\": \"a.mff\"}", &ag_format_mufflon},
        {"// [draft]\n{\"note\": \"a \\\" and a }\", \"materials\" /* {} */ : {\"cl", &ag_format_mufflon},
        {"{\"asset\": {\"tags\": [1]}, \"scenarios\": {", &ag_format_mufflon},
        {"[\"s72-v2\", {\"materials\": {", &ag_format_s72},
        {"# {\"lights\": {}}\ns 0 0 0 1\n", &ag_format_nff},
        {"VERSION 0.3\n", &ag_format_ssdd}};
    static const char *const names[] = {"scene", "a.json", "a.s72", "a.nff", "a.ssdd"};
    for (size_t i = 0; i < AG_COUNT_OF(cases); i++)
        for (size_t k = 0; k < AG_COUNT_OF(names); k++)
            assert_ptr_equal(format_of(names[k], cases[i].text, NULL), cases[i].format);
}

static void the_extension_decides_where_the_content_does_not(void **state) {
    (void)state;
    assert_ptr_equal(format_of("a.JSON", "{\"version\": \"1.\\", NULL), &ag_format_mufflon);
    assert_ptr_equal(format_of("a.json", "{\"materials\": []}", NULL), &ag_format_mufflon);
    assert_ptr_equal(format_of("a.S72", "[", NULL), &ag_format_s72);
    assert_ptr_equal(format_of("a.nff", "From: a friend\n", NULL), &ag_format_nff);
    assert_null(format_of("a.txt", "From: a friend\n", NULL));
}

static void gltf_is_not_taken_for_mufflon(void **state) {
    (void)state;
    static const char *const texts[] = {
        "{\"asset\": {\"version\": \"2.0\"}, \"cameras\": [{}], \"materials\": [{\"name\": \"binary\"}]}",
        "{\"extensions\": {\"KHR_lights_punctual\": {\"lights\": []}}, \"nodes\": [",
        "{\"extras\": {\"materials\": {}, \"binary\": \"no\"}, \"by\": \"scenarios\", \"accessors\": ["};
    for (size_t i = 0; i < AG_COUNT_OF(texts); i++) {
        assert_ptr_equal(format_of("a.gltf", texts[i], NULL), &ag_format_gltf);
        assert_ptr_equal(format_of("a.json", texts[i], NULL), &ag_format_gltf);
    }
    assert_ptr_equal(format_of("a.bin", "glTF\2", NULL), &ag_format_gltf);
    ag_error err;
    assert_null(format_of("a.txt", "{\"things\": [{\"name\": \"cut sho", &err));
    assert_string_equal(err.file, "a.txt");
    assert_string_equal(
        err.message, "this is no Mufflon (.json), Scene'72 (.s72), glTF (.gltf), pbrt (.pbrt), NFF (.nff), "
                     "OBJ (.obj), PLY (.ply) or SSDD (.ssdd) file");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(content_comes_before_the_extension),
        cmocka_unit_test(the_extension_decides_where_the_content_does_not),
        cmocka_unit_test(gltf_is_not_taken_for_mufflon),
    };
    return cmocka_run_group_tests(tests, scratch_enter, scratch_leave);
}
