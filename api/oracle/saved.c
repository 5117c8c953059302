/* Terms are saved in the form of a request's `entries`, so a user can send them back as a table. */
#include <stdlib.h>

#include "api/oracle/remote.h"
#include "api/read/read.h"

void api_remote_append_entry(api_writer *entries, const api_remote *remote,
                             const rg_exponent *index, const fmpq *value) {
    api_open(entries, '{');
    api_key(entries, "index");
    api_remote_write_index(entries, remote, index);
    api_key(entries, "value");
    api_write_number(entries, value);
    api_close(entries, '}');
}

void api_remote_save(const api_remote *remote, api_writer *entries) {
    const api_host *host = &remote->job->request->host;
    if (host->save_terms && entries->length > 0) {
        host->save_terms(host->user, api_writer_text(entries), entries->length);
    }
}

static void free_bytes(void *argument) {
    api_bytes *bytes = argument;
    free(bytes->data);
}

static const api_value *load_entries(rg_pool *pool, const api_host *host) {
    api_bytes *saved = RG_NEW(pool, api_bytes, 1);
    rg_pool_defer(pool, free_bytes, saved);
    if (host->load_terms) {
        *saved = host->load_terms(host->user);
    }
    api_writer *text = api_writer_new(pool);
    api_append(text, "[");
    api_append_bytes(text, saved->data ? saved->data : "", saved->length);
    api_append(text, "]");
    /* No limit on digits: each number passed it as it came, and may be longer as a fraction. */
    return api_parse_json(pool, api_writer_text(text), text->length, text->length);
}

static void read_index(rg_exponent *out, const api_remote *remote, const api_value *index) {
    api_require_length(index, (size_t)remote->dimension, "indices");
    for (api_cursor c = api_items(index); api_next(&c);) {
        int64_t first = remote->job->offset[c.item.position];
        out[c.item.position] =
            (rg_exponent)(api_read_bounded(&c.item, first, first + RG_MAX_EXPONENT) - first);
    }
}

/* Unlike a request's entries, these may repeat an index: two attempts at a job can overlap. */
void api_remote_load(api_remote *remote) {
    api_job *job = remote->job;
    rg_pool *scratch = rg_pool_new(job->pool);
    const api_value *entries = load_entries(scratch, &job->request->host);
    fmpq *values = rg_rationals_new(job->pool, api_length(entries));
    remote->saved_values = values;
    remote->saved_indices = rg_monoset_new(job->pool, remote->dimension);
    for (api_cursor c = api_items(entries); api_next(&c);) {
        rg_monomial index;
        read_index(index, remote, api_require(&c.item, "index"));
        api_read_element(job, values + rg_monoset_add(remote->saved_indices, index),
                         api_require(&c.item, "value"));
    }
    rg_pool_free(scratch);
}
