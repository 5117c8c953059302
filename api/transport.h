/* How requests reach an oracle. The api layer writes the requests and reads the answers; the
 * transport owns the sockets, the address policy and the retries. Nothing here unwinds: failures
 * come back in an rg_error, whose message never quotes a header, a URL or an answer. */
#ifndef API_TRANSPORT_H
#define API_TRANSPORT_H

#include "core/relguess.h"

typedef struct {
    const char *name, *value;
} api_header;

/* One job's oracle. The transport copies what it keeps. */
typedef struct {
    const char *url; /* Every request of the job goes to this scheme, host and port. */
    const api_header *headers;
    size_t header_count;
    double timeout;   /* Seconds for one request; 0 leaves only the deadline. */
    double deadline;  /* The end of the job's time, on the clock of rg_now. */
    unsigned retries; /* Of one request, apart from the waits that Retry-After asks for. */
} api_endpoint;

typedef struct {
    const char *url;
    const char *body; /* JSON to POST, or NULL for a GET. */
    size_t max_answer_bytes;
} api_message;

/* Requests that do not depend on each other. */
typedef struct {
    const api_message *messages;
    size_t count;
    size_t parallel; /* How many may be under way at once. */
    /* Takes each 2xx answer as it comes, with a NUL after it. False ends the exchange. */
    bool (*on_answer)(void *user, size_t position, const char *body, size_t length);
    void *user;
} api_exchange;

typedef struct {
    uint64_t requests; /* Sent, retries included. */
    /* Unless its status is RG_OK, messages[position] failed for good. The message is a clause
     * about the oracle, such as "it answered HTTP 404". */
    rg_error error;
    size_t position;
} api_exchange_report;

typedef struct api_link api_link;

typedef struct api_transport {
    /* Checks the URL and the headers, and connects to nothing yet. NULL on failure. */
    api_link *(*open)(const void *settings, const api_endpoint *endpoint, rg_error *error);
    /* Connections stay open from one exchange to the next. */
    void (*exchange)(api_link *link, api_exchange_report *report, const api_exchange *exchange);
    void (*close)(api_link *link);
    const void *settings;
} api_transport;

#endif
