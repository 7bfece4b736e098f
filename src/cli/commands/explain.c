#include "cli/cli.h"
#include "cli/show.h"

#include <stdio.h>
#include <string.h>

static toji_status run(Invocation *invocation, toji_table **result) {
    return toji_explain(invocation->context, invocation->operands[0], invocation->options, result);
}

static void show(const toji_table *steps) {
    size_t rows = toji_table_row_count(steps);
    puts(toji_table_caption(steps));
    for (size_t first = 0, end = 0; first < rows; first = end) {
        while (end < rows && !strcmp(toji_table_text(steps, end, 0), toji_table_text(steps, first, 0))) end++;
        fputs("\n== ", stdout);
        print_padded(toji_table_translation(steps, first, 0), 0, false);
        putchar('\n');
        show_rows(steps, first, end, 1);
    }
}

const Command EXPLAIN_COMMAND = {
    .name = "explain",
    .usage = N_("DIR (--at LON,LAT | --parcel PNU | --row ROW)"),
    .summary = N_("Show the history, factors and arithmetic behind a figure"),
    .help = N_("  --at LON,LAT           a place, in degrees of WGS 84\n"
               "  --parcel PNU           a parcel\n"
               "  --row ROW              a line number of emissions.csv, or that line itself\n"),
    .shared_help = PARCEL_HELP,
    .least_operands = 1,
    .most_operands = 1,
    .run = run,
    .always_for_people = true,
    .show = show,
};
