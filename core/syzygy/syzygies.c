/* The syzygies task: checks the request, runs an algorithm in each field, and sorts the result. */
#include <math.h>

#include "core/lift/lift.h"
#include "core/poly/staircase.h"
#include "core/syzygy/module.h"

/* Over Q, the most bits that a term of the matrix may have at a point. */
#define MAX_VALUE_BITS 4e6

enum { AUTO, ITERATIVE, DIVIDE_AND_CONQUER, ALGORITHM_COUNT };
#define EVERY_ORDER (1u << RG_DRL | 1u << RG_DEGLEX | 1u << RG_LEX | 1u << RG_WEIGHTED)

static const rg_algorithm ALGORITHMS[ALGORITHM_COUNT] = {
    {"auto", "Divide-and-conquer in one variable, and iterative in several.",
     "You want the answer.", 0, EVERY_ORDER},
    {"iterative", "Meets one linear condition at a time, keeping a minimal Groebner basis.",
     "There are several variables, or few conditions.", 0, EVERY_ORDER},
    {"divide-and-conquer",
     "Halves the conditions, and joins the halves by a product of polynomial matrices.",
     "There is one variable and the order is large: it is then quasi-linear.", 0, EVERY_ORDER},
};

const rg_algorithm *rg_syzygies_algorithm(size_t position) {
    return position < ALGORITHM_COUNT ? &ALGORITHMS[position] : NULL;
}

static size_t choose_algorithm(const rg_syzygies_request *request) {
    const char *name = request->algorithm ? request->algorithm : ALGORITHMS[AUTO].name;
    for (size_t i = 0; i < ALGORITHM_COUNT; i++) {
        if (strcmp(name, ALGORITHMS[i].name) == 0) {
            return i != AUTO ? i : request->dimension == 1 ? DIVIDE_AND_CONQUER : ITERATIVE;
        }
    }
    rg_fail(RG_INVALID_REQUEST, "/algorithm",
            "there is no algorithm \"%.60s\"; use auto, iterative or divide-and-conquer", name);
}

static double count_conditions(const rg_syzygies_request *request) {
    int n = request->dimension;
    double total = 0;
    for (size_t j = 0; request->orders && j < request->columns; j++) {
        double volume = 1;
        for (int v = 0; v < n; v++) {
            volume = fmin(volume * rg_monomial_at(request->orders, j, n)[v], 1e100);
        }
        total += volume;
    }
    for (size_t p = 0; p < request->point_count; p++) {
        double multiplicity = request->multiplicities ? request->multiplicities[p] : 1;
        double derivatives = 1;
        for (int v = 1; v <= n; v++) {
            derivatives = fmin(derivatives * (multiplicity - 1 + v) / v, 1e100);
        }
        total += derivatives * (double)request->columns;
    }
    return total;
}

/* A short text such as x^1000000000 has a value at 2 that no memory holds. */
static void check_values_are_small(const rg_syzygies_request *request) {
    int n = request->dimension;
    double bits[RG_MAX_DIMENSION] = {0};
    for (size_t i = 0; i < request->point_count * (size_t)n; i++) {
        double own = (double)fmpq_height_bits(request->points + i);
        bits[i % (size_t)n] = fmax(bits[i % (size_t)n], own > 1 ? own : 0);
    }
    for (size_t e = 0; e < request->rows * request->columns; e++) {
        for (size_t k = 0; k < request->matrix[e].length; k++) {
            double size = 0;
            for (int v = 0; v < n; v++) {
                size += bits[v] * rg_monomial_at(request->matrix[e].exponents, k, n)[v];
            }
            if (size > MAX_VALUE_BITS) {
                rg_fail(RG_LIMIT_EXCEEDED, "/matrix",
                        "over Q, the entry in row %zu and column %zu has values of up to %.3g "
                        "digits at the points; lower its degree or use a finite field",
                        e / request->columns, e % request->columns, size * log10(2));
            }
        }
    }
}

static void check_request(const rg_pool *pool, const rg_syzygies_request *request) {
    int n = request->dimension;
    if (n < 1 || n >= RG_MAX_DIMENSION) {
        rg_fail(RG_INVALID_REQUEST, "/variables", "there must be 1 to %d variables, not %d",
                RG_MAX_DIMENSION - 1, n);
    }
    if (request->rows == 0 || request->columns == 0) {
        rg_fail(RG_INVALID_REQUEST, "/matrix", "the matrix needs at least one row and one column");
    }
    if (request->orders && request->point_count > 0) {
        rg_fail(RG_INVALID_REQUEST, "/modulo", "give either orders or points, not both");
    }
    for (size_t i = 0; request->shifts && i < request->rows * (size_t)n; i++) {
        if (request->shifts[i] > RG_MAX_EXPONENT) {
            rg_fail(RG_INVALID_REQUEST, "/shifts", "a shift's exponents may not exceed %u",
                    RG_MAX_EXPONENT);
        }
    }
    double rows = (double)request->rows, conditions = count_conditions(request);
    double term = (double)(sizeof(fmpq) + (size_t)(n + 2) * sizeof(rg_exponent));
    rg_require_room(pool, rows * rows * (double)(sizeof(rg_polynomial) + sizeof(rg_mpoly)),
                    "/matrix", "a basis for so many rows");
    rg_require_room(pool, (rows + n) * conditions * term, "/modulo",
                    "a basis for so many conditions");
    if (conditions > RG_MAX_EXPONENT) {
        rg_fail(RG_LIMIT_EXCEEDED, "/modulo", "there are %.3g conditions, and the most is %u",
                conditions, RG_MAX_EXPONENT);
    }
    if (rg_domain_is_rational(&request->domain)) {
        check_values_are_small(request);
    }
}

/* A point that is given twice keeps its greater multiplicity. Its bytes serve as a hash key. */
static void import_points(rg_pool *pool, rg_module *module) {
    const rg_syzygies_request *request = module->request;
    const rg_field *field = module->ring.field;
    size_t n = (size_t)module->n, words = (n * field->size + 3) / sizeof(rg_exponent);
    rg_monoset *seen = rg_monoset_new(pool, (int)words);
    rg_exponent *key = RG_NEW(pool, rg_exponent, words + 1);
    module->points = rg_vec_new(pool, field, request->point_count * n);
    module->multiplicities = RG_NEW(pool, uint32_t, request->point_count);
    for (size_t p = 0; p < request->point_count; p++) {
        uint32_t multiplicity = request->multiplicities ? request->multiplicities[p] : 1;
        if (multiplicity > 0) {
            rg_vec_import(field, (rg_elt *)key, request->points + p * n, n);
            size_t k = rg_monoset_add(seen, key);
            rg_vec_copy(field, rg_at(field, module->points, k * n), (rg_elt *)key, n);
            module->multiplicities[k] = (uint32_t)rg_max(module->multiplicities[k], multiplicity);
        }
    }
    module->point_count = seen->list.count;
}

static rg_module_basis solve_multivariate(rg_pool *pool, const rg_module *module) {
    rg_pool *scratch = rg_pool_new(pool);
    rg_functionals functionals = rg_functionals_new(scratch, module);
    rg_syzygy_run run = rg_syzygy_run_new(pool, module, &functionals);
    rg_rows minimal = module->is_iterative
                          ? rg_syzygies_iterate_all(scratch, &run)
                          : rg_syzygies_halve(scratch, &run, 0, functionals.values);
    rg_module_basis basis = {run.leads, rg_rows_interreduce(pool, &run, minimal),
                             run.staircase_size};
    rg_pool_free(scratch);
    return basis;
}

typedef struct {
    rg_context *context;
    rg_pool *pool;
    rg_module module; /* Without a field. */
} task_state;

/* Sorts the rows, so that the images modulo all good primes agree. The detail is their leads. */
static void run_in_field(void *state, rg_image *image) {
    rg_module module = ((const task_state *)state)->module;
    module.ring.field = image->field;
    import_points(image->pool, &module);
    rg_module_basis basis = module.n == 1 ? rg_syzygies_univariate(image->pool, &module)
                                          : solve_multivariate(image->pool, &module);
    size_t m = module.request->rows;
    const uint32_t *sorted = rg_module_rank(image->pool, &module, &basis.leads);
    rg_monomials *leads = RG_NEW(image->pool, rg_monomials, 1);
    image->count = basis.leads.count * m;
    image->polynomials = RG_NEW(image->pool, rg_mpoly, image->count);
    for (size_t i = 0; i < basis.leads.count; i++) {
        memcpy(image->polynomials + i * m, basis.entries + sorted[i] * m, m * sizeof(rg_mpoly));
        rg_monomials_push(image->pool, leads,
                          rg_monomial_at(basis.leads.exponents, sorted[i], module.n + 1),
                          module.n + 1);
    }
    image->rank = basis.staircase_size;
    image->detail = leads;
}

static bool check_candidate(void *state, const rg_lifted *candidate) {
    const task_state *task = state;
    const rg_syzygies_request *request = task->module.request;
    double *clock = rg_clock_switch(task->context, &task->context->stats.verify_seconds);
    bool holds = rg_syzygies_hold(task->pool, request, candidate->polynomials,
                                  candidate->count / request->rows);
    rg_clock_switch(task->context, clock);
    return holds;
}

static rg_monomials staircase_terms(rg_pool *pool, const rg_module *module,
                                    const rg_monomials *leads) {
    int n = module->n;
    rg_monomials terms = {0};
    for (size_t position = 0; position < module->request->rows; position++) {
        rg_monomials own = {0}, below;
        for (size_t i = 0; i < leads->count; i++) {
            const rg_exponent *lead = rg_monomial_at(leads->exponents, i, n + 1);
            if (lead[n] == position) {
                rg_monomials_push(pool, &own, lead, n);
            }
        }
        rg_staircase_below(pool, module->ring.order, &below, &own);
        rg_monomial term;
        term[n] = (rg_exponent)position;
        for (size_t k = 0; k < below.count; k++) {
            rg_monomial_set(term, rg_monomial_at(below.exponents, k, n), n);
            rg_monomials_push(pool, &terms, term, n + 1);
        }
    }
    return terms;
}

/* Sorts terms, and splits them into monomials and the positions, which it returns. */
static size_t *split_terms(const task_state *task, rg_monomials *monomials,
                           const rg_monomials *terms) {
    int n = task->module.n;
    const uint32_t *sorted = rg_module_rank(task->pool, &task->module, terms);
    size_t *positions = RG_NEW(task->context->pool, size_t, terms->count);
    for (size_t k = 0; k < terms->count; k++) {
        const rg_exponent *term = rg_monomial_at(terms->exponents, sorted[k], n + 1);
        rg_monomials_push(task->context->pool, monomials, term, n);
        positions[k] = term[n];
    }
    return positions;
}

static void find_syzygies(rg_context *context, rg_pool *scratch, void *out, const void *in) {
    const rg_syzygies_request *request = in;
    rg_syzygies_result *result = out;
    check_request(scratch, request);
    size_t algorithm = choose_algorithm(request);
    int n = request->dimension;
    task_state task = {context, scratch, {.request = request, .n = n}};
    task.module.ring.order = rg_ordering_new(scratch, &request->order, n, "/order");
    task.module.is_iterative = algorithm == ITERATIVE;
    rg_report(context, "syzygies", 0, 0);
    rg_lift_task lifting = {.state = &task,
                            .dimension = n,
                            .run = run_in_field,
                            .check = check_candidate,
                            .is_reentrant = true};
    rg_lifted lifted = rg_lift(context, scratch, &request->domain, &lifting);
    const rg_monomials *leads = lifted.image->detail;
    rg_monomials staircase = staircase_terms(scratch, &task.module, leads);
    *result =
        (rg_syzygies_result){ALGORITHMS[algorithm].name, leads->count, .basis = lifted.polynomials};
    result->leading_positions = split_terms(&task, &result->leading, leads);
    result->staircase_positions = split_terms(&task, &result->staircase, &staircase);
    rg_report(context, "syzygies", staircase.count, leads->count);
}

rg_status rg_syzygies(rg_context *context, rg_syzygies_result *result,
                      const rg_syzygies_request *request) {
    return rg_context_run(context, find_syzygies, result, request);
}
