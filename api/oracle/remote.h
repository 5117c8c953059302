/* The parts of the oracle protocol. oracle.c reads the request's object, fetch.c asks for terms,
 * answer.c reads what comes back, and saved.c keeps it for a later attempt at the job. */
#ifndef API_ORACLE_REMOTE_H
#define API_ORACLE_REMOTE_H

#include "api/read/table.h"
#include "api/transport.h"
#include "core/poly/monoset.h"

typedef struct {
    api_job *job;
    int dimension;
    const char *url;
    bool is_template; /* Each term is a GET of its own. */
    size_t batch;     /* Terms in one POST, or GETs at once. */
    const api_transport *transport;
    api_link *link;
    uint64_t received;         /* Terms obtained so far, saved ones included. */
    rg_monoset *saved_indices; /* What earlier attempts paid for. */
    const fmpq *saved_values;
    api_rounding rounding;
} api_remote;

/* The function of rg_oracle, whose `user` is an api_remote. */
bool api_remote_fetch(void *user, fmpq *values, const rg_monomials *indices, rg_error *error);

/* The length of the placeholder {k} that starts `text`, with k in `position`; or 0. */
size_t api_remote_placeholder(const char *text, int *position);

/* Writes the absolute index of a monomial, as [3,-1]. */
void api_remote_write_index(api_writer *out, const api_remote *remote, const rg_exponent *index);
/* Names the terms of one request in a message: "index [3]", or "4 indices from [3] to [6]". */
const char *api_remote_name_terms(rg_pool *pool, const api_remote *remote,
                                  const rg_monomials *indices);

/* Reads the answer to one request into `values`. Each good term is saved, even if another is bad
 * and makes this fail. */
void api_remote_read_answer(api_remote *remote, rg_pool *scratch, fmpq *values,
                            const rg_monomials *indices, const char *body, size_t length);

/* Appends a term, as an entry, to a run of entries that api_remote_save then hands to the host. */
void api_remote_append_entry(api_writer *entries, const api_remote *remote,
                             const rg_exponent *index, const fmpq *value);
void api_remote_save(const api_remote *remote, api_writer *entries);
/* Fills saved_indices and saved_values. */
void api_remote_load(api_remote *remote);

#endif
