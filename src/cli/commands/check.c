#include "cli/cli.h"
#include "cli/show.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static toji_status run(Invocation *invocation, toji_table **result) {
    return toji_check(invocation->context, invocation->operands[0], invocation->options, result);
}

static void show_reading(const char *path, const char *notes) {
    printf(_("table: %s\n"), path);
    while (*notes) {
        size_t length = strcspn(notes, "\n");
        char *note = strndup(notes, length);
        fputs("  ", stdout);
        print_padded(note ? note : "", 0, false);
        putchar('\n');
        free(note);
        notes += length + (notes[length] != '\0');
    }
}

static void show(const toji_table *layers) {
    enum { LAYER, PATH, KIND, CRS, COVERED_PCT, CODES, READING };
    for (size_t row = 0; row < toji_table_row_count(layers); row++) {
        if (*toji_table_translation(layers, row, READING)) {
            show_reading(toji_table_translation(layers, row, PATH), toji_table_translation(layers, row, READING));
            continue;
        }
        printf(_("%s: %s\n  %s; %s; covers %.2f %% of the land\n  codes: "), toji_table_translation(layers, row, LAYER),
               toji_table_translation(layers, row, PATH), toji_table_translation(layers, row, KIND),
               toji_table_translation(layers, row, CRS), toji_table_number(layers, row, COVERED_PCT));
        print_padded(toji_table_translation(layers, row, CODES), 0, false);
        putchar('\n');
    }
    if (*toji_table_caption(layers)) puts(toji_table_caption(layers));
}

const Command CHECK_COMMAND = {
    .name = "check",
    .usage = N_("PROJECT"),
    .summary = N_("Report every fault of a project, and how each layer and table is read"),
    .least_operands = 1,
    .most_operands = 1,
    .run = run,
    .always_for_people = true,
    .show = show,
};
