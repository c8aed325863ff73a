/* JSON documents: their life, moving about in them, and messages that name a value. */
#include "base/io/json.h"
#include "base/io/file.h"

#include "base/io/json_syntax.h"
#include "base/names.h"
#include "base/number.h"
#include "base/text.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_WARNINGS = 50, PATH_SIZE = 400, MESSAGE_SIZE = 600 };

struct ag_json_document {
    cJSON *root;
    char *path;
    ag_notes notes;
    ag_name_map warnings;
};

static ag_json value_of(ag_json_document *document, const cJSON *node) {
    return (ag_json){.document = document, .node = node};
}

/* Of members with one key, keeps the last. */
static bool drop_repeated_keys(ag_json_document *document, cJSON *object) {
    if (!object->child || !object->child->next)
        return true;
    ag_name_map last = {0};
    size_t count = 0;
    bool done = true;
    for (const cJSON *member = object->child; member && done; member = member->next)
        done = ag_name_map_put(&last, member->string, count++);
    cJSON *member = object->child;
    for (size_t i = 0; done && last.count < count && i < count; i++) {
        cJSON *next = member->next;
        if (ag_name_map_get(&last, member->string) != i) {
            ag_json_warn(value_of(document, member), "the key \"%.80s\" is repeated; the last one counts",
                         member->string);
            cJSON_Delete(cJSON_DetachItemViaPointer(object, member));
        }
        member = next;
    }
    ag_name_map_free(&last);
    return done;
}

static bool make_keys_unique(ag_json_document *document, cJSON *node) {
    if (cJSON_IsObject(node) && !drop_repeated_keys(document, node))
        return false;
    for (cJSON *child = node->child; child; child = child->next)
        if (!make_keys_unique(document, child))
            return false;
    return true;
}

/* Changes `text`. */
static ag_json_document *parse_in_place(char *text, const char *path, const ag_notes *notes, ag_error *err) {
    cJSON *root = ag_json_build_tree(text, path, err);
    if (!root)
        return NULL;
    ag_json_document *document = malloc(sizeof *document);
    if (document) {
        *document = (ag_json_document){root, strdup(path ? path : ""), notes ? *notes : (ag_notes){0}, {0}};
        if (document->path && make_keys_unique(document, root))
            return document;
        ag_json_free(document);
    } else {
        cJSON_Delete(root);
    }
    ag_fail_out_of_memory(err, path);
    return NULL;
}

ag_json_document *ag_json_parse(const char *text, const char *path, const ag_notes *notes, ag_error *err) {
    char *copy = strdup(text);
    if (!copy) {
        ag_fail_out_of_memory(err, path);
        return NULL;
    }
    ag_json_document *document = parse_in_place(copy, path, notes, err);
    free(copy);
    return document;
}

ag_json_document *ag_json_read(const char *path, const ag_notes *notes, ag_error *err) {
    ag_text text;
    if (!ag_text_read(path, &text, err))
        return NULL;
    ag_json_document *document = parse_in_place(text.data, path, notes, err);
    ag_text_free(&text);
    return document;
}

void ag_json_free(ag_json_document *document) {
    if (!document)
        return;
    cJSON_Delete(document->root);
    ag_name_map_free(&document->warnings);
    free(document->path);
    free(document);
}

ag_json ag_json_root(ag_json_document *document) {
    return value_of(document, document->root);
}

const char *ag_json_file(ag_json value) {
    return value.document ? value.document->path : NULL;
}

ag_json ag_json_get(ag_json object, const char *key) {
    if (!object.node)
        return object;
    const cJSON *member =
        cJSON_IsObject(object.node) ? cJSON_GetObjectItemCaseSensitive(object.node, key) : NULL;
    return (ag_json){object.document, member, object.node, key};
}

ag_json ag_json_first(ag_json container) {
    if (!container.node)
        return container;
    return (ag_json){.document = container.document, .node = container.node->child, .parent = container.node};
}

ag_json ag_json_next(ag_json item) {
    return (ag_json){
        .document = item.document, .node = item.node ? item.node->next : NULL, .parent = item.parent};
}

ag_json ag_json_at(ag_json array, size_t index) {
    ag_json item = ag_json_first(array);
    for (; index > 0 && item.node; index--)
        item = ag_json_next(item);
    return item;
}

size_t ag_json_count(ag_json container) {
    return (size_t)cJSON_GetArraySize(container.node);
}

const char *ag_json_key(ag_json member) {
    return member.node ? member.node->string : NULL;
}

static void append_key(char *path, size_t length, const char *key) {
    snprintf(path + length, PATH_SIZE - length, "%s%.80s", length > 0 ? "." : "", key);
}

/* cJSON has no links to parents, so this searches, which only a message ever needs. */
static bool append_path_to(const cJSON *target, const cJSON *node, char *path) {
    const size_t length = strlen(path);
    size_t index = 0;
    for (const cJSON *child = node->child; child && node != target; child = child->next, index++) {
        const bool ends_before = child->next && ag_json_line_of(child->next) < ag_json_line_of(target);
        if (child != target && (ends_before || !child->child))
            continue;
        if (child->string)
            append_key(path, length, child->string);
        else
            snprintf(path + length, PATH_SIZE - length, "[%zu]", index);
        if (append_path_to(target, child, path))
            return true;
        path[length] = '\0';
    }
    return node == target;
}

static void locate(ag_json value, const char *message, ag_error *err) {
    const cJSON *nearest = value.node ? value.node : value.parent;
    char path[PATH_SIZE] = "";
    if (nearest)
        append_path_to(nearest, value.document->root, path);
    if (!value.node && value.missing_key)
        append_key(path, strlen(path), value.missing_key);
    ag_fail_at_line(err, ag_json_file(value), nearest ? ag_json_line_of(nearest) : 0, "%s%s%s", path,
                    *path ? ": " : "", message);
}

bool ag_json_fail(ag_json value, ag_error *err, const char *format, ...) {
    if (!err)
        return false;
    char message[sizeof err->message];
    va_list arguments;
    va_start(arguments, format);
    ag_vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    locate(value, message, err);
    return false;
}

void ag_json_warn(ag_json value, const char *format, ...) {
    ag_json_document *document = value.document;
    if (!document || !document->notes.receive || document->warnings.count > MAX_WARNINGS)
        return;
    char message[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    ag_vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    if (ag_name_map_get(&document->warnings, message) != AG_NOT_FOUND)
        return;
    ag_name_map_put(&document->warnings, message, 0); /* Without memory, the warning merely repeats. */
    ag_error located;
    locate(value, document->warnings.count > MAX_WARNINGS ? "further warnings are not shown" : message,
           &located);
    char line[AG_ERROR_TEXT_SIZE];
    ag_note(&document->notes, "%s", ag_error_format(&located, line, sizeof line));
}

void ag_json_warn_unknown_keys(ag_json object, const char *const *known, size_t count) {
    AG_JSON_FOR_EACH (member, object) {
        const char *key = ag_json_key(member);
        if (!key || ag_name_index(key, known, count) != AG_NOT_FOUND)
            continue;
        const char *nearest = ag_nearest_name(key, known, count);
        if (nearest)
            ag_json_warn(member, "unknown key \"%.80s\" is ignored; did you mean \"%s\"?", key, nearest);
        else
            ag_json_warn(member, "unknown key \"%.80s\" is ignored", key);
    }
}
