#include "cli/cli.h"

static toji_status run(Invocation *invocation, toji_table **result) {
    return toji_account(invocation->context, invocation->operands[0], invocation->output, invocation->options, result);
}

const Command ACCOUNT_COMMAND = {
    .name = "account",
    .usage = N_("DIR -o DIR2 [OPTIONS]"),
    .summary = N_("Recalculate from the ledger, without the maps"),
    .shared_help = METHOD_HELP,
    .least_operands = 1,
    .most_operands = 1,
    .run = run,
    .writes_output = true,
    .always_for_people = true,
};
