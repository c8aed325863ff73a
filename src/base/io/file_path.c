/* Parts of paths, and finding a file whose path was written on another system. */
#include "base/io/file.h"

#include "base/text.h"

#include <dirent.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

const char *ag_path_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

const char *ag_path_extension(const char *path) {
    const char *dot = strrchr(ag_path_name(path), '.');
    return dot ? dot : path + strlen(path);
}

bool ag_path_has_extension(const char *path, const char *extension) {
    return ag_equal_ignoring_case(ag_path_extension(path), extension);
}

static bool exists(const char *path) {
    return access(path, F_OK) == 0;
}

static char *join(const char *folder, size_t folder_length, const char *name) {
    const char *slash = folder_length > 0 && folder[folder_length - 1] != '/' ? "/" : "";
    char *path;
    return asprintf(&path, "%.*s%s%s", (int)folder_length, folder, slash, name) < 0 ? NULL : path;
}

/* The path of `name` in `folder`, or of the only entry that equals it but for case. Otherwise NULL. */
static char *find_entry(const char *folder, const char *name) {
    char *found = join(folder, strlen(folder), name);
    if (!found || exists(found))
        return found;
    free(found);
    DIR *entries = opendir(*folder ? folder : ".");
    if (!entries)
        return NULL;
    found = NULL;
    size_t matches = 0;
    for (const struct dirent *entry; (entry = readdir(entries));) {
        if (ag_equal_ignoring_case(entry->d_name, name)) {
            free(found);
            found = ++matches == 1 ? join(folder, strlen(folder), entry->d_name) : NULL;
        }
    }
    closedir(entries);
    return found;
}

/* Follows `relative`, which it cuts up, one name at a time. NULL if a name is not found. */
static char *find_ignoring_case(const char *folder, size_t folder_length, char *relative) {
    char *path = relative[0] == '/' ? strdup("/") : strndup(folder, folder_length);
    char *rest = NULL;
    for (const char *name = strtok_r(relative, "/", &rest); name && path; name = strtok_r(NULL, "/", &rest)) {
        char *deeper = find_entry(path, name);
        free(path);
        path = deeper;
    }
    return path;
}

/* In JSON, the undoubled backslash of "maps\tile.png" has become a tab. NULL when memory runs out. */
static char *with_forward_slashes(const char *reference) {
    static const char ESCAPED[] = "\b\f\n\r\t", LETTERS[] = "bfnrt";
    char *path = malloc(2 * strlen(reference) + 1), *out = path;
    if (!path)
        return NULL;
    for (; *reference; reference++) {
        const char *escaped = strchr(ESCAPED, *reference);
        *out++ = escaped || *reference == '\\' ? '/' : *reference;
        if (escaped)
            *out++ = LETTERS[escaped - ESCAPED];
    }
    *out = '\0';
    return path;
}

char *ag_path_resolve(const char *referrer, const char *reference) {
    const size_t folder_length = (size_t)(ag_path_name(referrer) - referrer);
    char *as_spelt = join(referrer, reference[0] == '/' ? 0 : folder_length, reference);
    if (!as_spelt || exists(as_spelt))
        return as_spelt;
    char *with_slashes = with_forward_slashes(reference);
    if (!with_slashes)
        return as_spelt;
    char *found = find_ignoring_case(referrer, folder_length, with_slashes);
    free(with_slashes);
    if (!found)
        return as_spelt;
    free(as_spelt);
    return found;
}
