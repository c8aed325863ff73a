/* A client of the tev image viewer's TCP protocol. Every wait ends when `is_over` says so. */
#ifndef AG_CLI_TEV_H
#define AG_CLI_TEV_H

#include <argali/film.h>

typedef struct cli_tev {
    int socket; /* Negative while there is no connection. */
    const char *image_name;
    uint32_t width, height;
    ag_placement place; /* The viewer shows the whole frame. */
    bool (*is_over)(void *user);
    void *user;
    const char *problem; /* Why the latest call failed. */
} cli_tev;

struct addrinfo;

/* Connects to the first address that answers, and creates the image there. */
bool cli_tev_connect(cli_tev *tev, const struct addrinfo *addresses);
/* Sends width x height x RGBA, top row first. A failure closes the connection. */
bool cli_tev_send(cli_tev *tev, const float *rgba);
void cli_tev_close(cli_tev *tev);

#endif
