#include "unit.h"

#include "io/decimal.h"

#include <math.h>
#include <stdio.h>

static void assert_as_printf(double number, int digits) {
    char expected[DECIMAL_SIZE];
    char actual[DECIMAL_SIZE];
    snprintf(expected, sizeof expected, "%.*g", digits, number);
    *decimal_print(actual, number, digits) = '\0';
    assert_string_equal(actual, expected);
}

static void numbers_print_as_printf_prints_them(void **state G_GNUC_UNUSED) {
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    for (int i = 0; i < 100000; i++) {
        int digits = g_rand_int_range(random, 1, 16);
        double power = pow(10, g_rand_int_range(random, -7, 17));
        double any = g_rand_double_range(random, -1, 1) * power;
        double tie = (floor(g_rand_double(random) * pow(10, digits)) + 0.5) / pow(10, digits) * power;
        const double numbers[] = {any, round(any), tie, power, nextafter(power, 0), power * (1 - pow(10, -digits) / 2),
                                  0};
        for (size_t k = 0; k < G_N_ELEMENTS(numbers); k++) assert_as_printf(numbers[k], digits);
    }
}

int run_decimal_tests(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(numbers_print_as_printf_prints_them)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
