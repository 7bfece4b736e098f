#include "cli/cli.h"

static toji_status run(Invocation *invocation, toji_table **result) {
    return toji_run(invocation->context, invocation->operands[0], invocation->output, invocation->options, result);
}

const Command RUN_COMMAND = {
    .name = "run",
    .usage = "PROJECT -o DIR [OPTIONS]",
    .summary = "Survey the maps, account for the carbon and write all results",
    .help = "These override the project file:\n" METHOD_HELP,
    .least_operands = 1,
    .most_operands = 1,
    .run = run,
    .writes_output = true,
    .always_for_people = true,
};
