#include "formats/ssdd/ssdd.h"

#include "base/io/file.h"
#include "base/limits.h"
#include "base/text.h"
#include "formats/ssdd/parser.h"

#include <stdlib.h>
#include <string.h>

bool ag_ssdd_recognises(const char *start) {
    ag_scanner in = ag_scanner_of(start, strlen(start), NULL, '#');
    ag_token word;
    return ag_scan_word(&in, &word) && (ag_token_is(word, "VERSION") || ag_token_is(word, "DATA_TYPE"));
}

static bool read_version(ag_ssdd_parser *parser) {
    ag_token word;
    if (!ag_scan_word(&parser->in, &word) || !ag_token_is(word, "VERSION"))
        return ag_scan_fail(&parser->in, parser->err, "an SSDD file starts with VERSION, which is missing");
    ag_scanner ahead = parser->in;
    if (!ag_scan_word_in_line(&ahead, &word))
        return ag_scan_fail(&parser->in, parser->err, "VERSION has no number");
    if (!ag_token_is(word, "0.1") && !ag_token_is(word, "0.2") && !ag_token_is(word, "0.3"))
        ag_note(parser->notes, "%s:%u: warning: reading the unknown version %.*s as 0.3", parser->in.file,
                parser->in.line, AG_TOKEN_ARGS(word));
    return ag_ssdd_read_remark(parser, "VERSION", &parser->table->remarks);
}

static bool read_header_entry(ag_ssdd_parser *parser, ag_token keyword) {
    static const char *const REMARKS[] = {"SOFTWARE", "API", "DATE"};
    for (size_t i = 0; i < AG_COUNT_OF(REMARKS); i++)
        if (ag_token_is(keyword, REMARKS[i]))
            return ag_ssdd_read_remark(parser, REMARKS[i], &parser->table->remarks);
    if (ag_token_is(keyword, "DATA"))
        return ag_scan_fail(&parser->in, parser->err, "the block has no DATA_TYPE");
    return ag_ssdd_skip_unknown(parser, keyword);
}

static bool parse(ag_ssdd_parser *parser) {
    if (!read_version(parser))
        return false;
    bool has_block = false;
    for (ag_token keyword; ag_scan_word(&parser->in, &keyword);) {
        const bool starts_block = ag_token_is(keyword, "DATA_TYPE");
        if (!(starts_block ? ag_ssdd_read_block(parser) : read_header_entry(parser, keyword)))
            return false;
        has_block |= starts_block;
    }
    return has_block || ag_scan_fail(&parser->in, parser->err, "the file has no DATA_TYPE, and so no table");
}

/* Binary values must not be decoded, so narrow text is scanned as it is, and only its names are decoded. */
static bool parse_bytes(ag_bsdf_table *table, const ag_bytes *bytes, const ag_notes *notes, ag_error *err) {
    ag_ssdd_parser parser = {.table = table, .notes = notes, .err = err};
    ag_text decoded = {0};
    if (ag_text_is_wide(bytes->data, bytes->size)) {
        if (!ag_text_decode(bytes->data, bytes->size, &decoded))
            return ag_fail_out_of_memory(err, table->file);
        parser.in = ag_scanner_of(decoded.data, decoded.size, table->file, '#');
    } else {
        parser.start = (const char *)bytes->data;
        parser.in = ag_scanner_of(parser.start, bytes->size, table->file, '#');
    }
    const bool parsed = parse(&parser);
    ag_text_free(&decoded);
    return parsed;
}

ag_bsdf_table *ag_ssdd_load(const char *path, const ag_notes *notes, ag_error *err) {
    ag_bsdf_table *table = calloc(1, sizeof *table);
    if (table)
        table->file = ag_arena_string(&table->arena, path, strlen(path));
    if (!table || !table->file) {
        ag_ssdd_free(table);
        ag_fail_out_of_memory(err, path);
        return NULL;
    }
    ag_bytes bytes = {0};
    const bool loaded =
        ag_file_read(path, AG_MAX_BINARY_FILE_BYTES, &bytes, err) && parse_bytes(table, &bytes, notes, err);
    ag_bytes_free(&bytes);
    if (loaded)
        return table;
    ag_ssdd_free(table);
    return NULL;
}

void ag_ssdd_free(ag_bsdf_table *table) {
    if (table)
        ag_arena_free(&table->arena);
    free(table);
}
