#include "server/jobs/board.h"

#include <string.h>

void board_init(board *b) {
    for (size_t i = 0; i < BOARD_BUCKETS; i++) {
        list_init(&b->buckets[i]);
    }
}

static list_link *bucket_of(board *b, const char *id) {
    size_t hash = 0;
    for (; *id; id++) {
        hash = 31 * hash + (unsigned char)*id;
    }
    return &b->buckets[hash % BOARD_BUCKETS];
}

void board_watch(board *b, watcher *w) {
    list_append(bucket_of(b, w->id), &w->link);
}

/* `id` is NULL for every job. */
static void tell(list_link *bucket, const char *id, bool is_progress, job_record *ended) {
    FOR_EACH_LINK(link, bucket) {
        watcher *w = CONTAINER_OF(link, watcher, link);
        if ((!id || strcmp(w->id, id) == 0) && (w->wants_progress || !is_progress) &&
            w->on_change(w, ended)) {
            return;
        }
    }
}

void board_post_notice(board *b, const store_notice *notice) {
    if (notice->kind == NOTICE_MISSED) {
        for (size_t i = 0; i < BOARD_BUCKETS; i++) {
            tell(&b->buckets[i], NULL, false, NULL);
        }
    } else if (notice->kind != NOTICE_QUEUED) {
        tell(bucket_of(b, notice->subject), notice->subject, notice->kind == NOTICE_PROGRESS, NULL);
    }
}

void board_offer_job(board *b, job_record *ended) {
    tell(bucket_of(b, ended->id), ended->id, false, ended);
}
