/* A reporter for each kind of file. Each adds its facts, starting with "format", to the open group. */
#ifndef AG_ANALYSIS_INSPECT_INSPECT_H
#define AG_ANALYSIS_INSPECT_INSPECT_H

#include "analysis/report.h"

#include <argali/inspect.h>

/* Frees the scene, which is just opened, or is NULL after a failure to open it. */
bool ag_inspect_scene(ag_scene *scene, const ag_scene_options *options, ag_report *out, ag_error *err);
bool ag_inspect_table(const char *path, const ag_notes *notes, ag_report *out, ag_error *err);

#endif
