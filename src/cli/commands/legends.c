#include "cli/cli.h"

static toji_status run(Invocation *invocation, toji_table **result) {
    return toji_legends(invocation->context, invocation->operands[0], result);
}

const Command LEGENDS_COMMAND = {
    .name = "legends",
    .usage = N_("[NAME | FILE]"),
    .summary = N_("List the built-in legends, or the rows of one legend"),
    .help =
        N_("FILE may also be a .qml, a .clr, an attribute table or a raster that has one. A legend is then drafted.\n"),
    .least_operands = 0,
    .most_operands = 1,
    .takes_no_options = true,
    .run = run,
};
