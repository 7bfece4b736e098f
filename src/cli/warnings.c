#include "cli/warnings.h"

#include "cli/show.h"
#include "cli/words.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { RANK, ID, T_CO2E, AREA_HA, COULD_CHANGE_HEADLINE, MESSAGE };
/* Up to the first number, counting warnings would save no reading. */
enum { ALWAYS_SHOWN = 2, MOST_SHOWN = 4 };

static void print_warning(const toji_table *warnings, size_t row) {
    char number[NUMBER_SIZE];
    double t_co2e = round(toji_table_number(warnings, row, T_CO2E));
    double area_ha = round(toji_table_number(warnings, row, AREA_HA));
    fprintf(stderr, "%s%s", _("toji: warning: "), toji_table_text(warnings, row, MESSAGE));
    /* Where both are given, the tonnes are only reckoned from the hectares. */
    if (area_ha > 0)
        fprintf(stderr, _(" [bears on %s ha]"), format_number(area_ha, false, number));
    else if (t_co2e > 0)
        fprintf(stderr, _(" [bears on %s t CO2e a year]"), format_number(t_co2e, false, number));
    fputc('\n', stderr);
}

void warnings_print(const toji_table *warnings, bool all) {
    size_t count = warnings ? toji_table_row_count(warnings) : 0;
    size_t weighty = 0;
    while (weighty < count && strcmp(toji_table_text(warnings, weighty, COULD_CHANGE_HEADLINE), "no") != 0) weighty++;
    size_t shown = weighty < MOST_SHOWN ? weighty : MOST_SHOWN;
    if (all || count <= ALWAYS_SHOWN || isnan(toji_table_number(warnings, 0, RANK))) shown = count;
    for (size_t row = 0; row < shown; row++) print_warning(warnings, row);
    if (shown == count) return;
    if (weighty > shown)
        fprintf(stderr, _("toji: %zu more in warnings.csv and the report, of which %zu may also change the headline\n"),
                count - shown, weighty - shown);
    else if (!shown)
        fprintf(stderr, _("toji: %zu warnings with little at stake are in warnings.csv and the report\n"), count);
    else
        fprintf(stderr, _("toji: %zu more in warnings.csv and the report, with little at stake\n"), count - shown);
}
