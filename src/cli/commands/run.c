#include "cli/cli.h"

static toji_status run(Invocation *invocation, toji_table **result) {
    return toji_run(invocation->context, invocation->operands[0], invocation->output, invocation->options, result);
}

const Command RUN_COMMAND = {
    .name = "run",
    .usage = N_("PROJECT -o DIR [OPTIONS]"),
    .summary = N_("Survey the maps, account for the carbon and write all results"),
    .help = N_("These override the project file:\n"),
    .shared_help = METHOD_HELP,
    .least_operands = 1,
    .most_operands = 1,
    .run = run,
    .writes_output = true,
    .always_for_people = true,
};
