/* What the processes of a cluster say to each other.
 *
 *     follower               leader (rank 0)
 *     HELLO + empty band  ->
 *                         <- ROUND                                 } once for
 *     ASK                 ->                     } until           } each round
 *                         <- CHUNKS + chunks     } none            }
 *     SHARE + band        ->                     } for each band   }
 *                         <- MORE, unless last   } of the film     }
 *                         <- END + error text
 *
 * So no more than one band of each follower is on its way, whatever the transport would buffer. A follower
 * that fails sends FAILURE + error text in place of a band, and no further one. */
#ifndef AG_CLUSTER_MESSAGES_H
#define AG_CLUSTER_MESSAGES_H

#include "cluster/process.h"

typedef enum ag_message_kind {
    AG_MESSAGE_HELLO,
    AG_MESSAGE_ROUND,
    AG_MESSAGE_ASK,
    AG_MESSAGE_CHUNKS,
    AG_MESSAGE_SHARE,
    AG_MESSAGE_FAILURE,
    AG_MESSAGE_END,
    AG_MESSAGE_MORE
} ag_message_kind;

enum { AG_CHUNKS_PER_MESSAGE = 1024 };
#define AG_POLL_SECONDS 0.002

typedef struct ag_message_head {
    uint32_t kind;
    uint32_t count;   /* HELLO: threads. ASK and CHUNKS: chunks. SHARE: the band. END: the ag_outcome. */
    uint32_t cancels; /* ASK: 1 if the follower wants the render to stop. */
} ag_message_head;

typedef struct ag_message {
    ag_message_head head;
    union {
        ag_chunk chunks[AG_CHUNKS_PER_MESSAGE];
        char text[AG_ERROR_TEXT_SIZE]; /* A band starts here too, and may be longer. */
    };
} ag_message;

typedef struct ag_mail {
    ag_message *message; /* Only as long as what was sent. Release it with free(). */
    uint32_t from;
    size_t body_size;
} ag_mail;

void ag_send(const ag_cluster *cluster, uint32_t to, const ag_message *message, size_t body_size);
void ag_send_error(const ag_cluster *cluster, uint32_t to, ag_message_head head, const ag_error *err);

bool ag_receive_now(const ag_cluster *cluster, ag_mail *mail); /* False if none has arrived. */
ag_mail ag_receive(const ag_cluster *cluster);                 /* Waits without keeping a CPU busy. */

#endif
