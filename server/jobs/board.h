/* Where requests that wait on a job hear that it has changed, whichever node runs it. */
#ifndef SERVER_JOBS_BOARD_H
#define SERVER_JOBS_BOARD_H

#include "server/base/list.h"
#include "server/store/store.h"

enum { BOARD_BUCKETS = 256 };

typedef struct watcher {
    list_link link;
    char id[NAME_SIZE];
    bool wants_progress;
    /* `ended` is the job as this node has just stored it, or NULL if the store must be asked. The
     * callee may take its bytes, and says so. It may remove its own watcher, but no other. */
    bool (*on_change)(struct watcher *w, job_record *ended);
} watcher;

typedef struct {
    list_link buckets[BOARD_BUCKETS];
} board;

void board_init(board *b);
/* list_remove on its link ends the watch. */
void board_watch(board *b, watcher *w);

void board_post_notice(board *b, const store_notice *notice);
/* Saves one watcher from reading a result back. The notice still follows. */
void board_offer_job(board *b, job_record *ended);

#endif
