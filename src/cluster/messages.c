#include "cluster/messages.h"

#include "base/clock.h"

#include <string.h>

void ag_send(const ag_cluster *cluster, uint32_t to, const ag_message *message, size_t body_size) {
    cluster->send(cluster->user, to, message, sizeof message->head + body_size);
}

void ag_send_error(const ag_cluster *cluster, uint32_t to, ag_message_head head, const ag_error *err) {
    ag_message message = {.head = head};
    ag_send(cluster, to, &message, strlen(ag_error_format(err, message.text, sizeof message.text)) + 1);
}

bool ag_receive_now(const ag_cluster *cluster, ag_mail *mail) {
    size_t size = 0;
    mail->message = cluster->receive(cluster->user, &mail->from, &size);
    mail->body_size = size - sizeof(ag_message_head);
    return mail->message != NULL;
}

ag_mail ag_receive(const ag_cluster *cluster) {
    ag_mail mail;
    while (!ag_receive_now(cluster, &mail))
        ag_sleep(AG_POLL_SECONDS);
    return mail;
}
