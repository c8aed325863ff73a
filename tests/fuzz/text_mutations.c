/* Whole words, values and statements, from the dictionary or from the file itself. */
#include "mutations.h"

#include "base/memory.h"

#include <ctype.h>
#include <stdio.h>

enum { MAX_ENTRIES = 1024, LONGEST = 256 };

typedef struct entry_list {
    char items[MAX_ENTRIES][LONGEST];
    size_t count;
} entry_list;

static entry_list words, statements;

static bool is_in_token(uint8_t letter) {
    return isalnum(letter) || (letter && strchr("+-._", letter));
}

/* The escapes are \\, \" and \xAB. */
static void add_entry(const char *quoted) {
    char text[LONGEST] = "";
    size_t length = 0;
    bool is_word = true;
    for (const char *at = quoted + 1; *at && *at != '"' && length + 1 < LONGEST; at++) {
        if (*at == '\\' && *++at == 'x') {
            text[length] = (char)strtol((const char[]){at[1], at[2], 0}, NULL, 16);
            at += 2;
        } else {
            text[length] = *at;
        }
        is_word &= is_in_token((uint8_t)text[length++]);
    }
    entry_list *list = is_word ? &words : &statements;
    if (list->count < MAX_ENTRIES)
        memcpy(list->items[list->count++], text, sizeof text);
}

void fuzz_load_dictionary(const char *path) {
    FILE *file = fopen(path, "r");
    if (!file) {
        perror(path);
        exit(2);
    }
    for (char line[4 * LONGEST]; fgets(line, sizeof line, file);)
        if (line[0] == '"')
            add_entry(line);
    fclose(file);
}

static const char *pick_entry(const entry_list *list, unsigned *seed) {
    return list->count > 0 ? list->items[fuzz_pick(seed, list->count)] : "";
}

static const char *pick_value(bool is_json, unsigned *seed) {
    static const char *const NUMBERS[] = {"0",     "1",     "-1",   "2",     "3",          "0.5",
                                          "90",    "180",   "255",  "65536", "2147483648", "4294967295",
                                          "1e-45", "1e-20", "1e-7", "1e9",   "1e14",       "3e38",
                                          "-3e38", "1e300", "1e999"};
    static const char *const OTHERS[] = {"null",
                                         "true",
                                         "false",
                                         "[]",
                                         "{}",
                                         "\"\"",
                                         "[0]",
                                         "[1,2]",
                                         "[0,0,0]",
                                         "[1,-1,1e38]",
                                         "[[0,0,1],[0,1,0]]",
                                         "[0,0,0,1]"};
    return is_json && fuzz_pick(seed, 2) ? OTHERS[fuzz_pick(seed, AG_COUNT_OF(OTHERS))]
                                         : NUMBERS[fuzz_pick(seed, AG_COUNT_OF(NUMBERS))];
}

static fuzz_span pick_token(fuzz_buffer text, unsigned *seed) {
    size_t start = fuzz_pick(seed, text.size);
    while (start < text.size && !is_in_token(text.data[start]))
        start++;
    size_t end = start;
    while (start > 0 && is_in_token(text.data[start - 1]))
        start--;
    while (end < text.size && is_in_token(text.data[end]))
        end++;
    return (fuzz_span){start, end - start};
}

/* The place after some `mark`, or else the start. */
static size_t pick_place(fuzz_buffer text, char mark, unsigned *seed) {
    size_t place = fuzz_pick(seed, text.size + 1);
    while (place > 0 && text.data[place - 1] != (uint8_t)mark)
        place--;
    return place;
}

/* A line, or a JSON value with all that it contains. */
static fuzz_span pick_unit(fuzz_buffer text, bool is_json, unsigned *seed) {
    const size_t start = pick_place(text, is_json ? ':' : '\n', seed);
    size_t end = start;
    for (int depth = 0; end < text.size; end++) {
        const uint8_t letter = text.data[end];
        depth += (letter == '[' || letter == '{') - (letter == ']' || letter == '}');
        if (is_json ? depth < 0 || (depth == 0 && letter == ',') : letter == '\n')
            break;
    }
    return (fuzz_span){start, end - start};
}

static size_t put_text(fuzz_buffer text, fuzz_span old, const char *fresh) {
    return fuzz_splice(text, old, fresh, strlen(fresh));
}

static size_t put_copy(fuzz_buffer text, fuzz_span old, fuzz_span source) {
    uint8_t copy[4 * LONGEST];
    if (source.length > sizeof copy)
        return text.size;
    return fuzz_splice(text, old, memcpy(copy, text.data + source.start, source.length), source.length);
}

static size_t replace_token(fuzz_buffer text, unsigned *seed) {
    const fuzz_span old = pick_token(text, seed);
    if (old.length == 0 || !isalpha(text.data[old.start]))
        return put_text(text, old, pick_value(false, seed));
    return fuzz_pick(seed, 2) ? put_text(text, old, pick_entry(&words, seed))
                              : put_copy(text, old, pick_token(text, seed));
}

static size_t replace_unit(fuzz_buffer text, bool is_json, unsigned *seed) {
    const fuzz_span old = pick_unit(text, is_json, seed);
    if (fuzz_pick(seed, 2))
        return put_copy(text, old, pick_unit(text, is_json, seed));
    return put_text(text, old, is_json ? pick_value(true, seed) : "");
}

/* A member of a JSON object, or a line. */
static size_t insert_statement(fuzz_buffer text, bool is_json, unsigned *seed) {
    const fuzz_span place = {pick_place(text, is_json ? '{' : '\n', seed), 0};
    if (fuzz_pick(seed, 2))
        return put_text(text, place, pick_entry(&statements, seed));
    char statement[2 * LONGEST];
    const char *word = pick_entry(&words, seed), *value = pick_value(is_json, seed);
    snprintf(statement, sizeof statement, is_json ? "\"%s\":%s," : "%s %s\n", word, value);
    return put_text(text, place, statement);
}

size_t fuzz_mutate_text(fuzz_buffer file, bool is_json, unsigned *seed) {
    switch (fuzz_pick(seed, 4)) {
    case 0:
        return LLVMFuzzerMutate(file.data, file.size, file.capacity);
    case 1:
        return replace_token(file, seed);
    case 2:
        return replace_unit(file, is_json, seed);
    default:
        return insert_statement(file, is_json, seed);
    }
}
