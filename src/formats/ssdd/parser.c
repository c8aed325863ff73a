#include "formats/ssdd/parser.h"

#include "base/number.h"
#include "base/text.h"

#include <string.h>

void ag_ssdd_warn(ag_ssdd_parser *parser, ag_ssdd_warning kind, const char *format, ...) {
    if (parser->warned >> kind & 1)
        return;
    parser->warned |= UINT32_C(1) << kind;
    char text[256];
    va_list arguments;
    va_start(arguments, format);
    ag_vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    ag_note(parser->notes, "%s:%u: warning: %s", parser->in.file, parser->in.line, text);
}

bool ag_ssdd_read_remark(ag_ssdd_parser *parser, const char *key, ag_table_remark **remarks) {
    ag_arena *arena = &parser->table->arena;
    while (*remarks && strcmp((*remarks)->key, key) != 0)
        remarks = &(*remarks)->next;
    if (!*remarks)
        *remarks = ag_arena_alloc(arena, 1, sizeof **remarks);

    const ag_token line = ag_scan_rest_of_line(&parser->in);
    ag_text decoded = {0};
    const char *text = ag_text_decode(line.text, line.length, &decoded)
                           ? ag_arena_string(arena, decoded.data, decoded.size)
                           : NULL;
    ag_text_free(&decoded);
    if (!*remarks || !text)
        return ag_fail_out_of_memory(parser->err, parser->in.file);
    (*remarks)->key = key;
    (*remarks)->text = text;
    return true;
}

static bool is_letter(char c) {
    return (c >= 'A' && c <= 'Z') || (c >= 'a' && c <= 'z');
}

bool ag_ssdd_could_be_keyword(ag_token word) {
    for (size_t i = 0; i < word.length; i++)
        if (word.text[i] <= ' ' || word.text[i] > '~')
            return false;
    return is_letter(word.text[0]);
}

bool ag_ssdd_skip_unknown(ag_ssdd_parser *parser, ag_token keyword) {
    if (!ag_ssdd_could_be_keyword(keyword))
        return ag_scan_fail(&parser->in, parser->err, "expected a keyword, found \"%.*s\"",
                            AG_TOKEN_ARGS(keyword));
    ag_ssdd_warn(parser, AG_SSDD_UNKNOWN_KEYWORD, "ignoring the unknown keyword %.*s",
                 AG_TOKEN_ARGS(keyword));
    ag_scan_rest_of_line(&parser->in);
    return true;
}
