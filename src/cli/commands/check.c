#include "cli/cli.h"
#include "cli/show.h"

#include <stdio.h>

static toji_status run(Invocation *invocation, toji_table **result) {
    return toji_check(invocation->context, invocation->operands[0], invocation->options, result);
}

static void show(const toji_table *layers) {
    enum { LAYER, PATH, KIND, CRS, COVERED_PCT, CODES };
    for (size_t row = 0; row < toji_table_row_count(layers); row++) {
        printf("%s: %s\n  %s; %s; covers %.2f %% of the land\n  codes: ", toji_table_text(layers, row, LAYER),
               toji_table_text(layers, row, PATH), toji_table_text(layers, row, KIND),
               toji_table_text(layers, row, CRS), toji_table_number(layers, row, COVERED_PCT));
        print_padded(toji_table_text(layers, row, CODES), 0, false);
        putchar('\n');
    }
    if (*toji_table_caption(layers)) puts(toji_table_caption(layers));
}

const Command CHECK_COMMAND = {
    .name = "check",
    .usage = "PROJECT",
    .summary = "Report every fault of a project, and each layer's CRS, coverage and codes",
    .help = "",
    .least_operands = 1,
    .most_operands = 1,
    .run = run,
    .always_for_people = true,
    .show = show,
};
