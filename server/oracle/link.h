/* One job's way to its oracle. link.c sets it up, and client.c runs exchanges over it. */
#ifndef SERVER_ORACLE_LINK_H
#define SERVER_ORACLE_LINK_H

#include <curl/curl.h>

#include "core/base/random.h"
#include "server/oracle/client.h"

struct api_link {
    const oracle_settings *settings;
    CURLM *multi; /* Holds the kept-alive connections. */
    struct curl_slist *get_headers, *post_headers;
    char *host;
    unsigned port;
    double timeout, deadline;
    unsigned retries;
    rg_random jitter;
};

api_link *oracle_link_open(const void *settings, const api_endpoint *endpoint, rg_error *error);
void oracle_link_close(api_link *link);

/* A transfer of `message` with all that does not depend on the attempt; NULL without memory. */
CURL *oracle_link_transfer(const api_link *link, const api_message *message);

/* Why the policy refused the oracle, as a clause. It does not tell what the host resolved to. */
const char *oracle_link_refusal(const api_link *link);

#endif
