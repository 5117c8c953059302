#include "tests/experiments/families.h"

#include <stdio.h>
#include <stdlib.h>

void *allocate(size_t count, size_t size) {
    void *memory = calloc(count + 1, size);
    if (!memory) {
        fputs("out of memory\n", stderr);
        exit(EXIT_FAILURE);
    }
    return memory;
}

size_t degree_of(monomial a) {
    size_t degree = 0;
    for (int k = 0; k < MOST_VARIABLES; k++) {
        degree += a.of[k];
    }
    return degree;
}

monomial product_of(monomial a, monomial b) {
    for (int k = 0; k < MOST_VARIABLES; k++) {
        a.of[k] += b.of[k];
    }
    return a;
}

int compare_drl(monomial a, monomial b) {
    if (degree_of(a) != degree_of(b)) {
        return degree_of(a) < degree_of(b) ? -1 : 1;
    }
    for (int k = MOST_VARIABLES; k-- > 0;) {
        if (a.of[k] != b.of[k]) {
            return a.of[k] > b.of[k] ? -1 : 1;
        }
    }
    return 0;
}

void step_drl(monomial *a, int dimension) {
    rg_exponent carried = a->of[0] + 1;
    a->of[0] = 0;
    for (int k = 1; k < dimension; k++) {
        if (a->of[k] > 0) {
            a->of[k]--;
            a->of[k - 1] = carried;
            return;
        }
    }
    a->of[dimension - 1] = carried;
}

static uint32_t draw(instance *sequence) {
    sequence->random = sequence->random * 6364136223846793005u + 1442695040888963407u;
    return (uint32_t)((sequence->random >> 32) % (PRIME - 1)) + 1;
}

static uint32_t multiply_add(uint32_t a, uint32_t b, uint32_t c) {
    return (uint32_t)(((uint64_t)a * b + c) % PRIME);
}

static monomial power_of(int variable, rg_exponent exponent) {
    monomial a = {{0}};
    a.of[variable] = exponent;
    return a;
}

static bool is_in_staircase(const instance *sequence, shape family, monomial a, rg_exponent d) {
    size_t variables = 0;
    for (int k = 0; k < sequence->dimension; k++) {
        variables += a.of[k] > 0;
        if (family == RECTANGLE && a.of[k] >= sequence->sides.of[k]) {
            return false;
        }
    }
    return family == RECTANGLE || (degree_of(a) < d && (family == SIMPLEX || variables <= 1));
}

static void list_staircase(instance *sequence, shape family, rg_exponent d) {
    int n = sequence->dimension;
    if (family == SHAPE_POSITION) {
        sequence->staircase = allocate(d, sizeof(monomial));
        for (; sequence->size < d; sequence->size++) {
            sequence->staircase[sequence->size] = power_of(n - 1, (rg_exponent)sequence->size);
        }
        return;
    }
    sequence->staircase = allocate((size_t)d * d * (n == 3 ? d : 1), sizeof(monomial));
    for (monomial a = {{0}}; degree_of(a) < 2 * (size_t)d; step_drl(&a, n)) {
        if (is_in_staircase(sequence, family, a, d)) {
            sequence->staircase[sequence->size++] = a;
        }
    }
}

/* Random points have a simplex as their DRL staircase, or a line in LEX. For an L they lie on
 * lines through one point, in the directions of the axes of a random triangular basis. */
static void draw_points(instance *sequence, shape family) {
    size_t n = (size_t)sequence->dimension;
    uint32_t origin[MOST_VARIABLES], directions[MOST_VARIABLES][MOST_VARIABLES];
    for (size_t k = 0; k < n; k++) {
        origin[k] = draw(sequence);
        for (size_t j = 0; j < n; j++) {
            directions[k][j] = j <= k ? draw(sequence) : 0;
        }
    }
    sequence->powers = allocate(sequence->size * n * sequence->reach, sizeof(uint32_t));
    for (size_t i = 0; i < sequence->size; i++) {
        size_t axis = 0;
        while (axis + 1 < n && sequence->staircase[i].of[axis] == 0) {
            axis++;
        }
        uint32_t distance = i > 0 ? draw(sequence) : 0;
        for (size_t k = 0; k < n; k++) {
            uint32_t *powers = sequence->powers + (i * n + k) * sequence->reach;
            uint32_t coordinate = family == L_SHAPE
                                      ? multiply_add(distance, directions[axis][k], origin[k])
                                      : draw(sequence);
            powers[0] = 1;
            for (size_t e = 1; e < sequence->reach; e++) {
                powers[e] = multiply_add(powers[e - 1], coordinate, 0);
            }
        }
    }
}

static uint32_t *cell(const instance *sequence, monomial a) {
    size_t position = 0;
    for (int k = 0; k < sequence->dimension; k++) {
        position = position * sequence->reach + a.of[k];
    }
    return sequence->terms + position;
}

/* Pure powers with any tails are a Groebner basis, so the tails and the first terms are random. */
static void draw_relations(instance *sequence) {
    size_t n = (size_t)sequence->dimension;
    sequence->tails = allocate(n * sequence->size, sizeof(uint32_t));
    for (size_t i = 0; i < sequence->size; i++) {
        *cell(sequence, sequence->staircase[i]) = sequence->weights[i];
        for (size_t k = 0; k < n; k++) {
            monomial lead = power_of((int)k, sequence->sides.of[k]);
            bool is_below = compare_drl(sequence->staircase[i], lead) < 0;
            sequence->tails[k * sequence->size + i] = is_below ? draw(sequence) : 0;
        }
    }
}

instance instance_new(shape family, int dimension, rg_exponent d) {
    instance sequence = {.dimension = dimension,
                         .order = family == SHAPE_POSITION ? RG_LEX : RG_DRL,
                         .sides = {{d, d / 2, (d + 2) / 3}},
                         .random = d};
    list_staircase(&sequence, family, d);
    sequence.top_of_staircase = sequence.staircase[sequence.size - 1];
    monomial largest_lead = power_of(0, family == SHAPE_POSITION ? 1 : d);
    bool is_lead_larger =
        family == SHAPE_POSITION || compare_drl(largest_lead, sequence.top_of_staircase) > 0;
    sequence.top = is_lead_larger ? largest_lead : sequence.top_of_staircase;
    sequence.reach = 4 * (degree_of(sequence.top_of_staircase) + 4);
    sequence.weights = allocate(sequence.size, sizeof(uint32_t));
    for (size_t i = 0; i < sequence.size; i++) {
        sequence.weights[i] = draw(&sequence);
    }
    if (family != SHAPE_POSITION) {
        size_t side = sequence.reach;
        sequence.terms = allocate(side * side * (dimension == 3 ? side : 1), sizeof(uint32_t));
    }
    if (family == RECTANGLE) {
        draw_relations(&sequence);
    } else {
        draw_points(&sequence, family);
    }
    return sequence;
}

void instance_clear(instance *sequence) {
    free(sequence->staircase);
    free(sequence->weights);
    free(sequence->powers);
    free(sequence->tails);
    free(sequence->terms);
}

static void fill_next_degree(instance *sequence) {
    int n = sequence->dimension;
    size_t degree = ++sequence->filled_degree;
    for (monomial a = power_of(n - 1, (rg_exponent)degree); degree_of(a) == degree;
         step_drl(&a, n)) {
        int k = 0;
        while (k < n && a.of[k] < sequence->sides.of[k]) {
            k++;
        }
        if (k == n) {
            continue;
        }
        monomial shift = a;
        shift.of[k] -= sequence->sides.of[k];
        const uint32_t *tail = sequence->tails + (size_t)k * sequence->size;
        for (size_t i = 0; i < sequence->size && tail[i] != 0; i++) {
            uint32_t term = *cell(sequence, product_of(shift, sequence->staircase[i]));
            *cell(sequence, a) = multiply_add(tail[i], term, *cell(sequence, a));
        }
    }
}

static uint32_t sum_of_exponentials(const instance *sequence, monomial a) {
    size_t n = (size_t)sequence->dimension;
    uint32_t sum = 0;
    for (size_t i = 0; i < sequence->size; i++) {
        uint32_t product = sequence->weights[i];
        for (size_t k = 0; k < n; k++) {
            product =
                multiply_add(product, sequence->powers[(i * n + k) * sequence->reach + a.of[k]], 0);
        }
        sum = multiply_add(product, 1, sum);
    }
    return sum;
}

uint32_t instance_term(instance *sequence, const rg_exponent *index) {
    size_t n = (size_t)sequence->dimension;
    monomial a = {{0}};
    for (size_t k = 0; k < n; k++) {
        a.of[k] = index[k];
    }
    if (degree_of(a) >= sequence->reach) {
        fputs("a term was asked for that is further out than foreseen\n", stderr);
        exit(EXIT_FAILURE);
    }
    if (!sequence->terms) {
        return sum_of_exponentials(sequence, a);
    }
    while (sequence->tails && sequence->filled_degree < degree_of(a)) {
        fill_next_degree(sequence);
    }
    if (sequence->powers && *cell(sequence, a) == 0) {
        *cell(sequence, a) = sum_of_exponentials(sequence, a);
    }
    return *cell(sequence, a);
}
