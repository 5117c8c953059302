/* The transport that reaches oracles over HTTP and HTTPS, on libcurl. */
#ifndef SERVER_ORACLE_CLIENT_H
#define SERVER_ORACLE_CLIENT_H

#include "api/transport.h"
#include "server/oracle/policy.h"

typedef struct {
    oracle_policy policy;
    const char *ca_file; /* PEM certificates to trust in place of the system's; or NULL. */
} oracle_settings;

/* `settings` must outlive the transport. The transport itself holds nothing, so it needs no
 * freeing and may cross a fork: each job opens and closes connections of its own. */
api_transport oracle_transport(const oracle_settings *settings);

#endif
