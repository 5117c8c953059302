#include "server/config.h"

#include <errno.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include "server/base/file.h"
#include "server/oracle/policy.h"

#define AT(field) offsetof(config, field)
enum { DAY = 86400, GROUP_COUNT = 4, OTHER_DESCRIPTORS = 128 };

static const flag serve_flags[] = {
    {"listen", FLAG_TEXT, AT(listen), "HOST:PORT", "Where to listen. Port 0 takes a free one.", 0,
     0},
    {"token-file", FLAG_TEXT, AT(token_file), "FILE",
     "Bearer tokens, one a line. SIGHUP reads it again.", 0, 0},
    {"allow-anonymous", FLAG_SWITCH, AT(allows_anonymous), NULL,
     "Listen beyond loopback without tokens. Whoever can connect can then run jobs, and read and "
     "delete everyone's.",
     0, 0},
    {"allow-host", FLAG_LIST, AT(http.allowed_hosts), "NAME",
     "Without tokens, a further name that Host may carry, or *. May be repeated.", 0, 0},
    {"cors-origin", FLAG_LIST, AT(http.cors_origins), "ORIGIN",
     "A site whose pages may call the service, such as https://example.org, or *. May be repeated.",
     0, 0},
    {"tls-cert", FLAG_TEXT, AT(http.tls_certificate), "FILE", "Serve HTTPS with this PEM chain.", 0,
     0},
    {"tls-key", FLAG_TEXT, AT(http.tls_key), "FILE", "The certificate's PEM key.", 0, 0},
    {"max-queued", FLAG_COUNT, AT(jobs.max_queued), "N", "Most jobs in the queue.", 1, 1e9},
    {"max-wait", FLAG_SECONDS, AT(http.max_wait_seconds), "TIME",
     "Longest that a request waits for its job.", 0, DAY},
    {"max-connections", FLAG_COUNT, AT(http.max_connections), "N", "Most open connections.", 2,
     1e6},
    {"max-buffered", FLAG_BYTES, AT(http.max_buffered_bytes), "SIZE",
     "Most memory for the large requests and results in flight, together.", 1 << 20, 0x1p50},
    {"client-timeout", FLAG_SECONDS, AT(http.client_seconds), "TIME",
     "Longest that a client may idle, or take over its headers.", 0.1, DAY},
    {"min-rate", FLAG_BYTES, AT(http.min_bytes_per_second), "SIZE",
     "Bytes a second that a client must keep up over a body.", 1, 0x1p40},
    {0},
};

static const flag worker_flags[] = {
    {"listen", FLAG_TEXT, AT(listen), "HOST:PORT",
     "Serve /healthz, /readyz and /metrics there, with no token.", 0, 0},
    {0},
};

static const flag store_flags[] = {
    {"store", FLAG_TEXT, AT(store.location), "PATH|URL",
     "A SQLite file, or a postgres:// URL for a cluster. Default: relguess/jobs.db in "
     "$XDG_DATA_HOME or ~/.local/share.",
     0, 0},
    {"keep", FLAG_SECONDS, AT(jobs.keep_seconds), "TIME", "How long a finished job is kept.", 0.1,
     36600.0 * DAY},
    {"max-store", FLAG_BYTES, AT(store.max_bytes), "SIZE", "SQLite: the file's largest size.",
     1 << 18, 0x1p42},
    {"sync-commits", FLAG_SWITCH, AT(store.syncs_commits), NULL,
     "SQLite: wait for the disk before each answer, so that a power cut loses nothing.", 0, 0},
    {"store-wait", FLAG_SECONDS, AT(store_wait_seconds), "TIME",
     "PostgreSQL: how long to wait for it at the start.", 0, DAY},
    {"lease", FLAG_SECONDS, AT(jobs.lease_seconds), "TIME",
     "PostgreSQL: how long a node may be silent before its jobs go to others.", 0.5, DAY},
    {0},
};

static const flag node_flags[] = {
    {"workers", FLAG_COUNT, AT(jobs.workers), "N",
     "Long jobs at once; as many small ones run beside them. 0 makes an API node that runs none.",
     0, 4096},
    {"max-threads", FLAG_COUNT, AT(jobs.max_threads), "N",
     "Most threads for one job while workers are idle.", 1, 4096},
    {"max-oracle-jobs", FLAG_COUNT, AT(jobs.max_oracle_jobs), "N",
     "Most jobs that talk to oracles at once. Each has a process.", 1, 10000},
    {"max-attempts", FLAG_COUNT, AT(jobs.max_attempts), "N",
     "How many runs of a job may lose their worker before it fails.", 1, 1000},
    {"oracle-allow", FLAG_LIST, AT(jobs.oracles.allowed), "RULE",
     "Query only these oracles: HOST, HOST:PORT or CIDR. May be repeated. Without it: public "
     "addresses, and loopback if the service listens only there.",
     0, 0},
    {"oracle-ca-file", FLAG_TEXT, AT(jobs.oracles.ca_file), "FILE",
     "PEM certificates to trust for oracles, in place of the system's.", 0, 0},
    {"drain", FLAG_SECONDS, AT(drain_seconds), "TIME",
     "On SIGTERM, how long running jobs have before they go back to the queue.", 0, DAY},
    {"log-level", FLAG_TEXT, AT(log_level), "LEVEL", "info, warning or error.", 0, 0},
    {0},
};

/* Those that this process may use: a container's quota counts. */
static uint64_t count_cores(void) {
    cpu_set_t set;
    long cores = sched_getaffinity(0, sizeof set, &set) == 0 ? CPU_COUNT(&set) : 1;
    text quota = {0}, ignored = {0};
    if (read_small_file(&quota, "/sys/fs/cgroup/cpu.max", &ignored)) {
        char *rest;
        long share = strtol(quota.data, &rest, 10), period = strtol(rest, NULL, 10);
        if (share > 0 && period > 0 && share / period < cores) {
            cores = (share + period - 1) / period;
        }
    }
    text_clear(&quota);
    text_clear(&ignored);
    return (uint64_t)cores;
}

static config defaults_for(bool is_worker_node) {
    uint64_t cores = count_cores();
    return (config){
        .is_worker_node = is_worker_node,
        .listen = is_worker_node ? NULL : "127.0.0.1:8080",
        .log_level = "info",
        .drain_seconds = 8, /* Docker kills after 10. */
        .store_wait_seconds = 10,
        .jobs = {.workers = cores,
                 .max_threads = cores,
                 .max_oracle_jobs = 128,
                 .max_queued = 10000,
                 .max_attempts = 3,
                 .lease_seconds = 15,
                 .keep_seconds = 7 * DAY,
                 .limits = API_DEFAULT_LIMITS},
        .http = {.max_connections = 4096,
                 .max_buffered_bytes = 1 << 30,
                 .min_bytes_per_second = 4 << 10,
                 .client_seconds = 20,
                 .max_wait_seconds = 600,
                 .only_monitors = is_worker_node},
    };
}

static size_t list_groups(flag_group groups[GROUP_COUNT], config *c) {
    groups[0] = (flag_group){"HTTP", c->is_worker_node ? worker_flags : serve_flags, c};
    groups[1] = (flag_group){"The store", store_flags, c};
    groups[2] = (flag_group){"Running jobs", node_flags, c};
    groups[3] = (flag_group){"Limits on a job", flags_for_limits, &c->jobs.limits};
    return GROUP_COUNT;
}

static void print_help(bool is_worker_node) {
    config c = defaults_for(is_worker_node);
    flag_group groups[GROUP_COUNT];
    puts(is_worker_node
             ? "Usage: relguess worker --store postgres://... [FLAG]...\n"
               "Runs jobs from a cluster's queue."
             : "Usage: relguess serve [FLAG]...\nRuns the HTTP service and its workers.");
    flags_print_help(stdout, groups, list_groups(groups, &c));
}

static bool use_default_store(config *c, text *error) {
    const char *data = getenv("XDG_DATA_HOME"), *home = getenv("HOME");
    if (data && data[0] == '/') {
        text_format(&c->default_store, "%s/relguess/jobs.db", data);
    } else if (home && home[0] == '/') {
        text_format(&c->default_store, "%s/.local/share/relguess/jobs.db", home);
    } else {
        text_add(error, "there is no home folder for the store; name a file with --store");
        return false;
    }
    char *path = c->default_store.data;
    for (char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        mkdir(path, 0700); /* If it matters that this failed, opening the store will say so. */
        *slash = '/';
    }
    c->store.location = path;
    return true;
}

static bool check_store(config *c, text *error) {
    const char *location = c->store.location;
    bool is_shared = location && store_is_shared(location);
    c->store.lease_seconds = c->jobs.lease_seconds;
    if (c->is_worker_node && !is_shared) {
        text_add(error, "a worker node needs the cluster's database: --store postgres://...");
    } else if (c->jobs.workers == 0 && (c->is_worker_node || !is_shared)) {
        text_add(error, "--workers 0 would run no job; it is for the API nodes of a cluster");
    } else if (location && !is_shared && strstr(location, "://")) {
        text_add(error, "--store takes a file's path, or a URL that starts with postgres://");
    } else {
        return location || use_default_store(c, error);
    }
    return false;
}

static bool check_oracles(const oracle_flags *oracles, text *error) {
    oracle_policy policy = {0};
    for (size_t i = 0; i < oracles->allowed.count && error->length == 0; i++) {
        rg_error fault;
        if (!oracle_policy_add(&policy, oracles->allowed.items[i], &fault)) {
            text_add(error, fault.message);
        }
    }
    oracle_policy_clear(&policy);
    if (error->length == 0 && oracles->ca_file && access(oracles->ca_file, R_OK) != 0) {
        text_format(error, "cannot read %s: %s", oracles->ca_file, strerror(errno));
    }
    return error->length == 0;
}

static bool check_origins(const flag_list *origins, text *error) {
    for (size_t i = 0; i < origins->count; i++) {
        const char *separator = strstr(origins->items[i], "://");
        if (strcmp(origins->items[i], "*") != 0 &&
            (!separator || strchr(separator + strlen("://"), '/'))) {
            text_format(error,
                        "--cors-origin takes a scheme and a host with no path, such as "
                        "https://example.org, not \"%s\"",
                        origins->items[i]);
            return false;
        }
    }
    return true;
}

static bool check_access(config *c, text *error) {
    if (c->listen && !listener_resolve(&c->listener, c->listen, error)) {
        return false;
    }
    c->jobs.is_local = !c->listen || c->listener.is_loopback;
    if (!c->is_worker_node && !c->listener.is_loopback && !c->token_file && !c->allows_anonymous) {
        text_format(error,
                    "listening on %s would let anyone on the network run jobs; give "
                    "--token-file, or say --allow-anonymous if that is meant",
                    c->listen);
    } else if (!c->http.tls_certificate != !c->http.tls_key) {
        text_add(error, "TLS needs both --tls-cert and --tls-key");
    } else if (!log_level_named(&(log_level){0}, c->log_level)) {
        text_format(error, "--log-level takes info, warning or error, not \"%s\"", c->log_level);
    }
    return error->length == 0 && check_origins(&c->http.cors_origins, error);
}

/* Clients must not be able to use up the descriptors that the workers and the store need. */
static void fit_to_descriptors(config *c) {
    struct rlimit files;
    if (getrlimit(RLIMIT_NOFILE, &files) != 0) {
        return;
    }
    uint64_t kept = OTHER_DESCRIPTORS + 2 * c->jobs.workers + c->jobs.max_oracle_jobs;
    if (files.rlim_cur < kept + c->http.max_connections) {
        files.rlim_cur = files.rlim_max;
        setrlimit(RLIMIT_NOFILE, &files);
    }
    uint64_t spare = files.rlim_cur > 2 * kept ? files.rlim_cur - kept : files.rlim_cur / 2;
    if (c->http.max_connections > spare) {
        c->http.max_connections = spare;
    }
}

config_status config_read(config *c, int argc, char **argv, text *error) {
    *c = defaults_for(strcmp(argv[0], "worker") == 0);
    flag_group groups[GROUP_COUNT];
    flags_outcome outcome;
    if (!flags_parse(&outcome, groups, list_groups(groups, c), argc, argv)) {
        text_add(error, outcome.error);
        return CONFIG_WRONG;
    }
    if (outcome.wants_help) {
        print_help(c->is_worker_node);
        return CONFIG_HELPED;
    }
    if (outcome.operand_count > 0) {
        text_format(error, "%s takes only flags; --help lists them", argv[0]);
        return CONFIG_WRONG;
    }
    fit_to_descriptors(c);
    return check_access(c, error) && check_oracles(&c->jobs.oracles, error) && check_store(c, error)
               ? CONFIG_READY
               : CONFIG_WRONG;
}

void config_clear(config *c) {
    flag_group groups[GROUP_COUNT];
    flags_clear(groups, list_groups(groups, c));
    text_clear(&c->default_store);
}
