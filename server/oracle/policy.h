/* Which oracles may be queried. These functions only compute: they resolve and connect nothing. */
#ifndef SERVER_ORACLE_POLICY_H
#define SERVER_ORACLE_POLICY_H

#include <sys/socket.h>

#include "core/relguess.h"

typedef struct oracle_rule oracle_rule;

/* All zero, it allows public addresses. Once it has rules, it allows only what they list. */
typedef struct {
    oracle_rule *rules;
    size_t rule_count;
    bool allows_loopback; /* Without rules. For a service that listens only on loopback. */
    bool allows_all;      /* Without rules. For the command line, whose user has the network. */
} oracle_policy;

/* Adds an --oracle-allow entry: HOST, HOST:PORT, [IPV6]:PORT or a CIDR block. */
bool oracle_policy_add(oracle_policy *policy, const char *entry, rg_error *error);
void oracle_policy_clear(oracle_policy *policy);

/* False if no address that `host` might resolve to could be allowed. */
bool oracle_policy_may_resolve(const oracle_policy *policy, const char *host, unsigned port);
/* Whether to connect to `address`, which holds the port, and which `host` resolved to. */
bool oracle_policy_allows(const oracle_policy *policy, const char *host,
                          const struct sockaddr *address);

#endif
