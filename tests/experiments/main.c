/* Runs the papers' families through every algorithm, checks each answer, and writes the counts and
 * their plots to a folder. It prints the counts at each family's largest size, with the times. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tests/experiments/families.h"
#include "tests/experiments/plot.h"

/* Scalar-FGLM in LEX is left out once its matrix would have more rows than this. */
enum { MOST_HANKEL_ROWS = 2500 };

typedef struct {
    const char *name, *title;
    shape family;
    int dimension;                  /* 0 if it grows: the side is then 2^(dimension - 1). */
    rg_exponent sizes[MOST_POINTS]; /* The sides d, or the dimensions. */
} experiment;

static const experiment EXPERIMENTS[] = {
    {"rectangle-2d", "Rectangle, 2-D", RECTANGLE, 2, {4, 6, 8, 12, 16, 24, 32, 44}},
    {"l-shape-2d", "L shape, 2-D", L_SHAPE, 2, {3, 4, 6, 8, 12, 16, 24, 32, 48, 64}},
    {"simplex-2d", "Simplex, 2-D", SIMPLEX, 2, {3, 4, 6, 8, 12, 16, 24, 32, 48}},
    {"rectangle-3d", "Rectangle, 3-D", RECTANGLE, 3, {4, 6, 8, 10, 12, 14}},
    {"l-shape-3d", "L shape, 3-D", L_SHAPE, 3, {3, 4, 6, 8, 12, 16, 20}},
    {"simplex-3d", "Simplex, 3-D", SIMPLEX, 3, {3, 4, 6, 8, 10, 12, 14}},
    {"shape-3d", "Shape position, 3-D, LEX", SHAPE_POSITION, 3, {4, 8, 16, 32, 64, 128, 256, 512}},
    {"eco",
     "Eco: shape position in 3 to 10 variables, LEX",
     SHAPE_POSITION,
     0,
     {3, 4, 5, 6, 7, 8, 9, 10}},
};

typedef enum { ON_ORACLE, ON_TABLE, WITH_ROWS } variant;

typedef struct {
    const char *label, *algorithm;
    variant how;
} contender;

static const contender CONTENDERS[] = {
    {"auto", "auto", ON_ORACLE},
    {"auto on a table", "auto", ON_TABLE},
    {"bms", "bms", ON_ORACLE},
    {"adaptive-bms", "adaptive-bms", ON_ORACLE},
    {"scalar-fglm", "scalar-fglm", ON_ORACLE},
    {"adaptive-scalar-fglm", "adaptive-scalar-fglm", ON_ORACLE},
    {"polynomial-scalar-fglm", "polynomial-scalar-fglm", ON_ORACLE},
    {"polynomial-scalar-fglm with rows", "polynomial-scalar-fglm", WITH_ROWS},
    {"adaptive-polynomial-scalar-fglm", "adaptive-polynomial-scalar-fglm", ON_ORACLE},
    {"border-basis", "border-basis", ON_ORACLE},
    {"shape-position", "shape-position", ON_ORACLE},
};
#define CONTENDER_COUNT (sizeof CONTENDERS / sizeof *CONTENDERS)

typedef struct {
    instance *sequence;
    uint64_t round_trips;
    rg_stats stats;
} measurement;

static void require(bool condition, const char *subject, const char *complaint) {
    if (!condition) {
        fprintf(stderr, "%s: %s\n", subject, complaint);
        exit(EXIT_FAILURE);
    }
}

static bool answer(void *user, fmpq *values, const rg_monomials *indices, rg_error *error) {
    (void)error;
    measurement *m = user;
    m->round_trips++;
    for (size_t i = 0; i < indices->count; i++) {
        const rg_exponent *index = indices->exponents + i * (size_t)m->sequence->dimension;
        fmpq_set_ui(values + i, instance_term(m->sequence, index), 1);
    }
    return true;
}

/* The terms up to `stop` in DRL. They are small integers, which need no clearing. */
static rg_terms tabulate(instance *sequence, monomial stop) {
    size_t count = 0, n = (size_t)sequence->dimension;
    for (monomial a = {{0}}; compare_drl(a, stop) <= 0; step_drl(&a, sequence->dimension)) {
        count++;
    }
    rg_exponent *indices = allocate(count * n, sizeof *indices);
    fmpq *values = allocate(count, sizeof *values);
    monomial a = {{0}};
    for (size_t i = 0; i < count; i++, step_drl(&a, sequence->dimension)) {
        memcpy(indices + i * n, a.of, n * sizeof *indices);
        fmpq_set_ui(values + i, instance_term(sequence, a.of), 1);
    }
    return (rg_terms){sequence->dimension, {count, indices}, values, NULL};
}

/* Each relation must hold at a shift outside the staircase, which a wrong one does by a chance of 1
 * in PRIME. */
static bool is_right(instance *sequence, const rg_guess_result *result) {
    size_t n = (size_t)sequence->dimension;
    for (size_t i = 0; i < result->count; i++) {
        const rg_polynomial *g = &result->basis[i].polynomial;
        uint64_t sum = 0;
        for (size_t j = 0; j < g->length; j++) {
            monomial index = {{0}};
            memcpy(index.of, g->exponents + j * n, n * sizeof *index.of);
            index = product_of(index, sequence->top_of_staircase);
            index.of[0] += 3;
            uint64_t coefficient = fmpz_get_ui(fmpq_numref(g->coefficients + j));
            sum = (sum + coefficient * instance_term(sequence, index.of)) % PRIME;
        }
        if (sum != 0) {
            return false;
        }
    }
    return result->closed && result->staircase.count == sequence->size;
}

static const rg_algorithm *find_algorithm(const char *name) {
    size_t i = 0;
    while (strcmp(rg_guess_algorithm(i)->name, name) != 0) {
        i++;
    }
    return rg_guess_algorithm(i);
}

static size_t largest_degree(const instance *sequence) {
    return sequence->order == RG_LEX ? sequence->size : degree_of(sequence->top);
}

static bool takes_part(const contender *c, const instance *sequence) {
    double rows = 1;
    for (int k = 1; k <= sequence->dimension; k++) {
        rows = rows * (double)(largest_degree(sequence) + (size_t)k) / k;
    }
    bool is_lex = sequence->order == RG_LEX;
    return find_algorithm(c->algorithm)->orders & 1u << sequence->order &&
           !(is_lex && c->how == ON_TABLE) &&
           !(is_lex && strcmp(c->algorithm, "scalar-fglm") == 0 && rows > MOST_HANKEL_ROWS);
}

/* The least that is sure to give the basis. `stop` is the sharp one of Proposition 9. */
static rg_guess_options options_for(const contender *c, const instance *sequence,
                                    const monomial *stop) {
    unsigned takes = strcmp(c->algorithm, "auto") == 0 ? 0 : find_algorithm(c->algorithm)->options;
    bool is_border = strcmp(c->algorithm, "border-basis") == 0;
    size_t border_degree = 2 * degree_of(sequence->top_of_staircase) + 1;
    rg_guess_options options = {
        .stop = takes & RG_OPTION_STOP ? stop->of : NULL,
        .has_degree = takes & RG_OPTION_DEGREE,
        .degree = (uint32_t)(is_border ? border_degree : largest_degree(sequence)),
        .has_staircase_size = takes & RG_OPTION_STAIRCASE_SIZE,
        .staircase_size = sequence->size,
        .skip_reduce = true,
        .skip_verify = true};
    if (c->how == WITH_ROWS) {
        options.stop = options.rows = sequence->top.of;
    }
    return options;
}

static measurement measure(const contender *c, instance *sequence) {
    measurement m = {.sequence = sequence};
    monomial stop = product_of(sequence->top_of_staircase, sequence->top);
    fmpz prime = PRIME;
    rg_oracle oracle = {.fetch = answer, .user = &m};
    rg_terms table = c->how == ON_TABLE ? tabulate(sequence, stop) : (rg_terms){0};
    rg_guess_request request = {
        .domain = {.characteristic = &prime},
        .terms = table.values ? table : (rg_terms){sequence->dimension, .oracle = &oracle},
        .order = {.kind = sequence->order},
        .algorithm = c->algorithm,
        .options = options_for(c, sequence, &stop)};
    rg_context *context = rg_context_new(NULL);
    require(context != NULL, c->label, "out of memory");
    rg_guess_result result = {0};
    require(rg_domain_check(context, &request.domain) == RG_OK &&
                rg_guess(context, &result, &request) == RG_OK,
            c->label, rg_context_error(context)->message);
    require(is_right(sequence, &result), c->label, "the answer is wrong");
    m.stats = *rg_context_stats(context);
    rg_context_free(context);
    free(table.indices.exponents);
    free((fmpq *)table.values);
    return m;
}

static void record(FILE *counts, series *curve, const experiment *e, rg_exponent d, measurement m,
                   bool is_largest) {
    rg_operations made = m.stats.operations;
    uint64_t operations = made.additions + made.multiplications + made.inversions;
    double size = (double)m.sequence->size;
    curve->x[curve->count] = size;
    curve->y[0][curve->count] = (double)m.stats.queries / size;
    curve->y[1][curve->count++] = (double)operations / (size * size);
    fprintf(counts, "%s,%d,%u,%zu,%s,%" PRIu64 ",%" PRIu64 ",%" PRIu64 ",%" PRIu64 "\n", e->name,
            m.sequence->dimension, d, m.sequence->size, curve->name, m.stats.queries, m.round_trips,
            operations, m.stats.relation_tests);
    if (is_largest) {
        printf("%-13s %5zu  %-33s %8" PRIu64 " %6" PRIu64 " %12" PRIu64 " %8.3f\n", e->name,
               m.sequence->size, curve->name, m.stats.queries, m.round_trips, operations,
               m.stats.compute_seconds);
    }
}

static void run_experiment(FILE *counts, const char *folder, const experiment *e) {
    series curves[CONTENDER_COUNT] = {{0}};
    for (const rg_exponent *size = e->sizes; *size; size++) {
        rg_exponent d = e->dimension ? *size : 1u << (*size - 1);
        instance sequence = instance_new(e->family, e->dimension ? e->dimension : (int)*size, d);
        for (size_t i = 0; i < CONTENDER_COUNT; i++) {
            curves[i].name = CONTENDERS[i].label;
            if (takes_part(&CONTENDERS[i], &sequence)) {
                record(counts, &curves[i], e, d, measure(&CONTENDERS[i], &sequence), !size[1]);
            }
        }
        instance_clear(&sequence);
    }
    char path[4096];
    snprintf(path, sizeof path, "%s/%s.svg", folder, e->name);
    figure f = {e->title,
                "size of the staircase, |S|",
                {"terms read / |S|", "field operations / |S|&#178;"},
                CONTENDER_COUNT,
                curves};
    require(write_figure(path, &f), path, "cannot be written");
}

int main(int count, char **arguments) {
    require(count == 2, "usage", "experiments FOLDER");
    char path[4096];
    snprintf(path, sizeof path, "%s/counts.csv", arguments[1]);
    FILE *counts = fopen(path, "w");
    require(counts != NULL, path, "cannot be written");
    fputs("family,dimension,d,staircase,algorithm,queries,round_trips,operations,relation_tests\n",
          counts);
    printf("%-13s %5s  %-33s %8s %6s %12s %8s\n", "family", "|S|", "algorithm", "queries", "trips",
           "operations", "seconds");
    for (size_t i = 0; i < sizeof EXPERIMENTS / sizeof *EXPERIMENTS; i++) {
        run_experiment(counts, arguments[1], &EXPERIMENTS[i]);
        fflush(stdout);
    }
    require(fclose(counts) == 0, path, "cannot be written");
    return EXIT_SUCCESS;
}
