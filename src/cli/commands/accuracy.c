#include "cli/cli.h"

static toji_status run(Invocation *invocation, toji_table **result) {
    if (has_option(invocation, "samples") || !invocation->operand_count)
        return toji_accuracy(invocation->context, invocation->operands[0], invocation->options, result);
    const char *path = invocation->output;
    invocation->output = NULL; /* the points go there, and not the table */
    return toji_sample(invocation->context, invocation->operands[0], path, invocation->options, result);
}

const Command ACCURACY_COMMAND = {
    .name = "accuracy",
    .usage = N_("DIR -o POINTS.gpkg | DIR --samples FILE | --samples FILE --areas FILE"),
    .summary = N_("Draw points to label, or estimate accuracy and areas from labelled ones"),
    .help = N_("To draw points:\n"
               "  --year Y               the map to judge; by default the last\n"
               "  --years FROM,TO        judge the transitions between two maps\n"
               "  --level L              category (the default) or class\n"
               "  --points N, --seed N   in each stratum; by default 50\n"
               "To estimate:\n"
               "  --samples FILE         with map_class and reference_class\n"
               "  --areas FILE           with class and area_ha, in place of DIR\n"
               "  --show matrix          the error matrix, and not the areas\n"
               "  -o FILE                write CSV there\n"),
    .least_operands = 0,
    .most_operands = 1,
    .run = run,
    .explains_output = true,
};
