/* Lists the land that changed class between maps that have their years in their names.
 *
 *     cc changes.c $(pkg-config --cflags --libs toji) -o changes
 *     ./changes kr-landcover landcover_2000.tif landcover_2020.tif
 */
#include <stdio.h>
#include <string.h>
#include <toji/toji.h>

enum { FROM_YEAR, TO_YEAR, FROM_CLASS, TO_CLASS, AREA_HA };

static void print_warning(const char *message, void *stream) {
    fprintf(stream, "warning: %s\n", message);
}

static void print_changes(const toji_table *matrices) {
    for (size_t row = 0; row < toji_table_row_count(matrices); row++) {
        const char *from = toji_table_text(matrices, row, FROM_CLASS);
        const char *to = toji_table_text(matrices, row, TO_CLASS);
        if (strcmp(from, to) != 0)
            printf("%.0f-%.0f: %.2f ha of %s became %s\n", toji_table_number(matrices, row, FROM_YEAR),
                   toji_table_number(matrices, row, TO_YEAR), toji_table_number(matrices, row, AREA_HA), from, to);
    }
}

int main(int argc, char **argv) {
    if (argc < 4) {
        fputs("usage: changes LEGEND MAP MAP...\n", stderr);
        return TOJI_BAD_INPUT;
    }
    char legend[FILENAME_MAX + sizeof "legend="];
    snprintf(legend, sizeof legend, "legend=%s", argv[1]);
    const char *const options[] = {legend, NULL};

    toji_context *context = toji_context_open();
    toji_context_on_warning(context, print_warning, stderr);
    toji_table *matrices = NULL;
    toji_status status = toji_matrix(context, (const char *const *)argv + 2, (size_t)argc - 2, options, &matrices);
    if (status == TOJI_OK)
        print_changes(matrices);
    else
        fprintf(stderr, "%s\n", toji_context_error(context));
    toji_table_close(matrices);
    toji_context_close(context);
    return (int)status;
}
