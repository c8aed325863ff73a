/* The progress bar, which shows only when standard error is a terminal. */
#ifndef AG_CLI_PROGRESS_H
#define AG_CLI_PROGRESS_H

#include <argali/render.h>

void cli_progress_draw(const char *label, const ag_progress *progress);
void cli_progress_erase(void); /* Does nothing if no bar is shown. */

typedef struct cli_duration {
    char text[32];
} cli_duration;

cli_duration cli_format_duration(double seconds); /* "0.42 s", "3 min 05 s", "2 h 10 min" */

#endif
