/* A reporter for each kind of file. Each adds its facts, starting with "format", to the open group. */
#ifndef AG_ANALYSIS_INSPECT_INSPECT_H
#define AG_ANALYSIS_INSPECT_INSPECT_H

#include "analysis/report.h"

#include <argali/inspect.h>

bool ag_inspect_scene(const char *path, const ag_scene_options *options, const ag_notes *notes,
                      ag_report *out, ag_error *err);
bool ag_inspect_table(const char *path, const ag_notes *notes, ag_report *out, ag_error *err);

#endif
