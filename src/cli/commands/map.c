#include "cli/cli.h"

static toji_status run(Invocation *invocation, toji_table **result) {
    if (invocation->output) return refuse_usage("maps go to DIR/maps. Remove -o");
    return toji_map(invocation->context, invocation->operands[0], invocation->options, result);
}

const Command MAP_COMMAND = {
    .name = "map",
    .usage = N_("DIR [OPTIONS]"),
    .summary = N_("Add a map, as a COG with a QGIS style, to DIR/maps"),
    .help = N_("  --kind K               emissions (the default), stocks, age, category, class,\n"
               "                         transition, conversion_year or changes\n"
               "  --source S             of emissions: net (the default), agriculture or one source\n"
               "  --pool P               of stocks: total (the default) or one pool\n"
               "  --year Y               by default the last\n"
               "  --years FROM,TO        the mean over a period, or the change across it\n"),
    .least_operands = 1,
    .most_operands = 1,
    .run = run,
    .writes_output = true,
    .always_for_people = true,
};
