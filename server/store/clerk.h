/* The clerk runs errands in the store on a thread of its own, so the event loop never waits for a
 * disk or a database. All the errands that are waiting go in one transaction: the busier the
 * service, the more of them share the cost of a commit. They run and end in the order given. */
#ifndef SERVER_STORE_CLERK_H
#define SERVER_STORE_CLERK_H

#include "server/base/list.h"
#include "server/base/log.h"
#include "server/base/loop.h"
#include "server/base/metrics.h"
#include "server/store/store.h"

typedef struct clerk clerk;

typedef struct {
    /* On the clerk's thread. If its group fails it runs again alone, so it must start afresh. */
    void (*run)(store *s, void *user);
    /* On the loop's thread, after the commit. */
    void (*on_done)(void *user, store_status status);
    void *user;
    list_link link;
    store_status status;
} errand;

typedef struct {
    loop *events;
    logger *log;
    metrics *counts;
    /* On the loop's thread, after the errands that caused it are done. */
    void (*on_notice)(void *user, const store_notice *notice);
    void *user;
} clerk_settings;

/* Takes the store over. NULL if no thread can be started. */
clerk *clerk_start(store *s, const clerk_settings *settings);
/* Finishes every errand, those that on_done adds too, and closes the store. */
void clerk_stop(clerk *c);

/* Until on_done, `task` and whatever its `run` reads or writes belong to the clerk. */
void clerk_send(clerk *c, errand *task, void (*run)(store *s, void *user),
                void (*on_done)(void *user, store_status status), void *user);
/* Hands over the errands sent since the last call. Call it once in each turn of the loop. */
void clerk_flush(clerk *c);

#endif
