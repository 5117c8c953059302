/* An exchange has a few slots. Each carries one message at a time through its attempts, and then
 * takes the next. A passing fault makes the slot pause; any other fault ends the exchange. */
#include "server/oracle/client.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/context.h"
#include "server/oracle/link.h"

/* Pauses double from the first to the longest, less a random part that keeps jobs apart. */
static const double FIRST_PAUSE = 0.1, LONGEST_PAUSE = 30, JITTER = 0.25;
/* A name that does not resolve is seldom a passing fault. */
enum { RESOLVE_RETRIES = 2, LONGEST_POLL_MS = 1000 };

typedef struct exchange_run exchange_run;

typedef struct {
    exchange_run *run;
    size_t position;
    bool has_message;
    CURL *transfer; /* NULL between attempts. */
    unsigned failures;
    double resume_at;
    char *answer;
    size_t length, capacity;
    bool is_oversized, saw_forbidden_address, saw_allowed_address;
} slot;

struct exchange_run {
    api_link *link;
    const api_exchange *exchange;
    api_exchange_report *report;
    slot *slots;
    size_t slot_count, started, answered;
    double quiet_until; /* Retry-After holds back every slot. */
    bool is_over;
};

/* The first failure is the one reported. */
static void give_up(slot *self, rg_status status, const char *cause, const char *outcome) {
    exchange_run *run = self->run;
    if (!run->is_over) {
        run->is_over = true;
        run->report->position = self->position;
        rg_error_set(&run->report->error, status, NULL, "%s%s", cause, outcome);
    }
}

static size_t answer_limit(const slot *self) {
    return self->run->exchange->messages[self->position].max_answer_bytes;
}

static size_t on_bytes(char *bytes, size_t size, size_t count, void *user) {
    slot *self = user;
    size_t more = size * count;
    if (more > answer_limit(self) - self->length) {
        self->is_oversized = true;
        return 0;
    }
    if (self->length + more >= self->capacity) {
        size_t capacity = rg_min(2 * (self->length + more), answer_limit(self)) + 1;
        char *grown = realloc(self->answer, capacity);
        if (!grown) {
            give_up(self, RG_MEMORY_LIMIT, "there is no memory for its answer", "");
            return 0;
        }
        self->answer = grown;
        self->capacity = capacity;
    }
    memcpy(self->answer + self->length, bytes, more);
    self->length += more;
    self->answer[self->length] = '\0';
    return more;
}

/* The policy judges the very address that is dialled, so no DNS answer can get around it. */
static curl_socket_t on_socket(void *user, curlsocktype purpose, struct curl_sockaddr *address) {
    (void)purpose;
    slot *self = user;
    const api_link *link = self->run->link;
    if (!oracle_policy_allows(&link->settings->policy, link->host, &address->addr)) {
        self->saw_forbidden_address = true;
        return CURL_SOCKET_BAD;
    }
    self->saw_allowed_address = true;
    return socket(address->family, address->socktype | SOCK_CLOEXEC, address->protocol);
}

/* Counting here includes the request that libcurl repeats when a kept connection has died. */
static int on_request(void *user, char *peer, char *local, int peer_port, int local_port) {
    (void)peer, (void)local, (void)peer_port, (void)local_port;
    slot *self = user;
    self->run->report->requests++;
    return CURL_PREREQFUNC_OK;
}

static void begin_attempt(slot *self) {
    api_link *link = self->run->link;
    CURL *transfer = oracle_link_transfer(link, &self->run->exchange->messages[self->position]);
    self->transfer = transfer;
    self->length = 0;
    self->is_oversized = self->saw_forbidden_address = self->saw_allowed_address = false;
    if (!transfer) {
        give_up(self, RG_MEMORY_LIMIT, "there is no memory for the request", "");
        return;
    }
    curl_easy_setopt(transfer, CURLOPT_PRIVATE, self);
    curl_easy_setopt(transfer, CURLOPT_WRITEFUNCTION, on_bytes);
    curl_easy_setopt(transfer, CURLOPT_WRITEDATA, self);
    curl_easy_setopt(transfer, CURLOPT_OPENSOCKETFUNCTION, on_socket);
    curl_easy_setopt(transfer, CURLOPT_OPENSOCKETDATA, self);
    curl_easy_setopt(transfer, CURLOPT_PREREQFUNCTION, on_request);
    curl_easy_setopt(transfer, CURLOPT_PREREQDATA, self);
    curl_easy_setopt(transfer, CURLOPT_TIMEOUT_MS, (long)fmin(ceil(link->timeout * 1e3), INT_MAX));
    if (curl_multi_add_handle(link->multi, transfer) != CURLM_OK) {
        give_up(self, RG_MEMORY_LIMIT, "there is no memory for the request", "");
    }
}

static void end_attempt(slot *self) {
    if (self->transfer) {
        curl_multi_remove_handle(self->run->link->multi, self->transfer);
        curl_easy_cleanup(self->transfer);
        self->transfer = NULL;
    }
}

/* An oracle that says when to come back is believed for as long as the job has time. */
static void retry_later(slot *self, const char *cause, unsigned retries) {
    api_link *link = self->run->link;
    curl_off_t asked = 0;
    curl_easy_getinfo(self->transfer, CURLINFO_RETRY_AFTER, &asked);
    double share = 1 - JITTER * (double)rg_random_below(&link->jitter, 1024) / 1024;
    double backoff = fmin(ldexp(FIRST_PAUSE, (int)self->failures), LONGEST_PAUSE) * share;
    self->resume_at = rg_now() + (asked > 0 ? (double)asked : backoff);
    char outcome[128] = "";
    if (asked > 0) {
        self->run->quiet_until = fmax(self->run->quiet_until, self->resume_at);
    } else if (self->failures++ >= retries) {
        if (self->failures > 1) {
            snprintf(outcome, sizeof outcome, ", on the last of %u attempts", self->failures);
        }
        give_up(self, RG_ORACLE_FAILED, cause, outcome);
    }
    if (self->resume_at >= link->deadline) {
        snprintf(outcome, sizeof outcome,
                 ", and a retry after %.3g s would pass the job's time limit",
                 self->resume_at - rg_now());
        give_up(self, RG_ORACLE_FAILED, cause, outcome);
    }
}

static void handle_bad_status(slot *self, long status) {
    char cause[64];
    snprintf(cause, sizeof cause, "it answered HTTP %ld", status);
    if (status == 408 || status == 429 || status >= 500) {
        retry_later(self, cause, self->run->link->retries);
    } else if (status < 400) {
        give_up(self, RG_ORACLE_FAILED, cause,
                "; redirects are not followed, so give the last URL");
    } else if (status == 401 || status == 403) {
        give_up(self, RG_ORACLE_FAILED, cause, "; check the credentials in oracle.headers");
    } else if (status == 413) {
        give_up(self, RG_ORACLE_FAILED, cause, "; lower oracle.batch");
    } else {
        give_up(self, RG_ORACLE_FAILED, cause, "");
    }
}

static void handle_broken_transfer(slot *self, CURLcode code) {
    unsigned retries = self->run->link->retries;
    switch (code) {
    case CURLE_OPERATION_TIMEDOUT:
        retry_later(self, "it timed out (see oracle.timeout and oracle.batch)", retries);
        break;
    case CURLE_COULDNT_CONNECT:
        retry_later(self, "no connection to it could be made", retries);
        break;
    case CURLE_COULDNT_RESOLVE_HOST:
        retry_later(self, "its host name did not resolve", rg_min(retries, RESOLVE_RETRIES));
        break;
    case CURLE_GOT_NOTHING:
    case CURLE_PARTIAL_FILE:
    case CURLE_SEND_ERROR:
    case CURLE_RECV_ERROR:
    case CURLE_SEND_FAIL_REWIND:
    case CURLE_HTTP2:
    case CURLE_HTTP2_STREAM:
        retry_later(self, "it dropped the connection", retries);
        break;
    case CURLE_SSL_CONNECT_ERROR:
        retry_later(self, "the TLS handshake with it failed", retries);
        break;
    case CURLE_PEER_FAILED_VERIFICATION:
        give_up(self, RG_ORACLE_FAILED, "its TLS certificate is not trusted for its host name",
                "; the operator can name an authority with --oracle-ca-file");
        break;
    case CURLE_UNSUPPORTED_PROTOCOL:
    case CURLE_WEIRD_SERVER_REPLY:
        give_up(self, RG_ORACLE_FAILED, "its answer is not HTTP", "");
        break;
    default:
        give_up(self, RG_ORACLE_FAILED, "the request failed: ", curl_easy_strerror(code));
    }
}

static void handle_result(slot *self, CURLcode code) {
    exchange_run *run = self->run;
    long status = 0;
    curl_easy_getinfo(self->transfer, CURLINFO_RESPONSE_CODE, &status);
    if (status >= 300) {
        handle_bad_status(self, status);
    } else if (self->is_oversized) {
        char cause[96];
        snprintf(cause, sizeof cause, "its answer is too large, over %zu bytes",
                 answer_limit(self));
        give_up(self, RG_ORACLE_FAILED, cause, "");
    } else if (code == CURLE_OK) {
        self->has_message = false;
        run->answered++;
        run->is_over |= !run->exchange->on_answer(run->exchange->user, self->position,
                                                  self->length ? self->answer : "", self->length);
    } else if (self->saw_forbidden_address && !self->saw_allowed_address) {
        give_up(self, RG_ORACLE_FORBIDDEN, oracle_link_refusal(run->link), "");
    } else {
        handle_broken_transfer(self, code);
    }
    end_attempt(self);
}

/* Answers that have arrived are passed on even after a failure: they have been paid for. */
static bool collect_results(exchange_run *run) {
    int left;
    bool has_collected = false;
    curl_multi_perform(run->link->multi, &left);
    for (CURLMsg *done; (done = curl_multi_info_read(run->link->multi, &left));) {
        char *owner = NULL;
        curl_easy_getinfo(done->easy_handle, CURLINFO_PRIVATE, &owner);
        handle_result((slot *)owner, done->data.result);
        has_collected = true;
    }
    return has_collected;
}

/* Starts what is due, and returns when the next pause ends. */
static double start_attempts(exchange_run *run) {
    double now = rg_now(), wake_at = run->link->deadline;
    for (slot *self = run->slots; self < run->slots + run->slot_count && !run->is_over; self++) {
        if (!self->has_message && run->started < run->exchange->count) {
            self->has_message = true;
            self->position = run->started++;
            self->failures = 0;
        }
        double due_at = fmax(self->resume_at, run->quiet_until);
        if (self->has_message && now >= run->link->deadline) {
            give_up(self, RG_TIME_LIMIT, "it had not answered when the job's time limit came",
                    "; raise options.time_limit");
        } else if (self->has_message && !self->transfer && now < due_at) {
            wake_at = fmin(wake_at, due_at);
        } else if (self->has_message && !self->transfer) {
            begin_attempt(self);
        }
    }
    return wake_at;
}

static void run_exchange(api_link *link, api_exchange_report *report,
                         const api_exchange *exchange) {
    *report = (api_exchange_report){0};
    exchange_run run = {.link = link, .exchange = exchange, .report = report};
    run.slot_count = rg_max(1, rg_min(exchange->parallel, exchange->count));
    run.slots = calloc(run.slot_count, sizeof *run.slots);
    if (!run.slots) {
        rg_error_set(&report->error, RG_MEMORY_LIMIT, NULL, "there is no memory for the request");
        return;
    }
    for (size_t i = 0; i < run.slot_count; i++) {
        run.slots[i].run = &run;
    }
    while (!run.is_over && run.answered < exchange->count) {
        double wake_at = start_attempts(&run);
        if (!collect_results(&run) && !run.is_over) {
            double wait_ms = fmin(fmax(ceil((wake_at - rg_now()) * 1e3), 0), LONGEST_POLL_MS);
            curl_multi_poll(link->multi, NULL, 0, (int)wait_ms, NULL);
        }
    }
    for (size_t i = 0; i < run.slot_count; i++) {
        end_attempt(&run.slots[i]);
        free(run.slots[i].answer);
    }
    free(run.slots);
}

api_transport oracle_transport(const oracle_settings *settings) {
    return (api_transport){
        .open = oracle_link_open,
        .exchange = run_exchange,
        .close = oracle_link_close,
        .settings = settings,
    };
}
