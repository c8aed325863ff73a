#include "cli/file_names.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

const char *cli_file_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

bool cli_is_numbered(const char *pattern) {
    return strchr(cli_file_name(pattern), '#') != NULL;
}

cli_path cli_frame_path(const char *pattern, const uint32_t *frame) {
    cli_path path = {""};
    const char *name = cli_file_name(pattern);
    for (size_t used = 0; *pattern && used < sizeof path.text;) {
        const int digits = frame && pattern >= name ? (int)strspn(pattern, "#") : 0;
        char *end = path.text + used;
        const size_t room = sizeof path.text - used;
        used += (size_t)(digits ? snprintf(end, room, "%0*u", digits, *frame)
                                : snprintf(end, room, "%c", *pattern));
        pattern += digits ? digits : 1;
    }
    return path;
}

size_t cli_stem_length(const char *path) {
    const char *name = cli_file_name(path), *dot = strrchr(name, '.');
    return dot && dot > name ? (size_t)(dot - path) : strlen(path);
}

bool cli_has_extension(const char *path, const char *extension) {
    return strcasecmp(path + cli_stem_length(path), extension) == 0;
}

static bool same_node(const char *a, const char *b, mode_t kind) {
    struct stat first, second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino && (first.st_mode & S_IFMT) == kind;
}

static cli_path folder_of(const char *path) {
    cli_path folder;
    snprintf(folder.text, sizeof folder.text, "%.*s.", (int)(cli_file_name(path) - path), path);
    return folder;
}

bool cli_same_file(const char *a, const char *b) {
    struct stat existing;
    if (stat(a, &existing) == 0)
        return same_node(a, b, S_IFREG);
    return strcmp(cli_file_name(a), cli_file_name(b)) == 0 &&
           same_node(folder_of(a).text, folder_of(b).text, S_IFDIR);
}
