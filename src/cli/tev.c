/* A packet is its whole length in 32 bits, its type, whether the viewer should switch to the image, and then
 * its fields. Numbers are little-endian, as on every machine that Argali runs on, and strings end with 0. */
#include "cli/tev.h"

#include <errno.h>
#include <netdb.h>
#include <poll.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

enum { CREATE_IMAGE = 4, UPDATE_IMAGE_V3 = 6 };
enum { CHANNELS = 4, MAX_NAME_BYTES = 255, PIXELS_PER_PACKET = 1 << 16 };
enum { POLL_MILLISECONDS = 50, CONNECT_POLLS = 40 };

static const char CHANNEL_NAMES[] = "R\0G\0B\0A";

typedef struct packet_head {
    char bytes[MAX_NAME_BYTES + 128];
    size_t size;
} packet_head;

static void put(packet_head *head, const void *bytes, size_t size) {
    memcpy(head->bytes + head->size, bytes, size);
    head->size += size;
}

static packet_head start_packet(const cli_tev *tev, uint8_t type) {
    packet_head head = {.size = sizeof(uint32_t)};
    put(&head, (const uint8_t[]){type, type == CREATE_IMAGE}, 2);
    put(&head, tev->image_name, strnlen(tev->image_name, MAX_NAME_BYTES));
    put(&head, "", 1);
    return head;
}

static bool fail(cli_tev *tev, int cause) {
    tev->problem = strerror(cause);
    cli_tev_close(tev);
    return false;
}

static bool wait_until_writable(cli_tev *tev, uint32_t most_polls) {
    for (uint32_t polls = 0; polls < most_polls && !tev->is_over(tev->user); polls++)
        if (poll(&(struct pollfd){.fd = tev->socket, .events = POLLOUT}, 1, POLL_MILLISECONDS) > 0)
            return true;
    return fail(tev, ETIMEDOUT);
}

static bool send_all(cli_tev *tev, const void *bytes, size_t size) {
    for (size_t done = 0; done < size;) {
        if (!wait_until_writable(tev, UINT32_MAX))
            return false;
        const ssize_t sent = send(tev->socket, (const char *)bytes + done, size - done, MSG_NOSIGNAL);
        if (sent < 0 && errno != EAGAIN && errno != EINTR)
            return fail(tev, errno);
        done += sent > 0 ? (size_t)sent : 0;
    }
    return true;
}

static bool send_packet(cli_tev *tev, packet_head *head, const float *values, size_t count) {
    const uint32_t length = (uint32_t)(head->size + count * sizeof *values);
    memcpy(head->bytes, &length, sizeof length);
    return send_all(tev, head->bytes, head->size) && send_all(tev, values, count * sizeof *values);
}

static bool open_socket(cli_tev *tev, const struct addrinfo *address) {
    tev->socket = socket(address->ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (tev->socket < 0 ||
        (connect(tev->socket, address->ai_addr, address->ai_addrlen) != 0 && errno != EINPROGRESS))
        return fail(tev, errno);
    if (!wait_until_writable(tev, CONNECT_POLLS))
        return false;
    int cause = 0;
    getsockopt(tev->socket, SOL_SOCKET, SO_ERROR, &cause, &(socklen_t){sizeof cause});
    return cause == 0 || fail(tev, cause);
}

bool cli_tev_connect(cli_tev *tev, const struct addrinfo *addresses) {
    while (addresses && !open_socket(tev, addresses))
        addresses = addresses->ai_next;
    packet_head head = start_packet(tev, CREATE_IMAGE);
    const uint32_t shape[] = {tev->place.frame_width, tev->place.frame_height, CHANNELS};
    put(&head, shape, sizeof shape);
    put(&head, CHANNEL_NAMES, sizeof CHANNEL_NAMES);
    return addresses && send_packet(tev, &head, NULL, 0);
}

bool cli_tev_send(cli_tev *tev, const float *rgba) {
    static const int64_t OFFSETS_AND_STRIDES[] = {0, 1, 2, 3, CHANNELS, CHANNELS, CHANNELS, CHANNELS};
    const uint32_t most_rows = (PIXELS_PER_PACKET + tev->width - 1) / tev->width;
    const size_t row_values = (size_t)tev->width * CHANNELS;
    for (uint32_t y = 0; y < tev->height; y += most_rows) {
        const uint32_t rows = most_rows < tev->height - y ? most_rows : tev->height - y;
        const uint32_t rectangle[] = {tev->place.x, tev->place.y + y, tev->width, rows};
        packet_head head = start_packet(tev, UPDATE_IMAGE_V3);
        put(&head, &(uint32_t){CHANNELS}, sizeof(uint32_t));
        put(&head, CHANNEL_NAMES, sizeof CHANNEL_NAMES);
        put(&head, rectangle, sizeof rectangle);
        put(&head, OFFSETS_AND_STRIDES, sizeof OFFSETS_AND_STRIDES);
        if (!send_packet(tev, &head, rgba + y * row_values, rows * row_values))
            return false;
    }
    return true;
}

void cli_tev_close(cli_tev *tev) {
    if (tev->socket >= 0)
        close(tev->socket);
    tev->socket = -1;
}
