/* A user's program, written against the headers of version 1.0.0. It may use nothing that came later. */
#ifndef CLIENT_H
#define CLIENT_H

#include <argali/argali.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

_Noreturn void fail(const char *file, int line, const char *condition);
#define CHECK(condition) ((condition) ? (void)0 : fail(__FILE__, __LINE__, #condition))
#define CHECK_NEAR(value, expected, tolerance) CHECK(fabs((double)(value) - (expected)) <= (tolerance))

/* A copy that is followed by bytes of all ones. A library that reads past the struct's end finds nonsense
 * there, and one that writes past it fails the run. The copy lasts until the end. */
void *fenced(const void *item, size_t size);
#define FENCED(type, ...) ((type *)fenced(&(type){.size = sizeof(type), __VA_ARGS__}, sizeof(type)))

extern ag_error *err; /* For every call. A failed check prints it. */

const char *frozen(const char *name);         /* The path of a stored file. It lasts until the end. */
void save_text(const char *path, char *text); /* Frees the text. */
ag_scene *load(const char *name, const ag_scene_options *options);
ag_render *rendered(const ag_scene *scene, const ag_render_options *options);
double channel_mean(const ag_film *film, const char *name);
bool same_pixels(const ag_film *a, const ag_film *b);

/* renders.c */
void check_furnace(void);
void check_layers(void);
void check_stats(void);
void check_stopping(void);
void check_cluster(void);
void write_renders(void);
void write_continued_checkpoints(void);

/* tools.c */
void check_names(void);
void check_errors(void);
void check_scene_files(void);
void check_table(void);
void check_comparisons(void);
void write_reports(void);

#endif
