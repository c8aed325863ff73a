#include "cli/progress.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum { WIDEST_BAR = 30, NARROWEST_BAR = 8, DEFAULT_COLUMNS = 80 };

static int shown_width;

cli_duration cli_format_duration(double seconds) {
    cli_duration out;
    const double whole = round(seconds);
    if (whole < 60.0)
        snprintf(out.text, sizeof out.text, "%.*f s", seconds < 10.0 ? 2 : 1, seconds);
    else if (whole < 3600.0)
        snprintf(out.text, sizeof out.text, "%.0f min %02.0f s", floor(whole / 60.0), fmod(whole, 60.0));
    else
        snprintf(out.text, sizeof out.text, "%.0f h %02.0f min", floor(whole / 3600.0),
                 floor(fmod(whole, 3600.0) / 60.0));
    return out;
}

static int terminal_columns(void) {
    struct winsize size;
    return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : DEFAULT_COLUMNS;
}

static void describe(const ag_progress *progress, char *text, size_t size) {
    char error[32] = "", left[48] = "";
    if (progress->error >= 0.0)
        snprintf(error, sizeof error, ", error %.3g", progress->error);
    if (progress->seconds_left >= 59.0)
        snprintf(left, sizeof left, ", %s left", cli_format_duration(progress->seconds_left + 0.5).text);
    else if (progress->seconds_left >= 0.0)
        snprintf(left, sizeof left, ", %.0f s left", ceil(progress->seconds_left));
    snprintf(text, size, "%3.0f%%  %.0f spp%s%s", floor(100.0 * progress->fraction),
             floor(progress->samples_per_pixel), error, left);
}

void cli_progress_draw(const char *label, const ag_progress *progress) {
    if (!isatty(STDERR_FILENO))
        return;
    enum { FIGURES_WIDTH = 52 }; /* Fixed, so that the bar keeps its length. */
    char figures[128], bar[WIDEST_BAR + 1] = "", line[256];
    describe(progress, figures, sizeof figures);
    const int room = terminal_columns() - 1;
    const int length = (int)fmax(NARROWEST_BAR, fmin(WIDEST_BAR, room - FIGURES_WIDTH - (int)strlen(label)));
    for (int i = 0; i < length; i++)
        bar[i] = i + 1 <= progress->fraction * length ? '#' : '-';
    const int width = (int)fmin(room, snprintf(line, sizeof line, "%s[%s] %s", label, bar, figures));
    fprintf(stderr, "\r%-*.*s", shown_width < room ? shown_width : room, width, line);
    shown_width = width;
}

void cli_progress_erase(void) {
    if (shown_width > 0)
        fprintf(stderr, "\r%*s\r", shown_width, "");
    shown_width = 0;
}
