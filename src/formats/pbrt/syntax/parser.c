#include "formats/pbrt/syntax/parser.h"

#include "base/limits.h"
#include "base/number.h"
#include "formats/pbrt/syntax/parameter.h"

enum { MAX_NUMBERS = 16, MAX_STRINGS = 3 };

typedef struct form {
    uint8_t length, number_count, string_count;
    bool has_parameters;
} form;

#define FORM(constant, keyword, numbers, strings, has_parameters)                                            \
    {sizeof(keyword) - 1, numbers, strings, has_parameters},
static const form FORMS[] = {AG_PBRT_DIRECTIVES(FORM)};

ag_pbrt_directive ag_pbrt_directive_named(ag_token word) {
    size_t i = 0;
    while (i < AG_PBRT_DIRECTIVE_COUNT &&
           (FORMS[i].length != word.length || memcmp(ag_pbrt_keywords[i], word.text, word.length) != 0))
        i++;
    return (ag_pbrt_directive)i;
}

static bool fail_as_no_directive(const ag_pbrt_lexer *in, const ag_pbrt_statement *previous) {
    double number;
    if (in->kind != AG_PBRT_TOKEN_WORD ||
        ag_parse_double(in->token.text, in->token.length, &number) == AG_NUMBER_OK) {
        char place[40] = "at the start";
        if (previous)
            ag_snprintf(place, sizeof place, "after %s", ag_pbrt_keywords[previous->directive]);
        return ag_pbrt_lexer_expected(in, place, "a directive");
    }
    char word[64];
    ag_snprintf(word, sizeof word, "%.*s", AG_TOKEN_ARGS(in->token));
    return ag_pbrt_lexer_fail(in, "unknown directive \"%s\"; %s", word,
                              ag_name_hint(word, ag_pbrt_keywords, AG_PBRT_DIRECTIVE_COUNT).text);
}

static bool close_bracket(ag_pbrt_lexer *in, const char *keyword) {
    return in->kind == AG_PBRT_TOKEN_CLOSE ? ag_pbrt_next_token(in)
                                           : ag_pbrt_lexer_expected(in, keyword, "]");
}

static bool parse_numbers(ag_pbrt_lexer *in, ag_pbrt_store *store, ag_pbrt_statement *out) {
    const char *keyword = ag_pbrt_keywords[out->directive];
    const unsigned count = FORMS[out->directive].number_count;
    const bool has_brackets = in->kind == AG_PBRT_TOKEN_OPEN;
    if (has_brackets && !ag_pbrt_next_token(in))
        return false;
    double numbers[MAX_NUMBERS];
    for (unsigned i = 0; i < count; i++) {
        if (!ag_pbrt_parse_number(in, keyword, &numbers[i])) {
            if (in->kind != AG_PBRT_TOKEN_WORD ||
                ag_pbrt_directive_named(in->token) != AG_PBRT_DIRECTIVE_COUNT)
                ag_fail_at_line(in->err, in->path, out->line, "%s needs %u numbers, found %u", keyword, count,
                                i);
            return false;
        }
        if (!ag_pbrt_next_token(in))
            return false;
    }
    out->numbers = ag_arena_copy(&store->arena, numbers, count, sizeof *numbers);
    return (out->numbers || ag_fail_out_of_memory(in->err, in->path)) &&
           (!has_brackets || close_bracket(in, keyword));
}

/* ActiveTransform takes a bare word, and the value of an Option may be one. */
static bool take_string(ag_pbrt_lexer *in, ag_pbrt_store *store, ag_pbrt_directive directive, unsigned index,
                        const char **out) {
    const char *keyword = ag_pbrt_keywords[directive];
    const bool is_value = directive == AG_PBRT_OPTION && index == 1;
    const bool has_brackets = is_value && in->kind == AG_PBRT_TOKEN_OPEN;
    if (has_brackets && !ag_pbrt_next_token(in))
        return false;
    const bool may_be_bare = is_value || directive == AG_PBRT_ACTIVE_TRANSFORM;
    if (in->kind != AG_PBRT_TOKEN_STRING && !(may_be_bare && in->kind == AG_PBRT_TOKEN_WORD))
        return ag_pbrt_lexer_expected(in, keyword, may_be_bare ? "a value" : "a string in quotes");
    *out = ag_arena_string(&store->arena, in->token.text, in->token.length);
    return (*out || ag_fail_out_of_memory(in->err, in->path)) && ag_pbrt_next_token(in) &&
           (!has_brackets || close_bracket(in, keyword));
}

static bool parse_strings(ag_pbrt_lexer *in, ag_pbrt_store *store, ag_pbrt_statement *out) {
    const unsigned count = FORMS[out->directive].string_count;
    const char *strings[MAX_STRINGS] = {NULL};
    for (unsigned i = 0; i < count; i++)
        if (out->directive == AG_PBRT_MEDIUM_INTERFACE && i == 1 && in->kind != AG_PBRT_TOKEN_STRING)
            strings[1] = strings[0];
        else if (!take_string(in, store, out->directive, i, &strings[i]))
            return false;
    out->strings = (const char *const *)ag_arena_copy(&store->arena, (void *)strings, count, sizeof *strings);
    return out->strings || ag_fail_out_of_memory(in->err, in->path);
}

static bool parse_parameters(ag_pbrt_lexer *in, ag_pbrt_store *store, ag_pbrt_statement *out) {
    ag_pbrt_parameter parameters[AG_MAX_PBRT_PARAMETERS];
    while (in->kind == AG_PBRT_TOKEN_STRING) {
        if (out->parameter_count == AG_MAX_PBRT_PARAMETERS)
            return ag_pbrt_lexer_fail(in, "%s has more parameters than the limit of %u",
                                      ag_pbrt_keywords[out->directive], AG_MAX_PBRT_PARAMETERS);
        if (!ag_pbrt_parse_parameter(in, store, &parameters[out->parameter_count++]))
            return false;
    }
    if (out->parameter_count == 0)
        return true;
    out->parameters = ag_arena_copy(&store->arena, parameters, out->parameter_count, sizeof *parameters);
    return out->parameters || ag_fail_out_of_memory(in->err, in->path);
}

static bool parse_statements(ag_pbrt_lexer *in, ag_pbrt_store *store, ag_pbrt_file *file) {
    for (size_t capacity = 0; in->kind != AG_PBRT_TOKEN_END; file->count++) {
        const ag_pbrt_directive directive =
            in->kind == AG_PBRT_TOKEN_WORD ? ag_pbrt_directive_named(in->token) : AG_PBRT_DIRECTIVE_COUNT;
        if (directive == AG_PBRT_DIRECTIVE_COUNT)
            return fail_as_no_directive(in, file->count > 0 ? &file->statements[file->count - 1] : NULL);
        if (file->count == AG_MAX_PBRT_DIRECTIVES)
            return ag_pbrt_lexer_fail(in, "there are more directives than the limit of %u",
                                      AG_MAX_PBRT_DIRECTIVES);
        if (!ag_reserve(&file->statements, &capacity, file->count + 1, sizeof *file->statements))
            return ag_fail_out_of_memory(in->err, in->path);
        ag_pbrt_statement *out = &file->statements[file->count];
        *out = (ag_pbrt_statement){.line = in->line, .directive = (uint8_t)directive};
        const form *expected = &FORMS[directive];
        if (!ag_pbrt_next_token(in) || (expected->number_count > 0 && !parse_numbers(in, store, out)) ||
            (expected->string_count > 0 && !parse_strings(in, store, out)) ||
            (expected->has_parameters && !parse_parameters(in, store, out)))
            return false;
    }
    return true;
}

bool ag_pbrt_parse_file(ag_pbrt_file *file, ag_pbrt_store *store, ag_error *err) {
    ag_pbrt_lexer in;
    if (!ag_pbrt_lexer_open(&in, file->path, err))
        return false;
    const bool is_parsed = ag_pbrt_next_token(&in) && parse_statements(&in, store, file);
    ag_pbrt_lexer_close(&in);
    return is_parsed;
}
