#include "cli/cli.h"

static toji_status run(Invocation *invocation, toji_table **result) {
    return toji_compare(invocation->context, invocation->operands[0], invocation->operands[1], invocation->options,
                        result);
}

const Command COMPARE_COMMAND = {
    .name = "compare",
    .usage = N_("DIR DIR2 [OPTIONS]"),
    .summary = N_("Split the difference between two accounts into its causes"),
    .help = N_("  --year Y               only this year\n"
               "  --years FROM,TO        only these years\n"
               "  -o FILE                write CSV there\n"),
    .least_operands = 2,
    .most_operands = 2,
    .run = run,
    .explains_output = true,
};
