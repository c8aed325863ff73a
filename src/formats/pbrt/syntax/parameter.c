#include "formats/pbrt/syntax/parameter.h"

#include "base/limits.h"
#include "base/number.h"

#include <float.h>
#include <math.h>

/* Points keep their remainders if they lie this many times their spread from the origin. A scene is recentred
 * only from four times that. */
#define FAR_RATIO 64.0f

typedef struct value_reader {
    ag_pbrt_lexer *in;
    ag_pbrt_store *store;
    ag_pbrt_parameter *parameter;
} value_reader;

typedef struct label { /* Such as `"float fov"`. */
    char text[100];
} label;

static label label_of(const ag_pbrt_parameter *parameter) {
    label out;
    ag_snprintf(out.text, sizeof out.text, "\"%s %.80s\"", ag_pbrt_type_names[parameter->type],
                parameter->name);
    return out;
}

static bool fail_out_of_memory(const ag_pbrt_lexer *in) {
    return ag_pbrt_lexer_fail(in, "out of memory");
}

static bool find_type(const ag_pbrt_lexer *in, ag_token word, ag_pbrt_type *type) {
    static const struct {
        const char *name;
        ag_pbrt_type type;
    } OTHER_NAMES[] = {{"point", AG_PBRT_TYPE_POINT3},
                       {"vector", AG_PBRT_TYPE_VECTOR3},
                       {"normal3", AG_PBRT_TYPE_NORMAL},
                       {"color", AG_PBRT_TYPE_RGB}};
    char name[64];
    ag_snprintf(name, sizeof name, "%.*s", AG_TOKEN_ARGS(word));
    size_t index = ag_name_index(name, ag_pbrt_type_names, AG_PBRT_TYPE_COUNT);
    for (size_t i = 0; i < AG_COUNT_OF(OTHER_NAMES); i++)
        if (strcmp(name, OTHER_NAMES[i].name) == 0)
            index = OTHER_NAMES[i].type;
    if (index == AG_NOT_FOUND)
        return ag_pbrt_lexer_fail(in, "\"%.*s\": unknown type of parameter; %s", AG_TOKEN_ARGS(in->token),
                                  ag_name_hint(name, ag_pbrt_type_names, AG_PBRT_TYPE_COUNT).text);
    *type = (ag_pbrt_type)index;
    return true;
}

/* A file has few different declarations, so each is split and stored once. */
static bool declare(const ag_pbrt_lexer *in, ag_pbrt_store *store, ag_pbrt_parameter *out) {
    const size_t index = ag_name_map_get(&store->declarations, in->token.text);
    if (index != AG_NOT_FOUND) {
        *out = store->declared.items[index];
        return true;
    }
    ag_scanner words = ag_scanner_of(in->token.text, in->token.length, NULL, 0);
    ag_token type, name, more;
    if (!ag_scan_word(&words, &type) || !ag_scan_word(&words, &name) || ag_scan_word(&words, &more))
        return ag_pbrt_lexer_fail(in, "\"%.*s\" is no parameter, which would read \"type name\"",
                                  AG_TOKEN_ARGS(in->token));
    *out = (ag_pbrt_parameter){.name = ag_arena_string(&store->arena, name.text, name.length)};
    return find_type(in, type, &out->type) &&
           ((out->name && AG_LIST_APPEND(store->declared, *out) &&
             ag_name_map_put(&store->declarations, in->token.text, store->declared.count - 1)) ||
            fail_out_of_memory(in));
}

static bool fail_as_number(const ag_pbrt_lexer *in, const char *subject, ag_number_status status) {
    return ag_pbrt_lexer_fail(in, "%s: \"%.*s\" %s", subject, AG_TOKEN_ARGS(in->token),
                              ag_number_problem(status));
}

static ag_number_status parse_real(ag_token word, double *out) {
    const ag_number_status status = ag_parse_double(word.text, word.length, out);
    return status == AG_NUMBER_OK && fabs(*out) > FLT_MAX ? AG_NUMBER_NOT_FINITE : status;
}

bool ag_pbrt_parse_number(const ag_pbrt_lexer *in, const char *subject, double *out) {
    if (in->kind != AG_PBRT_TOKEN_WORD)
        return ag_pbrt_lexer_expected(in, subject, "a number");
    const ag_number_status status = parse_real(in->token, out);
    return status == AG_NUMBER_OK || fail_as_number(in, subject, status);
}

static bool add_real(const value_reader *self) {
    double value = 0.0;
    const ag_number_status status = parse_real(self->in->token, &value);
    if (status != AG_NUMBER_OK)
        return fail_as_number(self->in, label_of(self->parameter).text, status);
    const float rounded = (float)value;
    return (AG_LIST_APPEND(self->store->numbers, (ag_pbrt_number){.real = rounded}) &&
            (self->parameter->type != AG_PBRT_TYPE_POINT3 ||
             AG_LIST_APPEND(self->store->remainders, (float)(value - rounded)))) ||
           fail_out_of_memory(self->in);
}

static ag_number_status parse_integer(ag_token word, int64_t *out) {
    int64_t value = 0;
    size_t digits = 0;
    for (; digits < word.length && digits < 10 && word.text[digits] >= '0' && word.text[digits] <= '9';
         digits++)
        value = 10 * value + (word.text[digits] - '0');
    *out = value;
    return digits == word.length ? AG_NUMBER_OK : ag_parse_integer(word.text, word.length, out);
}

static bool add_integer(const value_reader *self) {
    int64_t value;
    const ag_number_status status = parse_integer(self->in->token, &value);
    if (status != AG_NUMBER_OK)
        return fail_as_number(self->in, label_of(self->parameter).text, status);
    if (value < INT32_MIN || value > INT32_MAX)
        return ag_pbrt_lexer_expected(self->in, label_of(self->parameter).text, "an integer of 32 bits");
    return AG_LIST_APPEND(self->store->numbers, (ag_pbrt_number){.integer = (int32_t)value}) ||
           fail_out_of_memory(self->in);
}

/* pbrt-v3 puts them in quotes. */
static bool add_bool(const value_reader *self) {
    const bool value = ag_token_is(self->in->token, "true");
    if (!value && !ag_token_is(self->in->token, "false"))
        return ag_pbrt_lexer_expected(self->in, label_of(self->parameter).text, "true or false");
    return AG_LIST_APPEND(self->store->numbers, (ag_pbrt_number){.integer = value}) ||
           fail_out_of_memory(self->in);
}

static bool add_string(const value_reader *self) {
    const char *text = ag_arena_string(&self->store->arena, self->in->token.text, self->in->token.length);
    return (text && AG_LIST_APPEND(self->store->strings, text)) || fail_out_of_memory(self->in);
}

typedef bool value_adder(const value_reader *self);

static value_adder *adder_of(const ag_pbrt_parameter *parameter) {
    if (parameter->has_strings)
        return add_string;
    if (parameter->type == AG_PBRT_TYPE_BOOL)
        return add_bool;
    return parameter->type == AG_PBRT_TYPE_INTEGER ? add_integer : add_real;
}

static bool fail_as_other_value(const value_reader *self, bool may_close) {
    const ag_pbrt_parameter *parameter = self->parameter;
    const char *value = parameter->type == AG_PBRT_TYPE_BOOL ? "true or false" : "a number";
    char expected[40];
    ag_snprintf(expected, sizeof expected, "%s%s", parameter->has_strings ? "a string in quotes" : value,
                may_close ? " or ]" : "");
    return ag_pbrt_lexer_expected(self->in, label_of(parameter).text, expected);
}

static bool read_values(const value_reader *self) {
    ag_pbrt_lexer *in = self->in;
    ag_pbrt_parameter *parameter = self->parameter;
    const bool is_list = in->kind == AG_PBRT_TOKEN_OPEN;
    if (is_list && !ag_pbrt_next_token(in))
        return false;
    const bool is_quoted = in->kind == AG_PBRT_TOKEN_STRING;
    parameter->has_strings = parameter->type == AG_PBRT_TYPE_STRING ||
                             parameter->type == AG_PBRT_TYPE_TEXTURE ||
                             (parameter->type == AG_PBRT_TYPE_SPECTRUM && is_quoted);
    const ag_pbrt_token_kind kind =
        parameter->has_strings || (parameter->type == AG_PBRT_TYPE_BOOL && is_quoted) ? AG_PBRT_TOKEN_STRING
                                                                                      : AG_PBRT_TOKEN_WORD;
    value_adder *add = adder_of(parameter);
    while (in->kind == kind) {
        if (++parameter->count > AG_MAX_MODEL_ITEMS)
            return ag_pbrt_lexer_fail(in, "%s has more values than the limit of %u", label_of(parameter).text,
                                      AG_MAX_MODEL_ITEMS);
        if (!add(self) || !ag_pbrt_next_token(in))
            return false;
        if (!is_list)
            return true;
    }
    return is_list && in->kind == AG_PBRT_TOKEN_CLOSE ? ag_pbrt_next_token(in)
                                                      : fail_as_other_value(self, is_list);
}

static bool check_count(const ag_pbrt_lexer *in, const ag_pbrt_parameter *parameter) {
    static const uint8_t GROUPS[AG_PBRT_TYPE_COUNT] = {
        [AG_PBRT_TYPE_POINT2] = 2, [AG_PBRT_TYPE_VECTOR2] = 2, [AG_PBRT_TYPE_SPECTRUM] = 2,
        [AG_PBRT_TYPE_POINT3] = 3, [AG_PBRT_TYPE_VECTOR3] = 3, [AG_PBRT_TYPE_NORMAL] = 3,
        [AG_PBRT_TYPE_RGB] = 3,    [AG_PBRT_TYPE_XYZ] = 3};
    const uint32_t group = parameter->has_strings ? 0 : GROUPS[parameter->type];
    return group == 0 || parameter->count % group == 0 ||
           ag_fail_at_line(in->err, in->path, parameter->line, "%s needs its numbers in %s, found %u",
                           label_of(parameter).text, group == 2 ? "pairs" : "threes", parameter->count);
}

static bool needs_remainders(const ag_pbrt_store *store) {
    const ag_pbrt_number *numbers = store->numbers.items;
    float reach = 0.0f, spread = 0.0f;
    bool is_rounded = false;
    for (size_t i = 0; i < 3 && i < store->remainders.count; i++)
        reach = fmaxf(reach, fabsf(numbers[i].real));
    for (size_t i = 0; i < store->remainders.count && FAR_RATIO * spread < reach; i++) {
        spread = fmaxf(spread, fabsf(numbers[i].real - numbers[i % 3].real));
        is_rounded |= store->remainders.items[i] != 0.0f;
    }
    return is_rounded && FAR_RATIO * spread < reach;
}

static bool keep_values(ag_pbrt_store *store, ag_pbrt_parameter *parameter) {
    if (parameter->has_strings) {
        parameter->strings = (const char *const *)ag_arena_copy(
            &store->arena, (const void *)store->strings.items, store->strings.count, sizeof(const char *));
        return parameter->strings != NULL;
    }
    parameter->has_remainders = needs_remainders(store);
    if (parameter->has_remainders && !AG_LIST_EXTEND(store->numbers, store->remainders))
        return false;
    parameter->floats = ag_pbrt_keep_numbers(store);
    return parameter->floats != NULL;
}

bool ag_pbrt_parse_parameter(ag_pbrt_lexer *in, ag_pbrt_store *store, ag_pbrt_parameter *out) {
    if (!declare(in, store, out))
        return false;
    out->line = in->line;
    store->numbers.count = store->remainders.count = store->strings.count = 0;
    return ag_pbrt_next_token(in) && read_values(&(value_reader){in, store, out}) && check_count(in, out) &&
           (keep_values(store, out) || fail_out_of_memory(in));
}
