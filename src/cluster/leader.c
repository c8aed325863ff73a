#include "cluster/leader.h"

#include "cluster/messages.h"
#include "film/band.h"
#include "film/checkpoint/match.h"
#include "film/checkpoint/packing.h"
#include "film/estimator.h"

#include <stdlib.h>

static bool add_share(const ag_process *process, uint32_t index, const ag_packed_film *share, ag_error *err) {
    ag_film *film = process->film;
    while (!ag_worker_pool_wait(process->pool, 1.0)) /* They are on their last chunks. */
        continue;
    for (ag_plane_kind kind = 0; kind < AG_PLANE_COUNT; kind++)
        ag_film_coarsen(film, kind, share->outline->planes[kind].exponent);
    ag_band band;
    ag_film_band(film, index, &band);
    for (uint32_t tile = 0; tile < band.film.tiling.count; tile++)
        band.span.counts[tile] += share->outline->spans[0].counts[tile];
    ag_counters_add(&film->counters, &share->outline->counters);
    return ag_packed_film_add_sums(share, &band.film, err);
}

static bool read_band(const ag_process *process, const ag_mail *mail, ag_error *err) {
    const ag_message_head *head = &mail->message->head;
    char sender[32];
    snprintf(sender, sizeof sender, "rank %u", mail->from);
    if (head->kind == AG_MESSAGE_FAILURE)
        return ag_fail(err, sender, "%s", mail->message->text);
    const bool is_share = head->kind == AG_MESSAGE_SHARE;
    ag_band ours;
    ag_film_band(process->film, is_share ? head->count : 0, &ours);
    ag_packed_film packed;
    const bool read = ag_packed_film_open(mail->message->text, mail->body_size, sender, &packed, err) &&
                      ag_films_match(&ours.film, "rank 0", packed.outline, sender, err) &&
                      ag_film_check_revision(&ours.film, "rank 0", packed.outline, sender, err) &&
                      (!is_share || add_share(process, head->count, &packed, err));
    ag_packed_film_close(&packed);
    return read;
}

static void take_band(ag_leader *leader, const ag_mail *mail) {
    const ag_message_head *head = &mail->message->head;
    if (head->kind == AG_MESSAGE_SHARE && head->count + 1 < ag_film_band_count(leader->process->film))
        ag_send(leader->process->cluster, mail->from, &(ag_message){.head.kind = AG_MESSAGE_MORE}, 0);
    else
        leader->awaited--;
    if (!leader->failed)
        leader->failed = !read_band(leader->process, mail, &leader->error);
}

void ag_leader_greet(ag_leader *leader) {
    const ag_process *process = leader->process;
    leader->all_threads = process->threads;
    for (leader->awaited = process->cluster->count - 1; leader->awaited > 0;) {
        const ag_mail mail = ag_receive(process->cluster);
        leader->all_threads += mail.message->head.count;
        take_band(leader, &mail);
        free(mail.message);
    }
}

void ag_leader_start_round(ag_leader *leader) {
    const ag_cluster *cluster = leader->process->cluster;
    for (uint32_t rank = 1; rank < cluster->count; rank++)
        ag_send(cluster, rank, &(ag_message){.head.kind = AG_MESSAGE_ROUND}, 0);
    leader->awaited = cluster->count - 1;
}

static void hand_out(ag_leader *leader, const ag_mail *mail) {
    const ag_message_head *ask = &mail->message->head;
    ag_message reply = {.head.kind = AG_MESSAGE_CHUNKS};
    leader->cancelled |= ask->cancels != 0;
    /* Portions shrink at the end of a round, so that all ranks finish together. */
    const uint64_t left = ag_schedule_remaining(leader->process->schedule) / AG_MAX_JOB_ITEMS;
    const uint64_t portion = left / (UINT64_C(2) * leader->process->cluster->count) + 1;
    while (reply.head.count < ask->count && reply.head.count < portion &&
           ag_schedule_take(leader->process->schedule, &reply.chunks[reply.head.count]))
        reply.head.count++;
    ag_send(leader->process->cluster, mail->from, &reply, reply.head.count * sizeof *reply.chunks);
}

void ag_leader_serve(ag_leader *leader) {
    const ag_cluster *cluster = leader->process->cluster;
    ag_mail mail;
    /* A stream of requests must not keep the caller from its own duties. */
    for (uint32_t i = 0; i < cluster->count && leader->awaited > 0 && ag_receive_now(cluster, &mail); i++) {
        if (mail.message->head.kind == AG_MESSAGE_ASK) {
            hand_out(leader, &mail);
        } else {
            ag_schedule_close(leader->process->schedule); /* It is still open only if the follower failed. */
            take_band(leader, &mail);
        }
        free(mail.message);
    }
}

void ag_leader_dismiss(const ag_leader *leader, ag_outcome outcome) {
    const ag_cluster *cluster = leader->process->cluster;
    for (uint32_t rank = 1; rank < cluster->count; rank++)
        ag_send_error(cluster, rank, (ag_message_head){.kind = AG_MESSAGE_END, .count = outcome},
                      &leader->error);
}
