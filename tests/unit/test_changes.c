#include "unit.h"

#include "survey/raster/changes.h"

#include <string.h>

enum { ROWS = 2000, MOST_WORDS = 9, SEED = 1 };

/* Runs of equal cells, as in a map. Half of the changes are of one bit, which a kernel's masks could lose. */
static void fill_row(GRand *random, uint8_t *row, size_t cell_count, size_t cell_size) {
    double change_rate = g_rand_double(random);
    uint32_t value = g_rand_int(random);
    for (size_t cell = 0; cell < cell_count; cell++) {
        if (g_rand_double(random) < change_rate)
            value ^=
                g_rand_boolean(random) ? g_rand_int(random) : 1U << g_rand_int_range(random, 0, 8 * (int)cell_size);
        for (size_t byte = 0; byte < cell_size; byte++) row[cell * cell_size + byte] = (uint8_t)(value >> 8 * byte);
    }
}

static void compare_on_row(GRand *random, size_t cell_size) {
    g_autoptr(Arena) arena = arena_open();
    size_t words = g_rand_int(random) % (MOST_WORDS + 1);
    size_t lead = 1 + g_rand_int(random) % 64;
    /* The row starts at any alignment and ends with its allocation, so that a sanitizer sees an overrun. */
    uint8_t *row = NEW(arena, uint8_t, (lead + 64 * words) * cell_size);
    uint8_t *cells = row + lead * cell_size;
    fill_row(random, row, lead + 64 * words, cell_size);

    uint64_t before[MOST_WORDS + 1];
    uint64_t expected[MOST_WORDS + 1];
    uint64_t actual[MOST_WORDS + 1];
    for (size_t word = 0; word <= MOST_WORDS; word++) expected[word] = before[word] = 1ULL << g_rand_int(random) % 64;
    for (size_t cell = 0; cell < 64 * words; cell++)
        if (memcmp(cells + cell * cell_size, cells + cell * cell_size - cell_size, cell_size) != 0)
            expected[cell / 64] |= 1ULL << cell % 64;

    const ChangeKernel *kernels = NULL;
    for (size_t i = 0, count = change_kernels(&kernels); i < count; i++) {
        memcpy(actual, before, sizeof actual);
        (cell_size == 1 ? kernels[i].bytes : kernels[i].shorts)(cells, cells - cell_size, words, actual);
        if (memcmp(actual, expected, sizeof actual) != 0) fail_msg("%s is wrong on %zu words", kernels[i].name, words);
    }
}

static void compare_on_rows(size_t cell_size) {
    g_autoptr(GRand) random = g_rand_new_with_seed(SEED);
    for (int row = 0; row < ROWS; row++) compare_on_row(random, cell_size);
}

static void the_first_kernel_is_the_portable_one(void **state G_GNUC_UNUSED) {
    const ChangeKernel *kernels = NULL;
    size_t count = change_kernels(&kernels);
    assert_true(count >= 1);
    assert_string_equal(kernels[0].name, "portable");
    print_message("kernels up to %s are tested\n", kernels[count - 1].name);
}

static void every_kernel_agrees_with_a_plain_loop_on_bytes(void **state G_GNUC_UNUSED) {
    compare_on_rows(sizeof(uint8_t));
}

static void every_kernel_agrees_with_a_plain_loop_on_shorts(void **state G_GNUC_UNUSED) {
    compare_on_rows(sizeof(uint16_t));
}

int run_changes_tests(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_first_kernel_is_the_portable_one),
                                       cmocka_unit_test(every_kernel_agrees_with_a_plain_loop_on_bytes),
                                       cmocka_unit_test(every_kernel_agrees_with_a_plain_loop_on_shorts)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
