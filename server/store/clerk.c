#include "server/store/clerk.h"

#include <poll.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "core/base/context.h"

enum { TIDY_MILLISECONDS = 250 };
#define COMPLAINT_SECONDS 10.0

/* What the clerk has for the loop. */
typedef struct {
    list_link errands;
    text notices; /* store_notice after store_notice. */
    char fault[STORE_MESSAGE_SIZE];
} tray;

struct clerk {
    store *store;
    clerk_settings settings;
    pthread_t thread;
    int bell; /* An eventfd that wakes the clerk. */

    /* The loop's own. */
    loop_watch done; /* An eventfd that wakes the loop. */
    list_link unsent;
    size_t unfinished;
    double next_complaint_at;

    pthread_mutex_t lock; /* Guards the rest. */
    list_link waiting;
    tray finished;
    bool is_asleep, should_stop;
};

static store_status run_together(store *s, list_link *first, const list_link *end) {
    store_begin(s);
    for (list_link *link = first; link != end; link = link->next) {
        errand *task = CONTAINER_OF(link, errand, link);
        task->run(s, task->user);
    }
    return store_commit(s);
}

/* Returns whether all went well. One errand that cannot be done must not fail the others. */
static bool run_group(store *s, list_link *group) {
    bool is_committed = run_together(s, group->next, group) == STORE_OK, is_good = true;
    FOR_EACH_LINK(link, group) {
        errand *task = CONTAINER_OF(link, errand, link);
        task->status = is_committed ? STORE_OK : run_together(s, link, link->next);
        is_good &= task->status == STORE_OK;
    }
    return is_good;
}

static void hand_back(clerk *c, list_link *group, bool has_fault) {
    const store_notice *notices;
    size_t count = store_take_notices(c->store, &notices);
    if (count == 0 && list_is_empty(group)) {
        return;
    }
    pthread_mutex_lock(&c->lock);
    list_move_all(&c->finished.errands, group);
    if (count > 0) {
        text_add_bytes(&c->finished.notices, (const char *)notices, count * sizeof *notices);
    }
    if (has_fault) {
        copy_string(c->finished.fault, sizeof c->finished.fault, store_message(c->store));
    }
    pthread_mutex_unlock(&c->lock);
    eventfd_write(c->done.fd, 1);
}

static void doze(clerk *c) {
    struct pollfd inputs[] = {{c->bell, POLLIN, 0}, {store_notice_fd(c->store), POLLIN, 0}};
    eventfd_t rings;
    if (poll(inputs, 2, TIDY_MILLISECONDS) > 0 && inputs[0].revents) {
        eventfd_read(c->bell, &rings);
    }
}

static void *work(void *argument) {
    clerk *c = argument;
    for (bool should_stop = false; !should_stop;) {
        list_link group;
        list_init(&group);
        pthread_mutex_lock(&c->lock);
        list_move_all(&group, &c->waiting);
        bool is_idle = c->is_asleep = list_is_empty(&group);
        should_stop = c->should_stop;
        pthread_mutex_unlock(&c->lock);
        if (is_idle && !should_stop) {
            doze(c);
        }
        hand_back(c, &group, !is_idle && !run_group(c->store, &group));
        store_tidy(c->store);
    }
    return NULL;
}

static void complain(clerk *c, const char *fault) {
    if (fault[0] && rg_now() >= c->next_complaint_at) {
        log_message(c->settings.log, LOG_ERROR, "store", fault);
        c->next_complaint_at = rg_now() + COMPLAINT_SECONDS;
    }
}

static void collect(void *user) {
    clerk *c = user;
    eventfd_t rings;
    eventfd_read(c->done.fd, &rings);
    list_link errands;
    list_init(&errands);
    pthread_mutex_lock(&c->lock);
    list_move_all(&errands, &c->finished.errands);
    api_bytes notices = text_take(&c->finished.notices);
    complain(c, c->finished.fault);
    c->finished.fault[0] = '\0';
    pthread_mutex_unlock(&c->lock);

    FOR_EACH_LINK(link, &errands) {
        errand *task = CONTAINER_OF(link, errand, link);
        list_remove(link);
        c->unfinished--;
        c->settings.counts->store_faults += task->status != STORE_OK;
        task->on_done(task->user, task->status);
    }
    for (size_t i = 0; i < notices.length / sizeof(store_notice); i++) {
        c->settings.on_notice(c->settings.user, (const store_notice *)notices.data + i);
    }
    bytes_clear(&notices);
}

static void release(clerk *c) {
    store_close(c->store);
    loop_forget(c->settings.events, &c->done);
    close(c->done.fd);
    close(c->bell);
    text_clear(&c->finished.notices);
    pthread_mutex_destroy(&c->lock);
    free(c);
}

clerk *clerk_start(store *s, const clerk_settings *settings) {
    clerk *c = must_allocate(sizeof *c);
    c->store = s;
    c->settings = *settings;
    c->bell = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    c->done = (loop_watch){.fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK), collect, c};
    list_init(&c->unsent);
    list_init(&c->waiting);
    list_init(&c->finished.errands);
    pthread_mutex_init(&c->lock, NULL);
    if (c->bell < 0 || !loop_add(settings->events, &c->done) ||
        pthread_create(&c->thread, NULL, work, c) != 0) {
        release(c);
        return NULL;
    }
    return c;
}

void clerk_stop(clerk *c) {
    while (c->unfinished > 0) {
        clerk_flush(c);
        poll(&(struct pollfd){c->done.fd, POLLIN, 0}, 1, -1);
        collect(c);
    }
    pthread_mutex_lock(&c->lock);
    c->should_stop = true;
    pthread_mutex_unlock(&c->lock);
    eventfd_write(c->bell, 1);
    pthread_join(c->thread, NULL);
    release(c);
}

void clerk_send(clerk *c, errand *task, void (*run)(store *s, void *user),
                void (*on_done)(void *user, store_status status), void *user) {
    *task = (errand){.run = run, .on_done = on_done, .user = user};
    list_append(&c->unsent, &task->link);
    c->unfinished++;
}

void clerk_flush(clerk *c) {
    if (list_is_empty(&c->unsent)) {
        return;
    }
    pthread_mutex_lock(&c->lock);
    list_move_all(&c->waiting, &c->unsent);
    bool was_asleep = c->is_asleep;
    c->is_asleep = false;
    pthread_mutex_unlock(&c->lock);
    if (was_asleep) {
        eventfd_write(c->bell, 1);
    }
}
