/* Who may ask. With tokens, that is whoever has one. Without them it is whoever can connect, and a
 * browser will connect for any page: straight, which Origin gives away, or through a DNS name that
 * the page's site points here, which Host does. */
#include <arpa/inet.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "server/http/exchange.h"

static bool is_listed(const flag_list *list, const char *name) {
    for (size_t i = 0; i < list->count; i++) {
        if (strcasecmp(list->items[i], name) == 0 || strcmp(list->items[i], "*") == 0) {
            return true;
        }
    }
    return false;
}

static bool is_own_host(const http_context *context, const char *host) {
    bool has_brackets = host[0] == '[';
    char name[NI_MAXHOST];
    snprintf(name, sizeof name, "%.*s", (int)strcspn(host + has_brackets, has_brackets ? "]" : ":"),
             host + has_brackets);
    struct in6_addr address;
    return inet_pton(has_brackets ? AF_INET6 : AF_INET, name, &address) == 1 ||
           strcasecmp(name, "localhost") == 0 || strcasecmp(name, context->listener->host) == 0 ||
           is_listed(&context->settings->allowed_hosts, name);
}

/* The scheme is left out, since a proxy may have ended the TLS. */
static bool is_own_origin(const char *origin, const char *host) {
    const char *separator = strstr(origin, "://");
    return host && separator && strcasecmp(separator + strlen("://"), host) == 0;
}

bool access_check_site(exchange *x) {
    const http_context *context = &x->server->context;
    const char *host = request_header(x, "Host"), *origin = request_header(x, "Origin");
    if (origin && is_listed(&context->settings->cors_origins, origin)) {
        x->cors_origin = origin;
    }
    if (context->tokens->count > 0 || context->settings->only_monitors ||
        (x->route && x->route->kind == ROUTE_PROBE)) {
        return true;
    }
    if (host && !is_own_host(context, host)) {
        respond_problem(x, MHD_HTTP_FORBIDDEN, "forbidden",
                        "the Host header is not a name of this service; use its address, or have "
                        "the name listed with --allow-host");
    } else if (origin && !x->cors_origin && !is_own_origin(origin, host)) {
        respond_problem(x, MHD_HTTP_FORBIDDEN, "forbidden",
                        "the request comes from another site's page; have its Origin listed with "
                        "--cors-origin");
    }
    return x->status == 0;
}

bool access_check_token(exchange *x) {
    const token_set *tokens = x->server->context.tokens;
    const char *authorization = request_header(x, "Authorization");
    x->has_rivals = tokens->count > 1;
    if (tokens->count == 0 || tokens_identify(tokens, authorization, x->owner)) {
        return true;
    }
    respond_problem(x, MHD_HTTP_UNAUTHORIZED, "unauthorized",
                    "%s; send the header \"Authorization: Bearer TOKEN\" with a token from the "
                    "service's operator",
                    authorization ? "the token is not known" : "this route needs a token");
    add_header(x, "WWW-Authenticate",
               authorization ? "Bearer realm=\"relguess\", error=\"invalid_token\""
                             : "Bearer realm=\"relguess\"");
    return false;
}

void access_answer_options(exchange *x, const char *methods) {
    respond_empty(x, MHD_HTTP_NO_CONTENT);
    add_header(x, "Allow", methods);
    if (x->cors_origin) {
        add_header(x, "Access-Control-Allow-Methods", methods);
        add_header(x, "Access-Control-Allow-Headers",
                   "Authorization, Content-Type, Idempotency-Key, Last-Event-ID, Prefer");
        add_header(x, "Access-Control-Max-Age", "600");
    }
}
