#include "cli/cli.h"

static toji_status run(Invocation *invocation, toji_table **result) {
    for (size_t i = 0; i < invocation->operand_count; i++) add_option(invocation, "factors", invocation->operands[i]);
    return toji_factors(invocation->context, invocation->options, result);
}

const Command FACTORS_COMMAND = {
    .name = "factors",
    .usage = N_("[SET | FILE | DIR]... [OPTIONS]"),
    .summary = N_("Show the factors that apply, with their sources and uncertainties"),
    .help = N_(
        "Sets: ipcc2006, ipcc2019, wetlands2013, gpg2003, korea, korea-yield, korea1996.\nDIR shows what a run used.\n"
        "  --factors F,F...       the same as naming them\n"
        "  --parameter P          only this parameter\n"
        "  --class C, --item I\n"
        "  --converted-from C\n"
        "  --soil S, --climate C\n"
        "  --ecozone E, --continent C\n"
        "  --forest-condition F\n"
        "  --system S, --site S\n"
        "  --livestock-region R\n"
        "  --region R, --year Y   only what applies to this land\n"),
    .least_operands = 0,
    .most_operands = ANY_NUMBER,
    .run = run,
};
