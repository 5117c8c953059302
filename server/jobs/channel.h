/* Messages between a node and one of its worker processes, over a socket pair. Both ends are the
 * same program, so a header travels as it lies in memory. Large parts are written from where they
 * are and read into their final place. The worker's end blocks and the node's does not. */
#ifndef SERVER_JOBS_CHANNEL_H
#define SERVER_JOBS_CHANNEL_H

#include "server/store/record.h"

enum { MESSAGE_PARTS = 4, CHANNEL_BUFFER = 8192 };

typedef enum {
    MESSAGE_NONE,
    /* To the worker. */
    /* Parts: id, task, query, body. `seconds`: its time in the queue. `flag`: whether its oracle
       may be on loopback. */
    MESSAGE_JOB,
    MESSAGE_REPLY, /* To a question. `flag` says whether what it asked for was found. */
    /* From the worker, each with the latest progress. */
    MESSAGE_PROGRESS,
    MESSAGE_TIME_LIMIT, /* `seconds`. */
    MESSAGE_WAITING,    /* `flag`: whether it now waits for its oracle. */
    MESSAGE_OUTCOME,    /* Parts: stats, error, sequel, result. */
    /* Questions, after which the worker waits for a reply. */
    MESSAGE_ASK_SEAT,   /* Before its first request to an oracle. */
    MESSAGE_SAVE_TERMS, /* Part: entries. The reply comes once they are stored. */
    MESSAGE_LOAD_TERMS, /* The reply's part: entries. */
    MESSAGE_LOAD_JOB,   /* Part: an id. The reply's parts: result, sequel. */
} message_kind;

typedef struct {
    message_kind kind;
    bool flag;
    int threads;
    rg_status status;
    double seconds;
    api_limits limits;
    job_progress progress;
    api_bytes parts[MESSAGE_PARTS];
} message;

typedef struct {
    int fd;
    message outgoing, incoming;
    size_t sent, received; /* Bytes of each, the header included. */
    char buffer[CHANNEL_BUFFER];
    size_t buffer_start, buffer_end;
    bool is_unread; /* The other end closed without reading all that was sent. */
} channel;

typedef enum { CHANNEL_DONE, CHANNEL_AGAIN, CHANNEL_CLOSED, CHANNEL_NO_MEMORY } channel_status;

/* The parts are not copied: they must last until this or channel_flush gives CHANNEL_DONE. */
channel_status channel_send(channel *link, const message *m);
channel_status channel_flush(channel *link);
bool channel_is_sending(const channel *link);

/* With CHANNEL_DONE, the caller owns the parts of `m`. */
channel_status channel_receive(channel *link, message *m);
/* Whether bytes have been read that are not yet part of a message. */
bool channel_has_buffered(const channel *link);

void message_clear(message *m);

#endif
