#include "formats/nff/statement.h"

#include "base/number.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_WARNINGS = 16 };

bool ag_nff_is_numeric(ag_token word) {
    const char first = word.text[0];
    return (first >= '0' && first <= '9') || first == '-' || first == '+' || first == '.' ||
           ag_token_is_ignoring_case(word, "nan") || ag_token_is_ignoring_case(word, "inf") ||
           ag_token_is_ignoring_case(word, "infinity");
}

bool ag_nff_number_follows(ag_scanner in) {
    ag_token word;
    return ag_scan_word(&in, &word) && ag_nff_is_numeric(word);
}

/* `gap` holds only blanks and comments. */
static bool comments_out_an_object(const char *gap, const char *end) {
    for (const char *hash = gap; (hash = memchr(hash, '#', (size_t)(end - hash))) != NULL;) {
        ag_scanner comment = {.at = hash + 1, .end = end};
        ag_token word, next;
        if (ag_scan_word_in_line(&comment, &word) &&
            (ag_token_is(word, "p") || ag_token_is(word, "pp") || ag_token_is(word, "c")) &&
            (!ag_scan_word_in_line(&comment, &next) || ag_nff_is_numeric(next)))
            return true;
        ag_scan_next_line(&comment);
        hash = comment.at;
    }
    return false;
}

bool ag_nff_read_numbers(ag_nff_statement *statement, const char *what, size_t least) {
    statement->count = 0;
    ag_scanner ahead = statement->in;
    ag_token word;
    while (ag_scan_word(&ahead, &word) && ag_nff_is_numeric(word)) {
        if (statement->count >= least && comments_out_an_object(statement->in.at, word.text))
            break;
        if (!ag_reserve(&statement->numbers, &statement->capacity, statement->count + 1, sizeof(float)) ||
            !ag_reserve(&statement->exact, &statement->exact_capacity, statement->count + 1, sizeof(double)))
            return ag_fail_out_of_memory(statement->err, ahead.file);
        double *exact = &statement->exact[statement->count];
        float *number = &statement->numbers[statement->count++];
        if (!ag_token_to_double(&ahead, word, what, exact, statement->err))
            return false;
        *number = (float)*exact;
        if (!isfinite(*number)) /* For its message. */
            return ag_token_to_float(&ahead, word, what, number, statement->err);
        statement->in = ahead;
    }
    return true;
}

void ag_nff_skip_numbers(ag_nff_statement *statement) {
    ag_token word;
    while (ag_nff_number_follows(statement->in))
        ag_scan_word(&statement->in, &word);
}

bool ag_nff_fail(const ag_nff_statement *statement, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    ag_vfail(statement->err, statement->in.file, statement->line, AG_NO_OFFSET, format, arguments);
    va_end(arguments);
    return false;
}

void ag_nff_warn(ag_nff_statement *statement, const char *format, ...) {
    if (statement->warnings.count >= MAX_WARNINGS)
        return;
    char text[256];
    va_list arguments;
    va_start(arguments, format);
    ag_vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    if (ag_name_map_get(&statement->warnings, text) != AG_NOT_FOUND ||
        !ag_name_map_put(&statement->warnings, text, 0))
        return;
    ag_note(statement->notes, "%s:%u: %s%s", statement->in.file, statement->line, text,
            statement->warnings.count == MAX_WARNINGS ? " (no more warnings for this file)" : "");
}

void ag_nff_statement_free(ag_nff_statement *statement) {
    free(statement->numbers);
    free(statement->exact);
    ag_name_map_free(&statement->warnings);
}
