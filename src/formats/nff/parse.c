/* Going through a file's words: entities, other programs' extensions, and what hand editing leaves behind. */
#include "base/limits.h"
#include "formats/nff/entities.h"

#include <string.h>

/* Extensions that are no shapes and take nothing but numbers, so that an entity may follow on their line. */
static const char *const NUMERIC_EXTENSIONS[] = {"number", "g", "tess"};

static const ag_nff_entity *entity_of(ag_token keyword) {
    const ag_nff_entity *shape = ag_nff_shape_of(keyword);
    return shape ? shape : ag_nff_setting_of(keyword);
}

static bool is_numeric_extension(ag_token word) {
    for (size_t i = 0; i < AG_COUNT_OF(NUMERIC_EXTENSIONS); i++)
        if (ag_token_is(word, NUMERIC_EXTENSIONS[i]))
            return true;
    return false;
}

static bool is_sense8(ag_scanner in) {
    ag_token word = {0};
    while (ag_scan_word(&in, &word) && word.length >= 2 && memcmp(word.text, "//", 2) == 0)
        ag_scan_next_line(&in);
    return word.length > 0 && ag_token_is_ignoring_case(word, "nff") &&
           (ag_scan_at_line_end(&in) || strncmp(in.at, "//", 2) == 0 || strncmp(in.at, "version", 7) == 0);
}

/* Prose can start with "at" or "from" too. */
static bool at_statement(ag_scanner in) {
    ag_token word, next;
    if (!ag_scan_word(&in, &word) || !ag_scan_word(&in, &next))
        return false;
    if (ag_token_is(word, "v"))
        return entity_of(next) != NULL;
    return (entity_of(word) || is_numeric_extension(word)) && ag_nff_is_numeric(next);
}

/* Passes over what comes before the first statement, such as a mail header. False if there is none. */
static bool find_first_statement(ag_scanner *in) {
    while (ag_scan_to_word(in) && !at_statement(*in))
        ag_scan_next_line(in);
    return in->at < in->end;
}

bool ag_nff_looks_like(const char *start) {
    const ag_scanner in = ag_scanner_of(start, strlen(start), NULL, '#');
    return is_sense8(in) || at_statement(in);
}

static void skip_unknown(ag_nff_parser *parser, ag_token word) {
    ag_nff_statement *statement = &parser->statement;
    if (ag_nff_is_numeric(word)) {
        ag_nff_warn(statement, "skipping numbers that belong to no entity");
    } else {
        ag_nff_warn(statement, "skipping \"%.*s\", which is no NFF entity", AG_TOKEN_ARGS(word));
        if (!is_numeric_extension(word)) {
            ag_scan_next_line(&statement->in);
            parser->document->has_skipped_shapes = true;
        }
    }
    ag_nff_skip_numbers(statement);
}

static void skip_image_name(ag_nff_statement *statement) {
    ag_scanner ahead = statement->in;
    ag_token word;
    if (ag_scan_word_in_line(&ahead, &word) && memchr(word.text, '.', word.length)) {
        ag_nff_warn(statement, "textures are not supported; ignoring the file name after \"f\"");
        statement->in = ahead;
    }
}

static void move_points(ag_nff_parser *parser, const ag_nff_entity *entity) {
    float *numbers = parser->statement.numbers;
    for (size_t i = entity->first_point; entity->point_stride > 0 && i + 3 <= parser->statement.count;
         i += entity->point_stride) {
        const ag_vec3 point = ag_narrow(ag_nff_exact_point(parser, i));
        numbers[i] = point.x;
        numbers[i + 1] = point.y;
        numbers[i + 2] = point.z;
    }
}

static bool parse_entity(ag_nff_parser *parser, const ag_nff_entity *entity) {
    ag_nff_statement *statement = &parser->statement;
    const bool is_fill = strcmp(entity->keyword, "f") == 0; /* Its Shine may be as large as it likes. */
    if (!ag_nff_read_numbers(statement, entity->name, entity->least))
        return false;
    if (statement->count < entity->least)
        return ag_nff_fail(statement, "%s needs %zu number%s, found %zu", entity->name, entity->least,
                           entity->least == 1 ? "" : "s", statement->count);
    if (statement->count > entity->most) {
        ag_nff_warn(statement, "%s takes at most %zu numbers; ignoring the rest", entity->name, entity->most);
        statement->count = entity->most;
    }
    for (size_t i = 0; i < statement->count && !is_fill; i++)
        if (fabsf(statement->numbers[i]) > AG_MAX_NFF_NUMBER)
            return ag_nff_fail(statement, "%s: %g is larger than the limit of %g", entity->name,
                               (double)statement->numbers[i], (double)AG_MAX_NFF_NUMBER);
    if (is_fill)
        skip_image_name(statement);
    move_points(parser, entity);
    return entity->add(parser, statement->numbers, statement->count);
}

static bool parse_file(ag_nff_parser *parser) {
    ag_nff_statement *statement = &parser->statement;
    ag_scan_to_word(&statement->in);
    statement->line = statement->in.line;
    if (is_sense8(statement->in))
        return ag_nff_fail(statement, "this is Sense8's WorldToolKit format, which shares only its extension "
                                      "with Eric Haines's Neutral File Format; it is not supported");
    if (!find_first_statement(&statement->in))
        return ag_nff_fail(statement, "the file holds no complete NFF entity");
    if (statement->in.line != statement->line)
        ag_nff_warn(statement, "skipping the text before the first entity, on line %u", statement->in.line);

    ag_token word;
    while (ag_scan_word(&statement->in, &word)) {
        statement->line = statement->in.line;
        const ag_nff_entity *entity = entity_of(word);
        if (!entity)
            skip_unknown(parser, word);
        else if (!parse_entity(parser, entity))
            return false;
    }
    return ag_nff_finish_view(parser);
}

bool ag_nff_parse(ag_nff_document *document, const char *text, size_t size, ag_error *err) {
    ag_nff_parser parser = {.statement = {.in = ag_scanner_of(text, size, document->path, '#'),
                                          .notes = &document->notes,
                                          .err = err},
                            .document = document,
                            .view.angle = 45.0f,
                            .fill = AG_NFF_NO_FILL};
    const bool parsed = parse_file(&parser);
    ag_nff_statement_free(&parser.statement);
    return parsed;
}
