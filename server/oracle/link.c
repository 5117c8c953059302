#include "server/oracle/link.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "core/base/context.h"

enum { CONNECT_SECONDS = 15, KEPT_CONNECTIONS = 64 };

#define HEADERS_POINTER "/oracle/headers"

/* These frame the message or pick the site, so a caller who set them could smuggle a second
 * request or reach another virtual host of an allowed address. */
static const char *const RESERVED_HEADERS[] = {
    "Connection", "Content-Length", "Expect",  "Host",  "Keep-Alive",        "Proxy-Connection",
    "TE",         "Trailer",        "Upgrade", "Range", "Transfer-Encoding", "Accept-Encoding",
};

static bool lacks_memory(rg_error *error) {
    rg_error_set(error, RG_MEMORY_LIMIT, NULL, "There is no memory to reach the oracle.");
    return false;
}

static bool is_token(const char *text) {
    const char *allowed = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789"
                          "!#$%&'*+-.^_`|~";
    return text[0] != '\0' && text[strspn(text, allowed)] == '\0';
}

static bool has_control_character(const char *text) {
    for (const unsigned char *at = (const unsigned char *)text; *at; at++) {
        if ((*at < ' ' && *at != '\t') || *at == 0x7f) {
            return true;
        }
    }
    return false;
}

/* A bad name may be a whole header line, secret included, so headers are told by position. */
static bool check_header(const api_header *header, size_t position, rg_error *error) {
    if (!is_token(header->name)) {
        rg_error_set(error, RG_INVALID_REQUEST, HEADERS_POINTER,
                     "The name of header %zu is not an HTTP token. Write it without spaces or a "
                     "colon, as in {\"Authorization\": \"Bearer ...\"}.",
                     position + 1);
        return false;
    }
    if (has_control_character(header->value)) {
        rg_error_set(error, RG_INVALID_REQUEST, HEADERS_POINTER,
                     "The value of header %zu holds a line break or another control character.",
                     position + 1);
        return false;
    }
    for (size_t i = 0; i < sizeof RESERVED_HEADERS / sizeof *RESERVED_HEADERS; i++) {
        if (strcasecmp(header->name, RESERVED_HEADERS[i]) == 0) {
            rg_error_set(error, RG_INVALID_REQUEST, HEADERS_POINTER,
                         "The service controls the header %s. Leave it out.", RESERVED_HEADERS[i]);
            return false;
        }
    }
    return true;
}

static bool append_line(struct curl_slist **list, const char *line) {
    struct curl_slist *longer = curl_slist_append(*list, line);
    if (longer) {
        *list = longer;
    }
    return longer != NULL;
}

/* libcurl spells an empty header "Name;", since "Name:" removes one. */
static bool append_header(api_link *link, const api_header *header) {
    const char *value = header->value + strspn(header->value, " \t");
    char *line;
    if (asprintf(&line, "%s%s%s", header->name, value[0] ? ": " : ";", value) < 0) {
        return false;
    }
    bool is_done = append_line(&link->get_headers, line) && append_line(&link->post_headers, line);
    free(line);
    return is_done;
}

static bool set_headers(api_link *link, const api_endpoint *endpoint, rg_error *error) {
    bool has_content_type = false;
    for (size_t i = 0; i < endpoint->header_count; i++) {
        const api_header *header = &endpoint->headers[i];
        if (!check_header(header, i, error)) {
            return false;
        }
        if (!append_header(link, header)) {
            return lacks_memory(error);
        }
        has_content_type |= strcasecmp(header->name, "Content-Type") == 0;
    }
    if (!has_content_type && !append_line(&link->post_headers, "Content-Type: application/json")) {
        return lacks_memory(error);
    }
    return append_line(&link->post_headers, "Expect:") || lacks_memory(error);
}

/* With libcurl's own parser, so that the policy judges the host that libcurl will look up. */
static bool set_origin(api_link *link, const char *url, rg_error *error) {
    if (strncasecmp(url, "http://", 7) != 0 && strncasecmp(url, "https://", 8) != 0) {
        rg_error_set(error, RG_INVALID_REQUEST, "/oracle/url",
                     "The oracle's URL must start with http:// or https://.");
        return false;
    }
    CURLU *parts = curl_url();
    char *port = NULL;
    CURLUcode code = parts ? curl_url_set(parts, CURLUPART_URL, url, 0) : CURLUE_OUT_OF_MEMORY;
    if (code == CURLUE_OK) {
        code = curl_url_get(parts, CURLUPART_HOST, &link->host, 0);
    }
    if (code == CURLUE_OK) {
        code = curl_url_get(parts, CURLUPART_PORT, &port, CURLU_DEFAULT_PORT);
    }
    if (code == CURLUE_OK) {
        link->port = (unsigned)strtoul(port, NULL, 10);
    } else {
        rg_error_set(error, RG_INVALID_REQUEST, "/oracle/url", "The oracle's URL is not valid: %s.",
                     curl_url_strerror(code));
    }
    curl_free(port);
    curl_url_cleanup(parts);
    return code == CURLUE_OK;
}

static bool check_host(const api_link *link, rg_error *error) {
    if (oracle_policy_may_resolve(&link->settings->policy, link->host, link->port)) {
        return true;
    }
    rg_error_set(error, RG_ORACLE_FORBIDDEN, "/oracle/url", "The oracle may not be queried: %s.",
                 oracle_link_refusal(link));
    return false;
}

api_link *oracle_link_open(const void *settings, const api_endpoint *endpoint, rg_error *error) {
    api_link *link = malloc(sizeof *link);
    if (!link || curl_global_init(CURL_GLOBAL_DEFAULT) != CURLE_OK) {
        free(link);
        lacks_memory(error);
        return NULL;
    }
    *link = (api_link){
        .settings = settings,
        .multi = curl_multi_init(),
        .timeout = endpoint->timeout,
        .deadline = endpoint->deadline,
        .retries = endpoint->retries,
        .jitter = {(uint64_t)(rg_now() * 1e9)},
    };
    if ((link->multi || lacks_memory(error)) && set_origin(link, endpoint->url, error) &&
        set_headers(link, endpoint, error) && check_host(link, error)) {
        curl_multi_setopt(link->multi, CURLMOPT_MAXCONNECTS, (long)KEPT_CONNECTIONS);
        return link;
    }
    oracle_link_close(link);
    return NULL;
}

void oracle_link_close(api_link *link) {
    curl_multi_cleanup(link->multi);
    curl_slist_free_all(link->get_headers);
    curl_slist_free_all(link->post_headers);
    curl_free(link->host);
    free(link);
    curl_global_cleanup();
}

CURL *oracle_link_transfer(const api_link *link, const api_message *message) {
    CURL *transfer = curl_easy_init();
    /* A proxy from the environment would connect for us, out of the policy's sight. Redirects stay
     * off for a like reason: they would carry the caller's headers to another host. */
    if (!transfer || curl_easy_setopt(transfer, CURLOPT_PROXY, "") != CURLE_OK) {
        curl_easy_cleanup(transfer);
        return NULL;
    }
#if CURL_AT_LEAST_VERSION(7, 85, 0)
    curl_easy_setopt(transfer, CURLOPT_PROTOCOLS_STR, "http,https");
#else
    curl_easy_setopt(transfer, CURLOPT_PROTOCOLS, (long)(CURLPROTO_HTTP | CURLPROTO_HTTPS));
#endif
    curl_easy_setopt(transfer, CURLOPT_URL, message->url);
    curl_easy_setopt(transfer, CURLOPT_USERAGENT, "relguess/" RG_VERSION);
    curl_easy_setopt(transfer, CURLOPT_NOSIGNAL, 1L);
    curl_easy_setopt(transfer, CURLOPT_CONNECTTIMEOUT, (long)CONNECT_SECONDS);
    /* A term may take minutes, and a NAT forgets a silent connection. */
    curl_easy_setopt(transfer, CURLOPT_TCP_KEEPALIVE, 1L);
    curl_easy_setopt(transfer, CURLOPT_HTTPHEADER,
                     message->body ? link->post_headers : link->get_headers);
    if (message->body) {
        curl_easy_setopt(transfer, CURLOPT_POSTFIELDS, message->body);
    }
    if (link->settings->ca_file) {
        curl_easy_setopt(transfer, CURLOPT_CAINFO, link->settings->ca_file);
        curl_easy_setopt(transfer, CURLOPT_CAPATH, NULL);
    }
    return transfer;
}

const char *oracle_link_refusal(const api_link *link) {
    return link->settings->policy.rule_count > 0
               ? "its host and port are not on the list that --oracle-allow gives"
               : "its address is not public, and the operator has not listed it with "
                 "--oracle-allow";
}
