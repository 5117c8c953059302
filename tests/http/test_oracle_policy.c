/* The policy only computes, so these addresses are never contacted. */
#include <arpa/inet.h>
#include <string.h>

#include "server/oracle/policy.h"
#include "tests/core/harness.h"

static bool allows(const oracle_policy *policy, const char *host, const char *text, unsigned port) {
    struct sockaddr_in ipv4 = {.sin_family = AF_INET, .sin_port = htons((uint16_t)port)};
    struct sockaddr_in6 ipv6 = {.sin6_family = AF_INET6, .sin6_port = ipv4.sin_port};
    if (inet_pton(AF_INET, text, &ipv4.sin_addr) == 1) {
        return oracle_policy_allows(policy, host, (struct sockaddr *)&ipv4);
    }
    assert_int_equal(inet_pton(AF_INET6, text, &ipv6.sin6_addr), 1);
    return oracle_policy_allows(policy, host, (struct sockaddr *)&ipv6);
}

static void expect_all(const oracle_policy *policy, const char *const *addresses, bool expected) {
    for (; *addresses; addresses++) {
        if (allows(policy, "oracle.example", *addresses, 80) != expected) {
            fail_msg("%s should be %s", *addresses, expected ? "allowed" : "refused");
        }
    }
}

static const char *const PUBLIC[] = {
    "1.2.3.4",    "9.255.255.255",    "11.0.0.0",    "100.63.255.255",  "100.128.0.0",
    "172.15.9.9", "172.32.0.0",       "2600::1",     "223.255.255.255", "::ffff:1.2.3.4",
    "2a00:1::1",  "64:ff9b::1.2.3.4", "2001:200::1", "2002:102:304::1", NULL};

static const char *const LOOPBACK[] = {"127.0.0.1", "127.9.9.9", "::1", "::ffff:127.0.0.1", NULL};

static const char *const INTERNAL[] = {
    "0.0.0.0", "0.1.2.3", "10.0.0.1", "100.64.0.1", "100.127.255.255", "168.63.129.16",
    "169.254.169.254", "172.16.0.1", "172.31.255.255", "192.0.0.192", "192.168.1.1", "198.19.0.1",
    "224.0.0.1", "240.0.0.1", "255.255.255.255", "::", "fe80::1", "fec0::1", "fd00:ec2::254",
    "ff02::1", "2001:db8::1",
    /* An internal IPv4 address as mapped, compatible, translated, NAT64, 6to4 and Teredo. */
    "::ffff:10.0.0.1", "::ffff:169.254.169.254", "::10.0.0.1", "::ffff:0:10.0.0.1",
    "64:ff9b::10.0.0.1", "64:ff9b::127.0.0.1", "64:ff9b:1::1.2.3.4", "2002:a9fe:a9fe::1",
    "2002:7f00:1::1", "2001:0:102:304::f5ff:fffe", NULL};

static void by_default_only_public_addresses_are_allowed(void **state) {
    (void)state;
    oracle_policy policy = {0};
    expect_all(&policy, PUBLIC, true);
    expect_all(&policy, LOOPBACK, false);
    expect_all(&policy, INTERNAL, false);
    assert_false(oracle_policy_allows(&policy, "", &(struct sockaddr){.sa_family = AF_UNIX}));
}

static void a_local_service_gains_loopback_and_nothing_else(void **state) {
    (void)state;
    oracle_policy policy = {.allows_loopback = true};
    expect_all(&policy, PUBLIC, true);
    expect_all(&policy, LOOPBACK, true);
    expect_all(&policy, INTERNAL, false);
    expect_all(&(oracle_policy){.allows_all = true}, INTERNAL, true);
}

static void a_list_allows_what_it_names_and_nothing_else(void **state) {
    (void)state;
    static const struct {
        const char *rule, *host, *address;
        unsigned port;
        bool is_allowed;
    } cases[] = {
        {"10.1.2.3", "a", "10.1.2.3", 1, true},
        {"10.1.2.3", "a", "::ffff:10.1.2.3", 1, true},
        {"10.1.2.3", "a", "64:ff9b::10.1.2.3", 1, false},
        {"10.1.2.3", "10.1.2.3", "10.1.2.4", 1, false},
        {"10.1.2.3", "a", "1.2.3.4", 1, false},
        {"10.1.2.3", "a", "127.0.0.1", 1, false},
        {"10.1.2.3:90", "a", "10.1.2.3", 90, true},
        {"10.1.2.3:90", "a", "10.1.2.3", 91, false},
        {"10.0.0.0/9", "a", "10.127.255.255", 1, true},
        {"10.0.0.0/9", "a", "10.128.0.0", 1, false},
        {"0.0.0.0/0", "a", "::1", 1, false},
        {"::/0", "a", "10.0.0.1", 1, false},
        {"fd00::/8", "a", "fd12::1", 1, true},
        {"[::1]:90", "a", "::1", 90, true},
        {"[::1]:90", "a", "::1", 91, false},
        {"Oracle.example", "oracle.EXAMPLE.", "10.0.0.1", 1, true},
        {"oracle.example", "oracle.example.net", "1.2.3.4", 1, false},
        {"oracle.example", "an.oracle.example", "1.2.3.4", 1, false},
        {"oracle.example", "oracle", "1.2.3.4", 1, false},
        {"oracle.example:90", "oracle.example", "1.2.3.4", 91, false},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        oracle_policy policy = {.allows_loopback = true, .allows_all = true};
        rg_error error;
        assert_true(oracle_policy_add(&policy, "unrelated.example", &error));
        assert_true(oracle_policy_add(&policy, cases[i].rule, &error));
        if (allows(&policy, cases[i].host, cases[i].address, cases[i].port) !=
            cases[i].is_allowed) {
            fail_msg("the rule %s misjudges %s", cases[i].rule, cases[i].address);
        }
        oracle_policy_clear(&policy);
    }
}

static void a_name_that_cannot_be_allowed_is_not_looked_up(void **state) {
    (void)state;
    oracle_policy policy = {0};
    rg_error error;
    assert_true(oracle_policy_may_resolve(&policy, "other.example", 80));
    assert_true(oracle_policy_add(&policy, "oracle.example", &error));
    assert_true(oracle_policy_add(&policy, "10.0.0.1:90", &error));
    assert_true(oracle_policy_may_resolve(&policy, "oracle.example", 80));
    assert_true(oracle_policy_may_resolve(&policy, "other.example", 90));
    assert_false(oracle_policy_may_resolve(&policy, "other.example", 80));
    oracle_policy_clear(&policy);
}

static void mistyped_entries_are_refused(void **state) {
    (void)state;
    static const char *const entries[] = {
        "",       ".",         "http://a", "a/b",    "a:",         "a:0",       "a:65536",
        "a:8x",   "*.example", "a..b",     "10.0.0", "10.0.0.256", "10.0.0.0/", "10.0.0.0/33",
        "::/129", "[::1",      "[::1]90",  "[name]", "a b"};
    for (size_t i = 0; i < sizeof entries / sizeof *entries; i++) {
        oracle_policy policy = {0};
        rg_error error;
        if (oracle_policy_add(&policy, entries[i], &error)) {
            fail_msg("\"%s\" was taken", entries[i]);
        }
        assert_non_null(strstr(error.message, "HOST:PORT"));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(by_default_only_public_addresses_are_allowed),
        cmocka_unit_test(a_local_service_gains_loopback_and_nothing_else),
        cmocka_unit_test(a_list_allows_what_it_names_and_nothing_else),
        cmocka_unit_test(a_name_that_cannot_be_allowed_is_not_looked_up),
        cmocka_unit_test(mistyped_entries_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
