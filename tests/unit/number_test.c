/* Numbers in text, against strtod, and in binary files. */
#include "base/io/reader.h"
#include "base/number.h"

#include <math.h>
#include <stdlib.h>

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

static uint64_t next_bits(uint64_t *generator) {
    *generator = *generator * 6364136223846793005U + 1442695040888963407U;
    return *generator ^ *generator >> 32;
}

static void parsing_rounds_as_strtod_does(void **state) {
    (void)state;
    uint64_t generator = 1;
    for (int i = 0; i < 50000; i++) {
        const double value = ldexp((double)(int64_t)next_bits(&generator), i % 200 - 160);
        char text[128];
        snprintf(text, sizeof text, i % 3 ? "%.*g" : "%.*f", i % 23, value);
        double parsed = NAN;
        assert_int_equal(ag_parse_double(text, strlen(text), &parsed), AG_NUMBER_OK);
        assert_true(parsed == strtod(text, NULL));
    }
    for (int i = 0; i < 50000;
         i++) { /* One in 2,000 of these is halfway between doubles after rounding once. */
        char text[128];
        snprintf(text, sizeof text, "%llue-%d", (unsigned long long)(next_bits(&generator) >> 4), i % 23);
        double parsed = NAN;
        assert_int_equal(ag_parse_double(text, strlen(text), &parsed), AG_NUMBER_OK);
        assert_true(parsed == strtod(text, NULL));
    }
}

static void formatted_floats_read_back_exactly(void **state) {
    (void)state;
    uint64_t generator = 2;
    for (int i = 0; i < 10000; i++) {
        const uint64_t bits = next_bits(&generator);
        const float value = ag_load_f32le((const uint8_t *)&bits);
        assert_true(!isfinite(value) || strtof(ag_format_float(value).text, NULL) == value);
    }
    assert_string_equal(ag_format_float(0.1f).text, "0.1");
    assert_string_equal(ag_format_double(0.1 + 0.2).text, "0.30000000000000004");
}

static void what_is_no_number_gets_its_cause(void **state) {
    (void)state;
    static const struct {
        const char *text;
        ag_number_status status;
    } CASES[] = {{"+.5", AG_NUMBER_OK},          {"2.", AG_NUMBER_OK},
                 {"1E-400", AG_NUMBER_OK},       {"", AG_NUMBER_MALFORMED},
                 {".", AG_NUMBER_MALFORMED},     {"1e", AG_NUMBER_MALFORMED},
                 {"0x10", AG_NUMBER_MALFORMED},  {"1.5f", AG_NUMBER_MALFORMED},
                 {"1,", AG_NUMBER_MALFORMED},    {"-1,5e3", AG_NUMBER_DECIMAL_COMMA},
                 {"NaN", AG_NUMBER_NOT_FINITE},  {"-inf", AG_NUMBER_NOT_FINITE},
                 {"1e39", AG_NUMBER_NOT_FINITE}, {"1e99999999999999999999", AG_NUMBER_NOT_FINITE}};
    float value = 0.0f;
    for (size_t i = 0; i < sizeof CASES / sizeof *CASES; i++)
        assert_int_equal(ag_parse_float(CASES[i].text, strlen(CASES[i].text), &value), CASES[i].status);
}

static void integers_keep_every_digit(void **state) {
    (void)state;
    int64_t value = 0;
    assert_true(ag_parse_integer("9223372036854775807", 19, &value) == AG_NUMBER_OK && value == INT64_MAX);
    assert_true(ag_parse_integer("-1.5e3", 6, &value) == AG_NUMBER_OK && value == -1500);
    assert_true(ag_parse_integer("−1000000000000000000000000e−23", 34, &value) == AG_NUMBER_OK &&
                value == -10);
    assert_int_equal(ag_parse_integer("2.5", 3, &value), AG_NUMBER_NOT_WHOLE);
    assert_int_equal(ag_parse_integer("1e19", 4, &value), AG_NUMBER_NOT_FINITE);
}

static void half_floats_follow_the_standard(void **state) {
    (void)state;
    assert_true(ag_half_to_float(0x3C00) == 1.0f && ag_half_to_float(0xC000) == -2.0f);
    assert_true(ag_half_to_float(0x0001) == 0x1p-24f && ag_half_to_float(0x7BFF) == 65504.0f);
    assert_true(ag_half_to_float(0x7C00) == INFINITY && isnan(ag_half_to_float(0x7E00)));
}

static void a_read_past_the_end_names_the_field_and_offset(void **state) {
    (void)state;
    ag_reader in = ag_reader_of("\x01\x02\x03\x04\x05", 5, "a.mff");
    uint32_t value = 0;
    ag_error err;
    assert_true(ag_read_u32le(&in, &value, "magic", &err) && value == 0x04030201);
    assert_false(ag_read_u32le(&in, &value, "vertex count", &err));
    assert_int_equal(err.offset, 4);
    assert_non_null(strstr(err.message, "vertex count"));
    assert_false(ag_read_span(&in, UINT64_C(1) << 62, 4, NULL, "vertices", &err)); /* The product wraps. */
    assert_false(ag_reader_seek(&in, 6, "mesh", &err));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(parsing_rounds_as_strtod_does),
        cmocka_unit_test(formatted_floats_read_back_exactly),
        cmocka_unit_test(what_is_no_number_gets_its_cause),
        cmocka_unit_test(integers_keep_every_digit),
        cmocka_unit_test(half_floats_follow_the_standard),
        cmocka_unit_test(a_read_past_the_end_names_the_field_and_offset),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
