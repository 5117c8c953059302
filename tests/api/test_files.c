/* Each file is compared, term by term, with the clean JSON that it stands for. */
#include <iconv.h>

#include "api/render/render.h"
#include "core/poly/monomial.h"
#include "tests/api/bare_job.h"
#include "tests/api/support.h"

typedef struct {
    const char *text;
    const char *format; /* NULL if the file is refused; */
    const char *terms;  /* then this is a part of the message. */
    const char *query;
    const char *warning; /* NULL if there is none. */
    int64_t offset[2];
} sample;

typedef struct {
    rg_context *context;
    api_span body;
    const char *query;
    api_job *job;
    const char *table; /* The terms with their indices, in order. */
} reading;

static void read_table(void *argument) {
    reading *r = argument;
    r->job = bare_job(r->context, r->body, r->query, (api_limits)API_DEFAULT_LIMITS);
    rg_terms terms = api_read_sequence(r->job);
    rg_pool *pool = r->context->pool;
    const rg_ordering *order = rg_ordering_new(pool, NULL, terms.dimension, NULL);
    const uint32_t *rank =
        terms.indices.exponents ? rg_monomials_rank(pool, order, &terms.indices) : NULL;
    api_writer *out = api_writer_new(pool);
    for (rg_exponent i = 0; i < terms.indices.count; i++) {
        api_write_monomial(
            out, rank ? rg_monomial_at(terms.indices.exponents, rank[i], terms.dimension) : &i,
            terms.dimension);
        api_write_number(out, terms.values + (rank ? rank[i] : i));
    }
    r->table = api_writer_text(out);
}

static void free_context(void *context) {
    rg_context_free(context);
}

static reading read_body(rg_context *outer, api_span body, const char *query, rg_error *error) {
    reading r = {rg_context_new(NULL), body, .query = query};
    rg_pool_defer(outer->pool, free_context, r.context);
    rg_try(read_table, &r, error);
    return r;
}

static void check_body(rg_context *context, const sample *s, api_span body) {
    rg_error error;
    reading actual = read_body(context, body, s->query, &error);
    if (s->format ? error.status != RG_OK : !strstr(error.message, s->terms)) {
        fail_msg("%s\ngave: %s", s->text, error.status == RG_OK ? actual.table : error.message);
    }
    if (!s->format) {
        return;
    }
    const char *json =
        with_double_quotes(context, rg_format(context->pool, "{'terms': %s}", s->terms));
    reading expected = read_body(context, (api_span){json, strlen(json)}, NULL, &error);
    const char *warning = rg_context_warning(actual.context, 0);
    if (strcmp(actual.table, expected.table) != 0 || !strstr(actual.job->input, s->format) ||
        memcmp(actual.job->offset, s->offset,
               rg_min((size_t)actual.job->offset_count, 2) * sizeof *s->offset) != 0 ||
        (s->warning ? !warning || !strstr(warning, s->warning) : warning != NULL)) {
        fail_msg("%s\ngave: %s as %s from %lld, warning: %s", s->text, actual.table,
                 actual.job->input, (long long)actual.job->offset[0], warning ? warning : "none");
    }
}

static void check_samples(rg_context *context, const sample *samples) {
    for (; samples->text; samples++) {
        check_body(context, samples, (api_span){samples->text, strlen(samples->text)});
    }
}

#define LIST "[1, -2, 30, 400]"
#define GRID "[[5, 3, 7], [2, 9, 4], [8, 1, 6]]"
#define PASCAL "[[1, 0, 0], [1, 1, 0], [1, 2, 1]]"
#define THOUSANDS "[610, 987, 1597, 2584]"
#define HALVES "[1, 0.5, 0.25, 0.125]"

static void lists(rg_context *context) {
    static const char *const texts[] = {
        "1,-2,30,400",
        " 1 -2  30   400 ",
        "1; -2; 30; 400;",
        "1\t-2\t30\t400",
        "1\r-2\r30\r400\r\x1a",
        "1\r\r\n-2\r\r\n30\r\r\n400",
        "1, \u22122, +30, 400, \u2026",
        "1, \u20132,\u00a030, 400...",
        "1, -2, 30, 400, . . .",
        "1, -2, 30, 400, etc.",
        "1, -2, 30, 400.",
        "1, -2, 30,\n400",
        "1,\n-2, 30,\n400,\n...",
        "[1, -2,\n 30, 400]",
        "{1, -2, 30, 400};",
        "(1, -2, 30, 400)",
        "[  1.  -2.  30. 400.]",
        "\"1\" \"-2\" \"30\" \"400\"",
        "1, -2,\n30, 400,",
        "a := [1, -2, 30, 400]:",
        "# values [sic]\nu = np.array([  1,  -2,\n  30, 400])",
        "['1', '-2', \"30\", '400']",
        "My terms: 1, -2, 30,\n400",
        "a(n) = 1, -2, 30, 400",
        "A000001 ,1,-2,30,400,",
        "Table 1\n1, -2, 30, 400",
        "2024 results\nvalue\n1\n-2\n30\n400",
        "Caf\xe9 \x96 terms\n1\n\2262\n30\n400\n\x85",
        "\uFF11\uFF0C\uFF0D\uFF12\uFF0C30\uFF0C400",
        "=\"1\",'-2,\"30\",4e2",
        "1,,\n-2,,\n30,,\n400,,",
        ",,1\n,,-2\n,,30\n,,400",
        "Jan,1\nFeb,-2\nMar,30\nApr,400",
        "```\n1, -2, 30, 4\\\n00\n```",
    };
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++) {

        check_samples(context, (sample[]){{texts[i], "list", .terms = LIST}, {0}});
    }
    check_samples(
        context,
        (sample[]){
            {"1,?,3,,5", "list", "[1, null, 3, null, 5]", .warning = "empty cells"},
            {"1\n2\n\n4\n5", "list", "[1, 2, 4, 5]", .warning = "line 3 has no term"},
            {"1\n2\n4\nSource: me", "list", "[1, 2, 4]", .warning = "skipped as a note"},
            {"n,3,4,5,6\na(n),1,-2,30,400", "list", LIST, .offset = {3}},
            {"1 -2\n30 400", "list", LIST, .query = "format=list"},
            {"1/2, 1/3", "list", "['1/2', '1/3']", .query = "offset=7", .offset = {7}},
            {"12358", "list", "[12358]", .warning = "--data-binary"},
            {"1, 2, ..., 100", NULL, .terms = "\"...\""},
            {"1, 2, ...\n99, 100", NULL, "ellipsis", .query = "format=list"},
            {"1\n2\n...\n100", NULL, .terms = "ellipsis"},
            {"1, 2, 3 4, 5", NULL, .terms = "\"3 4\""},
            {"1 2\n3 4 5\n6", NULL, .terms = "layout"},
            {"", NULL, .terms = "no sequence"},
            {"{'terms': [1, 2]}", NULL, .terms = "JSON"},
            {"```\n{\n\"terms\": [\n1,\n2\n],\n\"field\": \"GF(2)\"}\n```", NULL, .terms = "JSON"},
            {"value\ninf\n1\n2", NULL, .terms = "inf"},
            {"value\nabout 5\n1\n2", "list", "[1, 2]", .warning = "title"},
            {"terms=1%2C2%2C4", NULL, .terms = "no terms"},
            {"2^0, 2^1, 2^2", NULL, .terms = "\"2^0\" is not a number"},
            {"PK\3\4", NULL, .terms = "workbook"},
            {0},
        });
}

static void indexed_files(rg_context *context) {
    check_samples(
        context,
        (sample[]){
            {"# A1\n\n3 1\n4\t-2\n\n5  30 # note\n6 400\n", "indexed", LIST, .offset = {3}},
            {"-1 1\n0 -2\n1 30\n2 400", "indexed", LIST, .offset = {-1}},
            {"n,a(n)\n0,1\n1,-2\n2,30\n3,400", "indexed", .terms = LIST},
            {"n\t\ta(n)\n0\t\t1\n1\t\t-2\n2\t\t30\n3\t400", "indexed", .terms = LIST},
            {"1.0,1.0\n2.0,-2.0\n3.0,30.0\n4.0,400.0", "indexed", LIST, .offset = {1}},
            {"a(2) = 1\na(3) = -2\na(4) = 30\na(5) = 400", "indexed", LIST, .offset = {2}},
            {"1. 1\n2. -2\n3. 30\n4. 400", "indexed", LIST, .offset = {1}},
            {"1: 1\n2: -2\n3: 30\n4: 400", "indexed", LIST, .offset = {1}},
            {"0.0e+00 1.0e+00\n1.0e+00 -2\n2E+00 30\n3 400", "indexed", .terms = LIST},
            {",n,a\n0,3,1\n1,4,-2\n2,5,30\n3,6,400", "indexed", LIST, .offset = {3}},
            {"a(n),n\n1,1\n-2,2\n30,3\n400,4", "indexed", LIST, .offset = {1}},
            {"n,a,note\n0,1,ok\n1,-2,\n2,30,ok\n3,400,new", "indexed", LIST,
             .warning = "last column"},
            {"n,a\nabout 1,5\n2,6\n3,7", "indexed", "[6, 7]", .warning = "title", .offset = {2}},
            {"n,a\nNaN,5\n2,6\n3,7", NULL, .terms = "line 2"},
            {"0 1\n1 -2\n2 30\n3 400\n4", "indexed", LIST, .warning = "unknown"},
            {"1 1\n2 1\n3 1\n4 1\n5 2\n6 1", "indexed", PASCAL, "layout=triangle",
             .offset = {1, 1}},
            {"0 5\n1 6\n3 8", "indexed", "[5, 6, null, 8]", .query = "format=indexed"},
            {"1,0,7\n1,1,8\n2,0,9", "indexed", "[[7, 8], [9]]", "format=indexed", .offset = {1}},
            {"0 5\n1 6\n2 7", "grid", "[[0, 5], [1, 6], [2, 7]]", .query = "format=grid"},
            {"0 1\n1 1\n2 2\n4 5\n5 8", NULL, .terms = "line 4 is \"4 5\""},
            {"0 1\n1 1\n2 2\n2 2\n3 3", NULL, .terms = "line 4"},
            {"4 5\n3 3\n2 2\n1 1\n0 1", NULL, .terms = "format=indexed"},
            {"n,a\n0,1\n2,2\n4,5", NULL, .terms = "format=indexed"},
            {"0 5\n0 6", NULL, "repeats", .query = "format=indexed"},
            {"0 1\n1 1\n2 2x\n3 3", NULL, .terms = "line 3, cell 2 is \"2x\""},
            {"a(0) = 1\na(2) = 5", "list", "[1, 5]", .warning = "does not count on"},
            {0},
        });
}

static void grids(rg_context *context) {
    static const char *const texts[] = {
        "5,3,7\n2,9,4\n8,1,6",
        "5, 3, 7\n\n2, 9, 4\n,,\n8, 1, 6",
        "5\t3\t7\t\n2\t9\t4\t\n8\t1\t6\t",
        "T n k is below\n5 3 7\n2 9 4\n8 1 6",
        "sep=|\n5|3|7\n2|9|4\n8|1|6",
        "\"Table 1; by me, 2024\",,\n5,3,7\n2,9,4\n8,1,6",
        "a;b;c\n5,0;3,0;7,0\n2,00;9;4\n8;1;6",
        "i\\j,0,1,2\n0,5,3,7\n1,2,9,4\n2,8,1,6",
        ",0,1,2\n0,5,3,7\n1,2,9,4\n2,8,1,6",
        "\t0\t1\t2\n0\t5\t3\t7\n1\t2\t9\t4\n2\t8\t1\t6",
        "   0  1  2\n0  5  3  7\n1  2  9  4\n2  8  1  6",
        "n,a,b,c\n0,5,3,7\n1,2,9,4\n2,8,1,6",
        ",a,b,c\nfirst row,5,3,7\nsecond,2,9,4\nthird,8,1,6",
        ",k=0,k=1,k=2\nn=0,5,3,7\nn=1,2,9,4\nn=2,8,1,6",
        "Row 1: 5, 3, 7, ...\nRow 2: 2, 9, 4, ...\nRow 3: 8, 1, 6, ...\n...",
        "n\\k | 0 1 2\n----+------\n  0 | 5 3 7\n  1 | 2 9 4\n  2 | 8 1 6",
        "| a | b | c |\n|---|---|--:|\n| 5 | 3 | 7 |\n| 2 | 9 | 4 |\n| 8 | 1 | 6 |",
        "[5 3 7]\n\n[2 9 4]\n\n[8 1 6]",
        "[5,3,7;2,9,4;8,1,6]",
        "[5 3 7; 2 9 4; 8 1 6]",
    };
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++) {
        check_samples(context, (sample[]){{texts[i], "grid", .terms = GRID}, {0}});
    }
    check_samples(
        context,
        (sample[]){
            {"x,4,5,6\n1,5,3,7\n2,2,9,4\n3,8,1,6", "grid", GRID, .offset = {1, 4}},
            {"5,3,7,\n2,9,4,\n8,1,6,", "grid", GRID, .warning = "format=list"},
            {"5 3 7\n2 9 4\n8", "grid", "[[5, 3, 7], [2, 9, 4], [8]]", .warning = "format=list"},
            {"5 3 7\n2 9\n8", "grid", .terms = "[[5, 3, 7], [2, 9], [8]]"},
            {"5;3;7\n2;;4\n8;1", "grid", "[[5, 3, 7], [2, null, 4], [8, 1]]", .warning = "unknown"},
            {"0,5,3\n1,2,9\n2,8,1", "grid", "[[0,5,3], [1,2,9], [2,8,1]]",
             .warning = "labels=rows"},
            {"0,5,3,7\n1,2,9,4\n2,8,1,6", "grid", GRID, .query = "labels=rows"},
            {"1,2,3\n5,3,7\n2,9,4\n8,1,6", "grid", GRID, "labels=columns", .offset = {0, 1}},
            {"0,1,2\n1,2,3\n2,3,4", "grid", .terms = "[[0, 1, 2], [1, 2, 3], [2, 3, 4]]"},
            {"5,3\n2,9,4", "grid", "[[5, 3], [2, 9, 4]]", .query = "format=grid"},
            {"oops,2,3\n4,5,6\n7,8,9", NULL, .terms = "oops"},
            {"5,oops,7\n2,9,4\n8,1,6", NULL, .terms = "oops"},
            {"5,3,7\noops,9,4\n8,1,6", NULL, .terms = "line 2, cell 1 is \"oops\""},
            {"5,3,7\n2,9,4\n8,1,oops", NULL, .terms = "oops"},
            {"5,3,7\n2,9,4\nTotal,12,11", NULL, .terms = "Total"},
            {"a,5,3\nb,2,9\nTotal,7,12", NULL, .terms = "totals"},
            {0},
        });
}

static void triangles_and_brackets(rg_context *context) {
    check_samples(
        context,
        (sample[]){
            {"  1\n 1 1\n1 2 1", "triangle", .terms = PASCAL},
            {"1;\n1, 1;\n1, 2, 1;\n...", "triangle", .terms = PASCAL},
            {"1,\n1, 1,\n1, 2, 1", "triangle", .terms = PASCAL},
            {"1; 1, 1; 1, 2, 1", "triangle", .terms = PASCAL},
            {"1,,\n1,1,\n1,2,1", "triangle", .terms = PASCAL},
            {"n=1: 1\nn=2: 1 1\nn=3: 1 2 1", "triangle", PASCAL, .offset = {1, 1}},
            {"0 1\n1 1 1\n2 1 2 1", "triangle", .terms = PASCAL},
            {"n\\k 0 1 2\n0 1\n1 1 1\n2 1 2 1", "triangle", .terms = PASCAL},
            {" | 0 1 2\n0 | 1\n1 | 1 1\n2 | 1 2 1", "triangle", .terms = PASCAL},
            {"1,1,1,1,2,1", "triangle", PASCAL, .query = "format=triangle"},
            {"1\n1 1\n1 2 1\n1 3", "triangle", .terms = "[[1,0,0,0], [1,1,0,0], [1,2,1,0], [1,3]]"},
            {"1,2,3,4,5", "list", "[[1, 2, 4], [3, 5]]", .query = "layout=antidiagonals"},
            {"```python\n[[5, 3, 7], [2, 9, 4], [8, 1, 6]]\n```", "nested", .terms = GRID},
            {"{{5, 3, 7}, {2, 9, 4},\n {8, 1, 6}}", "nested", .terms = GRID},
            {"array([[5 3 7]\n [2 9 4]\n [8 1 6]])", "nested", .terms = GRID},
            {"[(5, 3, 7), (2, 9, 4,), (8, 1, 6, ...), ...]", "nested", .terms = GRID},
            {"[[[1], [None, 2]], null, [[3]]]", "nested", .terms = "[[[1],[null,2]], null, [[3]]]"},
            {"[[1], [1, 1], [1, 2, 1]]", "nested", PASCAL, .query = "layout=triangle"},
            {"Saved 2024-01-31\nOut[3]= {{1, 2}, {3, 4}}", "nested", .terms = "[[1, 2], [3, 4]]"},
            {"((1, None), (3, 4))", "nested", .terms = "[[1, null], [3, 4]]"},
            {"a: [5, 3, 7]\nb: [2, 9, 4]\nc: [8, 1, 6]", "grid", .terms = GRID},
            {"1, 2, oops, (3)", NULL, .terms = "oops"},
            {"[[1, 2], [3, ..., 9]]", NULL, .terms = "ellipsis"},
            {"[[1, 2], 3]", NULL, .terms = "a row in brackets"},
            {"[[1, 2], [3,, 4]]", NULL, .terms = "a number"},
            {"[[1, 2], [3, 4]", NULL, .terms = "[1"},
            {"[[1,000, 2], [3, 4]]", NULL, .terms = "\"000\""},
            {"[[1, 2]]", NULL, "nested brackets", .query = "format=grid"},
            {0},
        });
}

static void marks_inside_numbers(rg_context *context) {
    check_samples(
        context,
        (sample[]){
            {"610, 987, 1,597, 2,584", "list", THOUSANDS, .warning = "thousands"},
            {"610,987,\"1,597\",\"2,584\"", "list", THOUSANDS, .warning = "thousands"},
            {"610\n987\n1,597\n2,584", "list", THOUSANDS, .warning = "one number"},
            {"610\n987\n1\u202f597\n2\u202f584", "list", THOUSANDS, .warning = "one number"},
            {"610;987;1'597;2'584", "list", .terms = THOUSANDS},
            {"610\n987\n1.597\n2.584", "list", THOUSANDS, .query = "decimal=comma"},
            {"0 610\n1 987\n2 1,597\n3 2,584", "indexed", THOUSANDS, .warning = "thousands"},
            {"1.597;1.000.000", "list", .terms = "[1597, 1000000]"},
            {"1;0,5;0,25;0,125", "list", HALVES, .warning = "comma"},
            {"1\n0,5\n0,25\n0,125", "list", HALVES, .warning = "one number"},
            {"1 0,5 0,25 0,125", "list", HALVES, .warning = "comma"},
            {"1, 0,5, 0,25, 0,125", "list", HALVES, .query = "decimal=comma"},
            {"1,50\n2,05\n4,10", "list", "[1.5, 2.05, 4.1]", .warning = "one number"},
            {"4,5\n2,25", "grid", "[[4, 5], [2, 25]]", .warning = "one number"},
            {"1,1, 2, 3,5, 8, 13, 21", "list", "[1,1,2,3,5,8,13,21]", .warning = "separator"},
            {"001,002,010", "list", .terms = "[1, 2, 10]"},
            {"1,000,5", "list", "[1, 0, 5]", .query = "separator=comma"},
            {"1,10,100,1,000,10,000", NULL, .terms = "\"000\""},
            {"1 10 100 1 000", NULL, .terms = "\"000\""},
            {"610, 987, 1,597", NULL, .terms = "one number or more"},
            {"1, 0,5, 0,25, 0,125", NULL, .terms = "decimal=comma"},
            {"610\n987\n1.597\n2.584", NULL, .terms = "decimal=point or decimal=comma"},
            {"1,234;2,345", NULL, .terms = "decimal=point or decimal=comma"},
            {"1,5;2.5", NULL, .terms = "one way"},
            {"1, 89 144, 233, 10946", NULL, .terms = "\"89 144\""},
            {0},
        });
}

static void damage_done_by_spreadsheets(rg_context *context) {
    check_samples(
        context,
        (sample[]){
            {"1\n2\n1.23457E+18\n5", NULL, .terms = "line 3, cell 1 is \"1.23457E+18\""},
            {"1;2;1,23457E+18", NULL, .terms = "rounded"},
            {"[[1, 1E+18]]", NULL, .terms = "rounded"},
            {"1, 1.2e+25", NULL, .terms = "rounded"},
            {"1.000e+00, 2.5e3, 1e20", "list", .terms = "[1, 2500, 1e20]"},
            {"2-Jan\n1\n2", NULL, .terms = "2-Jan"},
            {"1\n01/02\n2", NULL, .terms = "01/02"},
            {"1,1/2/2024,2", NULL, .terms = "1/2/2024"},
            {"1\n2\n#NUM!", NULL, .terms = "#NUM!"},
            {"1\n2\n(5)", NULL, .terms = "(5)"},
            {"1, 50%, 25%", NULL, .terms = "50%"},
            {"1, 0.333...", NULL, .terms = "0.333"},
            {"1, 0.5, 0.333333, 0.25", "list", "[1, 0.5, 0.333333, 0.25]", .warning = "rounded"},
            {"0.3333, 0.1667", "list", "[0.3333, 0.1667]", .warning = "rounded"},
            {"1.1, 1.4641, 1.61051", "list", .terms = "[1.1, 1.4641, 1.61051]"},
            {"0.5, 0.0009765625", "list", .terms = "[0.5, '1/1024']"},
            {"14472334024676200\n23416728348467700", "list",
             "[14472334024676200, 23416728348467700]", .warning = "spreadsheet"},
            {"1, 16", NULL, "cell 2 is \"16\"", .query = "field=GF(2^4)"},
            {0},
        });
}

static void encodings(rg_context *context) {
    static const char *const names[] = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"};
    char text[] = "\uFEFF\u6570\U0001F600\r\n1,\u22122,30,400\r\n";
    for (size_t i = 0; i < 2 * sizeof names / sizeof *names; i++) {
        char bytes[256], *in = text + i % 2 * strlen("\uFEFF"), *out = bytes;
        size_t left = strlen(in), room = sizeof bytes;
        iconv_t converter = iconv_open(names[i / 2], "UTF-8");
        assert_int_equal(iconv(converter, &in, &left, &out, &room), 0);
        iconv_close(converter);
        check_body(context, &(sample){names[i / 2], "list", .terms = LIST},
                   (api_span){bytes, sizeof bytes - room});
    }
    check_body(context, &(sample){"a NUL", NULL, .terms = "byte 4 is a NUL"},
               (api_span){"1,2\0,3,4", 8});
}

/* Whatever the size and the signs of the numbers, plain layouts read as what they are. */
static void random_tables_read_back(rg_context *context) {
    static const char *const joints[] = {",", ", ", ";", "\t", " ", "   ", " | "};
    for (int round = 0; round < 400; round++) {
        size_t rows = 1 + rg_random_below(&context->random, 6);
        size_t columns = 4 + rg_random_below(&context->random, 4);
        const char *joint = joints[round % 7], *text = "", *json = "";
        uint64_t bound = (uint64_t[]){2, 900, 2000, 1000000007}[round % 4];
        for (size_t i = 0; i < rows * columns; i++) {
            long long value = (long long)rg_random_below(&context->random, bound) +
                              (round % 3 == 0 ? -(long long)bound / 2
                               : bound == 900 ? 100
                                              : 0);
            bool starts = i % columns == 0, ends = i % columns == columns - 1;
            text = rg_format(context->pool, "%s%lld%s", text, value, ends ? "\n" : joint);
            json = rg_format(context->pool, "%s%s%s%lld%s", json, i > 0 ? "," : "",
                             starts ? "[" : "", value, ends ? "]" : "");
        }
        json = rg_format(context->pool, rows > 1 ? "{\"terms\":[%s]}" : "{\"terms\":%s}", json);
        rg_error error;
        reading actual = read_body(context, (api_span){text, strlen(text)}, NULL, &error);
        if (error.status != RG_OK) {
            fail_msg("%s\ngave: %s", text, error.message);
        }
        assert_string_equal(actual.table,
                            read_body(context, (api_span){json, strlen(json)}, NULL, &error).table);
    }
}

static void the_result_says_how_it_was_read(rg_context *context) {
    const test_job *job =
        run_file(context, "guess", "Powers\nn\\k;0;1;2\n1;1,0;2;4\n2;3;6;12", "field=GF(101)");
    assert_result(job, "input",
                  "{'format': 'grid', 'shape': [2, 3], 'decimal': 'comma', 'labels': 'both', "
                  "'skipped_lines': 1}");
    assert_result(job, "offset", "[1, 0]");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CORE_TEST(lists),
        CORE_TEST(indexed_files),
        CORE_TEST(grids),
        CORE_TEST(triangles_and_brackets),
        CORE_TEST(marks_inside_numbers),
        CORE_TEST(damage_done_by_spreadsheets),
        CORE_TEST(encodings),
        CORE_TEST(random_tables_read_back),
        CORE_TEST(the_result_says_how_it_was_read),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
