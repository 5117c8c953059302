/* POST /v1/syzygies */
#include "api/read/read.h"
#include "api/render/render.h"
#include "core/poly/monomial.h"

static const char *const MODULE_ORDERS[] = {"top", "pot", NULL};

/* With one column, a row may be its text alone. */
static void read_matrix(api_job *job, rg_syzygies_request *request, const api_value *value) {
    rg_polynomial *entries = NULL;
    for (api_cursor row = api_items(value); api_next(&row); request->rows++) {
        bool is_bare = row.item.kind != API_ARRAY;
        if (request->rows == 0) {
            request->columns = is_bare ? 1 : api_length(&row.item);
        }
        size_t first = request->rows * request->columns;
        entries = rg_reserve(job->pool, entries, first + request->columns, sizeof *entries);
        if (is_bare && request->columns == 1) {
            entries[first] = api_read_polynomial(job, &row.item);
            continue;
        }
        api_require_length(&row.item, request->columns, "polynomials, as the first row has");
        for (api_cursor c = api_items(&row.item); api_next(&c);) {
            entries[first + c.item.position] = api_read_polynomial(job, &c.item);
        }
    }
    if (request->rows == 0 || request->columns == 0) {
        api_reject(value, "must have at least one row and one column");
    }
    request->matrix = entries;
}

/* In one variable, a point may be its number alone. */
static void read_points(const api_job *job, rg_syzygies_request *request, const api_value *value) {
    size_t n = (size_t)job->dimension;
    request->point_count = api_length(value);
    fmpq *points = rg_rationals_new(job->pool, request->point_count * n);
    for (api_cursor c = api_items(value); api_next(&c);) {
        if (n == 1 && c.item.kind != API_ARRAY) {
            api_read_element(job, points + c.item.position, &c.item);
        } else {
            api_read_elements(job, points + c.item.position * n, &c.item, n);
        }
    }
    request->points = points;
}

/* One for each point, or one for all. */
static const uint32_t *read_multiplicities(const api_job *job, const api_value *value,
                                           size_t count) {
    uint32_t *multiplicities = RG_NEW(job->pool, uint32_t, count);
    if (value->kind != API_ARRAY) {
        uint32_t common = (uint32_t)api_read_bounded(value, 0, RG_MAX_EXPONENT);
        for (size_t p = 0; p < count; p++) {
            multiplicities[p] = common;
        }
        return multiplicities;
    }
    api_require_length(value, count, "multiplicities, one for each point");
    for (api_cursor c = api_items(value); api_next(&c);) {
        multiplicities[c.item.position] = (uint32_t)api_read_bounded(&c.item, 0, RG_MAX_EXPONENT);
    }
    return multiplicities;
}

static void read_modulo(const api_job *job, rg_syzygies_request *request, const api_value *value) {
    api_allow_only(value, (const char *const[]){"orders", "points", "multiplicities", NULL});
    const api_value *orders = api_member(value, "orders"), *points = api_member(value, "points");
    const api_value *multiplicities = api_member(value, "multiplicities");
    if (!orders == !points) {
        api_reject(value, "must have either orders or points");
    }
    if (orders && multiplicities) {
        api_reject(multiplicities, "go with points, not with orders");
    }
    if (orders) {
        api_require_length(orders, request->columns, "monomials, one for each column");
        request->orders = api_read_monomials(job, orders).exponents;
        return;
    }
    read_points(job, request, points);
    if (multiplicities) {
        request->multiplicities = read_multiplicities(job, multiplicities, request->point_count);
    }
}

static void write_term(api_writer *out, const api_job *job, const size_t *positions,
                       const rg_monomials *monomials, size_t i) {
    api_open(out, '{');
    api_key(out, "position");
    api_write_count(out, positions[i]);
    api_key(out, "monomial");
    api_write_monomial(out, rg_monomial_at(monomials->exponents, i, job->dimension),
                       job->dimension);
    api_close(out, '}');
}

static void write_result(api_job *job, const rg_syzygies_request *request,
                         const rg_syzygies_result *result) {
    api_writer *out = api_start_result(job);
    api_key(out, "order");
    api_write_order(out, job, &request->order);
    api_key(out, "module_order");
    api_write_text(out, MODULE_ORDERS[request->position_over_term]);
    api_key(out, "algorithm");
    api_write_text(out, result->algorithm);
    api_key(out, "basis");
    api_open(out, '[');
    for (size_t i = 0; i < result->count; i++) {
        api_open(out, '{');
        api_key(out, "row");
        api_open(out, '[');
        for (size_t j = 0; j < request->rows; j++) {
            api_write_polynomial(out, job, &result->basis[i * request->rows + j]);
        }
        api_close(out, ']');
        api_key(out, "leading");
        write_term(out, job, result->leading_positions, &result->leading, i);
        api_close(out, '}');
    }
    api_close(out, ']');
    api_key(out, "staircase");
    api_open(out, '[');
    for (size_t i = 0; i < result->staircase.count; i++) {
        write_term(out, job, result->staircase_positions, &result->staircase, i);
    }
    api_close(out, ']');
}

static void run(api_job *job) {
    rg_syzygies_request request = {.domain = job->domain};
    request.algorithm = api_read_algorithm(job, rg_syzygies_algorithm)->name;
    api_read_variables(job, 0);
    request.dimension = job->dimension;
    request.order = api_read_order(job, api_member(job->body, "order"));
    request.position_over_term =
        api_read_choice(api_member(job->body, "module_order"), MODULE_ORDERS);
    read_matrix(job, &request, api_require(job->body, "matrix"));
    read_modulo(job, &request, api_require(job->body, "modulo"));
    const api_value *shifts = api_member(job->body, "shifts");
    if (shifts) {
        api_require_length(shifts, request.rows, "monomials, one for each row");
        request.shifts = api_read_monomials(job, shifts).exponents;
    }
    rg_syzygies_result result;
    api_check(job, rg_syzygies(job->context, &result, &request));
    write_result(job, &request, &result);
}

const api_task api_syzygies_task = {
    .name = "syzygies",
    .summary = "Find the relations among rows of polynomials, to an order or at points",
    .fields = (const char *const[]){"variables", "matrix", "modulo", "order", "module_order",
                                    "shifts", "algorithm", NULL},
    .algorithm = rg_syzygies_algorithm,
    .run = run,
};
