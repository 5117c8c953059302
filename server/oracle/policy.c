/* An IPv4 address is held in its IPv4-mapped form, ::ffff:a.b.c.d, so that one comparison serves
 * both families and the mapped spelling of an address cannot pass for a different one. */
#include "server/oracle/policy.h"

#include <arpa/inet.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "core/base/error.h"

enum { MAX_HOST_LENGTH = 253, MAX_PORT = 65535, ADDRESS_BITS = 128, MAPPED_PREFIX_BITS = 96 };

typedef struct {
    struct in6_addr base;
    unsigned bits;
} address_block;

struct oracle_rule {
    char name[MAX_HOST_LENGTH + 1]; /* Empty for a rule about addresses. */
    address_block block;
    unsigned port; /* 0 for any. */
};

/* IANA's special-purpose blocks, multicast, and Azure's host address, which looks public. */
static const char *const RESERVED[] = {
    "0.0.0.0/8",      "10.0.0.0/8",    "100.64.0.0/10", "127.0.0.0/8",     "168.63.129.16/32",
    "169.254.0.0/16", "172.16.0.0/12", "192.0.0.0/24",  "192.0.2.0/24",    "192.88.99.0/24",
    "192.168.0.0/16", "198.18.0.0/15", "224.0.0.0/3",   "198.51.100.0/24", "203.0.113.0/24",
    "2001::/23",      "2001:db8::/32", "3fff::/20",
};

static struct in6_addr map_ipv4(const void *bytes) {
    struct in6_addr address = {.s6_addr = {[10] = 0xff, [11] = 0xff}};
    memcpy(&address.s6_addr[12], bytes, 4);
    return address;
}

static bool read_decimal(unsigned *value, const char *text, unsigned max) {
    size_t length = strspn(text, "0123456789");
    if (length == 0 || length > 5 || text[length] != '\0') {
        return false;
    }
    *value = (unsigned)strtoul(text, NULL, 10);
    return *value <= max;
}

/* ADDRESS or ADDRESS/BITS. */
static bool read_block(address_block *block, const char *text) {
    char address[INET6_ADDRSTRLEN] = "";
    size_t length = strcspn(text, "/");
    if (length >= sizeof address) {
        return false;
    }
    memcpy(address, text, length);
    struct in_addr ipv4;
    unsigned implied_bits = 0;
    if (inet_pton(AF_INET, address, &ipv4) == 1) {
        block->base = map_ipv4(&ipv4);
        implied_bits = MAPPED_PREFIX_BITS;
    } else if (inet_pton(AF_INET6, address, &block->base) != 1) {
        return false;
    }
    unsigned bits = ADDRESS_BITS - implied_bits;
    if (text[length] == '/' && !read_decimal(&bits, text + length + 1, bits)) {
        return false;
    }
    block->bits = implied_bits + bits;
    return true;
}

static bool block_holds(const address_block *block, const struct in6_addr *address) {
    /* ::/0 lists all of IPv6 and none of IPv4. */
    if (IN6_IS_ADDR_V4MAPPED(address) && block->bits < MAPPED_PREFIX_BITS) {
        return false;
    }
    for (unsigned bit = 0; bit < block->bits; bit++) {
        if ((block->base.s6_addr[bit / 8] ^ address->s6_addr[bit / 8]) & (0x80 >> bit % 8)) {
            return false;
        }
    }
    return true;
}

static bool lies_in(const struct in6_addr *address, const char *text) {
    address_block block;
    return read_block(&block, text) && block_holds(&block, address);
}

/* NAT64 and 6to4 addresses lead to the IPv4 address that they embed. */
static struct in6_addr final_destination(const struct in6_addr *address) {
    if (lies_in(address, "64:ff9b::/96")) {
        return map_ipv4(&address->s6_addr[12]);
    }
    if (lies_in(address, "2002::/16")) {
        return map_ipv4(&address->s6_addr[2]);
    }
    return *address;
}

static bool is_public(const struct in6_addr *address) {
    struct in6_addr destination = final_destination(address);
    for (size_t i = 0; i < sizeof RESERVED / sizeof *RESERVED; i++) {
        if (lies_in(&destination, RESERVED[i])) {
            return false;
        }
    }
    return lies_in(&destination, "0.0.0.0/0") || lies_in(&destination, "2000::/3");
}

static bool is_loopback(const struct in6_addr *address) {
    return lies_in(address, "127.0.0.0/8") || lies_in(address, "::1");
}

static size_t length_without_root(const char *name) {
    size_t length = strlen(name);
    return length > 0 && name[length - 1] == '.' ? length - 1 : length;
}

/* A last label of digits alone is a mistyped address, not a name. */
static bool read_name(oracle_rule *rule, const char *host) {
    size_t length = length_without_root(host);
    const char *allowed = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_.";
    if (length == 0 || length > MAX_HOST_LENGTH || host[strspn(host, allowed)] != '\0' ||
        host[0] == '.' || strstr(host, "..")) {
        return false;
    }
    memcpy(rule->name, host, length);
    const char *dot = strrchr(rule->name, '.');
    const char *label = dot ? dot + 1 : rule->name;
    return label[strspn(label, "0123456789")] != '\0';
}

static bool read_rule(oracle_rule *rule, const char *entry) {
    if (read_block(&rule->block, entry)) {
        return true;
    }
    bool is_bracketed = entry[0] == '[';
    const char *start = entry + is_bracketed;
    size_t length = strcspn(start, is_bracketed ? "]" : ":");
    char host[MAX_HOST_LENGTH + 2] = "";
    if (length >= sizeof host || (is_bracketed && start[length] != ']')) {
        return false;
    }
    memcpy(host, start, length);
    const char *rest = start + length + is_bracketed;
    if (*rest != '\0' &&
        (*rest != ':' || !read_decimal(&rule->port, rest + 1, MAX_PORT) || rule->port == 0)) {
        return false;
    }
    return read_block(&rule->block, host) || (!is_bracketed && read_name(rule, host));
}

bool oracle_policy_add(oracle_policy *policy, const char *entry, rg_error *error) {
    oracle_rule rule = {0};
    if (!read_rule(&rule, entry)) {
        rg_error_set(error, RG_INVALID_REQUEST, NULL,
                     "\"%.300s\" is not HOST, HOST:PORT, [IPV6]:PORT or a CIDR block such as "
                     "10.0.0.0/8.",
                     entry);
        return false;
    }
    oracle_rule *rules = realloc(policy->rules, (policy->rule_count + 1) * sizeof *rules);
    if (!rules) {
        rg_error_set(error, RG_MEMORY_LIMIT, NULL, "There is no memory for the list of oracles.");
        return false;
    }
    rules[policy->rule_count++] = rule;
    policy->rules = rules;
    return true;
}

void oracle_policy_clear(oracle_policy *policy) {
    free(policy->rules);
    *policy = (oracle_policy){0};
}

/* With `address` NULL, a rule about addresses gets the benefit of the doubt. */
static bool is_listed(const oracle_policy *policy, const char *host, const struct in6_addr *address,
                      unsigned port) {
    size_t length = length_without_root(host);
    for (size_t i = 0; i < policy->rule_count; i++) {
        const oracle_rule *rule = &policy->rules[i];
        bool matches = rule->name[0]
                           ? strlen(rule->name) == length && !strncasecmp(rule->name, host, length)
                           : !address || block_holds(&rule->block, address);
        if (matches && (rule->port == 0 || rule->port == port)) {
            return true;
        }
    }
    return false;
}

bool oracle_policy_may_resolve(const oracle_policy *policy, const char *host, unsigned port) {
    return policy->rule_count == 0 || is_listed(policy, host, NULL, port);
}

bool oracle_policy_allows(const oracle_policy *policy, const char *host,
                          const struct sockaddr *address) {
    struct sockaddr_in6 target;
    if (address->sa_family == AF_INET) {
        const struct sockaddr_in *ipv4 = (const struct sockaddr_in *)address;
        target.sin6_addr = map_ipv4(&ipv4->sin_addr);
        target.sin6_port = ipv4->sin_port;
    } else if (address->sa_family == AF_INET6) {
        memcpy(&target, address, sizeof target);
    } else {
        return false;
    }
    if (policy->rule_count > 0) {
        return is_listed(policy, host, &target.sin6_addr, ntohs(target.sin6_port));
    }
    return policy->allows_all || is_public(&target.sin6_addr) ||
           (policy->allows_loopback && is_loopback(&target.sin6_addr));
}
