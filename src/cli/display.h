/* --display: shows a film in the tev viewer while it renders. A thread of its own does the sending, so a
 * viewer that is absent, slow or lost never holds up the render. All functions accept a NULL display. */
#ifndef AG_CLI_DISPLAY_H
#define AG_CLI_DISPLAY_H

#include "cli/options.h"

typedef struct cli_address {
    char host[256], port[6]; /* Empty if none was given. */
} cli_address;

cli_parser cli_host_and_port; /* cli_address */

typedef struct cli_display cli_display;

/* NULL if there is no address, or after saying why it cannot start. The film must outlive the display. */
cli_display *cli_display_start(const cli_address *address, const char *name, const ag_film *film);
/* Says when the viewer is lost or found. For the thread that draws the progress bar. */
void cli_display_report(cli_display *display);
/* Sends the last picture, if the viewer takes it within two seconds, and releases the display. */
void cli_display_finish(cli_display *display);

#endif
