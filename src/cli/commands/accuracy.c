#include "cli/cli.h"

static toji_status run(Invocation *invocation, toji_table **result) {
    if (has_option(invocation, "samples") || has_option(invocation, "show") || !invocation->operand_count)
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
               "  --years Y,Y...         judge the transitions between these maps, or all\n"
               "  --level L              category (the default) or class\n"
               "  --total N              points in all; by default about 1,200, shared by area\n"
               "  --precision PCT        as many as give the area of change within so much\n"
               "  --min-points N         the floor for a rare stratum; by default 10\n"
               "  --points N             the same number in each stratum\n"
               "  --buffer CELLS         make the land around change a stratum of its own\n"
               "  --seed N               another draw\n"
               "To estimate:\n"
               "  --samples FILE         with map_class and reference_class, or columns by year\n"
               "  --areas FILE           with class or stratum, and area_ha, in place of DIR\n"
               "  --show matrix|change   the error matrix, or the change with its intervals\n"
               "  --confidence PCT       the level of the intervals; by default 95\n"
               "  -o FILE                write CSV there\n"),
    .least_operands = 0,
    .most_operands = 1,
    .run = run,
    .explains_output = true,
};
