/* Saying what a file holds: a scene, a table, light paths, a checkpoint or an image. */
#ifndef ARGALI_INSPECT_H
#define ARGALI_INSPECT_H

#include <argali/scene.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum ag_report_style { AG_REPORT_TEXT, AG_REPORT_JSON } ag_report_style;

/* Returns lines of UTF-8; release them with free(). `options` selects a scene's frame and may be NULL. */
AG_API char *ag_inspect(const char *path, const ag_scene_options *options, ag_report_style style,
                        const ag_notes *notes, ag_error *err);

#ifdef __cplusplus
}
#endif

#endif
