#include "formats/gltf/uri.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

static int hex_digit(char c) {
    static const char DIGITS[] = "0123456789abcdef0123456789ABCDEF";
    const char *found = c ? strchr(DIGITS, c) : NULL;
    return found ? (int)(found - DIGITS) % 16 : -1;
}

/* RFC 3986, section 2.1. A % without two digits stands for itself. Gives the length, without a terminator. */
static size_t decode_percents(const char *text, char *out) {
    size_t size = 0;
    for (; *text; text++) {
        const bool is_escape = *text == '%' && hex_digit(text[1]) >= 0 && hex_digit(text[2]) >= 0;
        out[size++] = is_escape ? (char)(16 * hex_digit(text[1]) + hex_digit(text[2])) : *text;
        text += is_escape ? 2 : 0;
    }
    return size;
}

/* RFC 4648, with either of its alphabets, in place. Returns false at another character, which *size locates.
 */
static bool decode_base64(uint8_t *bytes, size_t *size) {
    enum { SKIPPED = 64, INVALID };
    static const char ALPHABET[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    uint8_t values[256];
    memset(values, INVALID, sizeof values);
    for (size_t i = 0; i < sizeof ALPHABET - 1; i++)
        values[(uint8_t)ALPHABET[i]] = (uint8_t)i;
    values['-'] = values['+'];
    values['_'] = values['/'];
    values['='] = values[' '] = values['\n'] = values['\r'] = SKIPPED;
    uint32_t bits = 0, bit_count = 0;
    size_t written = 0;
    for (size_t i = 0; i < *size; i++) {
        const uint8_t value = values[bytes[i]];
        if (value == INVALID) {
            *size = i;
            return false;
        }
        if (value == SKIPPED)
            continue;
        bits = (bits & 0xff) << 6 | value;
        bit_count += 6;
        if (bit_count >= 8) {
            bit_count -= 8;
            bytes[written++] = (uint8_t)(bits >> bit_count);
        }
    }
    *size = written;
    return true;
}

/* RFC 2397: data:[media type][;base64],data */
static bool read_data(ag_gltf_document *document, ag_json uri, const char *text, ag_gltf_span *out,
                      ag_error *err) {
    static const char MARK[] = ";base64";
    const size_t mark_length = sizeof MARK - 1;
    const char *comma = strchr(text, ',');
    if (!comma)
        return ag_json_fail(uri, err, "a data URI needs a comma before its data");
    uint8_t *bytes = ag_gltf_allocate(document, strlen(comma), 1, err);
    if (!bytes)
        return false;
    size_t size = decode_percents(comma + 1, (char *)bytes);
    const bool is_base64 =
        (size_t)(comma - text) >= mark_length && strncasecmp(comma - mark_length, MARK, mark_length) == 0;
    if (is_base64 && !decode_base64(bytes, &size))
        return ag_json_fail(uri, err, "character %zu of the data is not base64", size + 1);
    *out = (ag_gltf_span){bytes, size};
    return true;
}

/* A scheme, or a host without one. One letter before a colon is a Windows drive. */
static bool is_remote(const char *uri) {
    const size_t scheme = strspn(uri, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789+-.");
    return (scheme > 1 && uri[scheme] == ':') || strncmp(uri, "//", 2) == 0;
}

/* Not every writer escapes, so "50%25.png" is tried as it stands if "50%.png" does not exist. */
static char *find_file(const char *referrer, const char *reference) {
    char *decoded = calloc(strlen(reference) + 1, 1);
    if (!decoded)
        return NULL;
    decode_percents(reference, decoded);
    char *path = ag_path_resolve(referrer, decoded);
    free(decoded);
    if (!path || access(path, F_OK) == 0)
        return path;
    char *verbatim = ag_path_resolve(referrer, reference);
    const bool is_verbatim = verbatim && access(verbatim, F_OK) == 0;
    free(is_verbatim ? path : verbatim);
    return is_verbatim ? verbatim : path;
}

bool ag_gltf_read_uri(ag_gltf_document *document, ag_json uri, ag_gltf_source *source, ag_error *err) {
    *source = (ag_gltf_source){0};
    const char *text = NULL;
    if (!ag_json_string(uri, &text, err))
        return false;
    if (strncasecmp(text, "data:", 5) == 0)
        return read_data(document, uri, text, &source->bytes, err);
    if (strncasecmp(text, "file:///", 8) == 0)
        text += strlen("file://");
    else if (is_remote(text))
        return ag_json_fail(uri, err, "\"%.120s\" is no local file, and nothing is fetched from a network",
                            text);
    char *path = find_file(document->path, text);
    source->path = path ? ag_arena_string(&document->arena, path, strlen(path)) : NULL;
    free(path);
    return source->path || ag_fail_out_of_memory(err, document->path);
}
