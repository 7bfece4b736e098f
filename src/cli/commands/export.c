#include "cli/cli.h"

static toji_status run(Invocation *invocation, toji_table **result) {
    return toji_export(invocation->context, invocation->operands[0], invocation->output, invocation->options, result);
}

const Command EXPORT_COMMAND = {
    .name = "export",
    .usage = N_("DIR -o FILE [OPTIONS]"),
    .summary = N_("Write results for a GIS or a spreadsheet"),
    .help = N_("FILE ends in .gpkg, .fgb, .geojson, .shp or .xlsx.\n"
               "  --years FROM,TO        of the matrices; by default the first and the last\n"
               "  --level L              category (the default) or class\n"
               "  --changes              add polygons of change\n"
               "  --by-parcel            add results per parcel\n"),
    .shared_help = PARCEL_HELP,
    .least_operands = 1,
    .most_operands = 1,
    .run = run,
    .writes_output = true,
    .always_for_people = true,
};
