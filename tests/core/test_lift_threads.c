/* Rational answers from modular runs, on one thread and on several. */
#include "core/lift/lift.h"
#include "tests/core/sequences.h"

enum { COUNT = 12, NOTED_PRIMES = 8 };

/* A task whose answer is a given vector, and which notes the primes that it meets. */
typedef struct {
    const fmpq *numbers;
    size_t runs;
    uint64_t primes[NOTED_PRIMES];
} echo;

static void run_echo(void *state, rg_image *image) {
    echo *task = state;
    if (task->runs < NOTED_PRIMES) {
        task->primes[task->runs++] = image->field->prime;
    }
    rg_elt *values = rg_vec_new(image->pool, image->field, COUNT);
    rg_vec_import(image->field, values, task->numbers, COUNT);
    image->count = 1;
    image->polynomials = RG_NEW(image->pool, rg_mpoly, 1);
    image->polynomials[0] = rg_mpoly_from_dense(image->pool, image->field, 1, 0, values, COUNT);
}

static void draw_integer(fmpz *out, rg_random *random, size_t words) {
    fmpz_one(out);
    for (size_t i = 0; i < words; i++) {
        fmpz_mul_2exp(out, out, 64);
        fmpz_add_ui(out, out, rg_random_word(random));
    }
}

static uint64_t assert_echoed(uint64_t seed, echo *task) {
    rg_context *own = rg_context_new(&(rg_settings){.seed = seed});
    rg_lifted lifted = rg_lift(own, own->pool, &(rg_domain){0},
                               &(rg_lift_task){.state = task, .dimension = 1, .run = run_echo});
    assert_int_equal(lifted.polynomials[0].length, COUNT);
    for (size_t i = 0; i < COUNT; i++) {
        assert_true(
            fmpq_equal(lifted.polynomials[0].coefficients + i, task->numbers + COUNT - 1 - i));
    }
    uint64_t primes = own->stats.primes;
    rg_context_free(own);
    return primes;
}

static fmpq *draw_numbers(rg_context *context, size_t numerator_words, size_t denominator_words) {
    fmpq *numbers = rg_rationals_new(context->pool, COUNT);
    for (size_t i = 0; i < COUNT; i++) {
        draw_integer(fmpq_numref(numbers + i), &context->random, numerator_words);
        draw_integer(fmpq_denref(numbers + i), &context->random, denominator_words);
        fmpq_canonicalise(numbers + i);
        fmpq_mul_si(numbers + i, numbers + i, i % 2 ? -1 : 1);
    }
    return numbers;
}

static void primes_follow_the_size_of_the_answer(rg_context *context) {
    uint64_t seed = context->settings.seed;
    assert_int_equal(assert_echoed(seed, &(echo){.numbers = draw_numbers(context, 0, 0)}), 2);
    assert_in_range(assert_echoed(seed, &(echo){.numbers = draw_numbers(context, 30, 0)}), 33, 40);
    assert_in_range(assert_echoed(seed, &(echo){.numbers = draw_numbers(context, 30, 30)}), 65, 76);
}

static void unlucky_primes_do_no_harm(rg_context *context) {
    fmpq *numbers = draw_numbers(context, 8, 8);
    echo task = {.numbers = numbers};
    assert_echoed(7, &task);
    fmpz_mul_ui(fmpq_denref(numbers), fmpq_denref(numbers), task.primes[0]);
    fmpz_mul_ui(fmpq_numref(numbers + 1), fmpq_numref(numbers + 1), task.primes[1]);
    fmpz_mul_ui(fmpq_numref(numbers + 2), fmpq_numref(numbers + 2), task.primes[3]);
    assert_echoed(7, &task);
}

/* Modulo each of the first primes this sequence is zero, and only the exact check can tell. */
static void a_sequence_made_to_fool_the_primes_does_not(rg_context *context) {
    echo task = {.numbers = draw_numbers(context, 8, 8)};
    assert_echoed(7, &task);
    fmpq *terms = rg_rationals_new(context->pool, 6);
    for (size_t i = 0; i < 6; i++) {
        fmpq_set_si(terms + i, 1 << i, 1);
        for (size_t k = 0; k < NOTED_PRIMES; k++) {
            fmpq_mul_ui(terms + i, terms + i, task.primes[k]);
        }
    }
    rg_context *own = rg_context_new(&(rg_settings){.seed = 7});
    rg_guess_result result;
    assert_succeeds(
        own, rg_guess(own, &result, &(rg_guess_request){.terms = {1, {6, NULL}, terms, NULL}}));
    assert_string_equal(test_basis_text(context, &result, 1), "x - 2");
    assert_true(own->stats.primes > NOTED_PRIMES);
    rg_context_free(own);
}

static void huge_unconfirmed_relations_wait_to_be_asked_for(rg_context *context) {
    enum { TERMS = 200 };
    fmpq *terms = rg_rationals_new(context->pool, TERMS);
    for (size_t i = 0; i < TERMS; i++) {
        draw_integer(fmpq_numref(terms + i), &context->random, 1);
    }
    rg_guess_request request = {.terms = {1, {TERMS, NULL}, terms, NULL}};
    rg_guess_result result;
    assert_succeeds(context, rg_guess(context, &result, &request));
    assert_true(result.count == 0 && !result.closed && result.staircase.count == TERMS / 2);
    assert_non_null(strstr(rg_context_warning(context, 0), "lift_all"));
    request.options.lift_all = true;
    assert_succeeds(context, rg_guess(context, &result, &request));
    assert_true(result.count == 1 && result.closed && result.verdict == RG_UNCONFIRMED);
}

static void threads_give_the_same_answer(rg_context *context) {
    rg_monomials staircase = test_staircase(context, TEST_SIMPLEX, 2, 12);
    test_sequence *u = test_exponentials(context, (rg_domain){0}, 2, staircase, NULL);
    rg_guess_request request = {.terms = test_table(u, test_simplex(context, 2, 24))};
    rg_context *own = rg_context_new(&(rg_settings){.threads = 3});
    rg_guess_result result;
    assert_succeeds(own, rg_guess(own, &result, &request));
    assert_guessed(u, &result);
    assert_int_equal(result.verdict, RG_CONFIRMED);
    assert_int_equal(own->stats.queries, request.terms.indices.count);
    rg_context *single = rg_context_new(NULL);
    assert_succeeds(single, rg_guess(single, &result, &request));
    assert_int_equal(own->stats.primes, single->stats.primes);
    rg_context_free(single);
    rg_context_free(own);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CORE_TEST(primes_follow_the_size_of_the_answer),
        CORE_TEST(unlucky_primes_do_no_harm),
        CORE_TEST(a_sequence_made_to_fool_the_primes_does_not),
        CORE_TEST(huge_unconfirmed_relations_wait_to_be_asked_for),
        CORE_TEST(threads_give_the_same_answer),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
