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

static bool is_first_of_its_kind(const toji_table *warnings, size_t row) {
    for (size_t earlier = 0; earlier < row; earlier++)
        if (!strcmp(toji_table_text(warnings, earlier, ID), toji_table_text(warnings, row, ID))) return false;
    return true;
}

/* Of the first `count`. Repeats of one kind get only the room that other kinds leave. Returns how many it printed. */
static size_t print_weightiest(const toji_table *warnings, size_t count) {
    size_t kinds = 0;
    for (size_t row = 0; row < count && kinds < MOST_SHOWN; row++) kinds += is_first_of_its_kind(warnings, row);
    size_t room_for_repeats = MOST_SHOWN - kinds;
    size_t shown = 0;
    for (size_t row = 0; row < count && shown < MOST_SHOWN; row++) {
        bool is_repeat = !is_first_of_its_kind(warnings, row);
        if (is_repeat && !room_for_repeats) continue;
        room_for_repeats -= is_repeat;
        print_warning(warnings, row);
        shown++;
    }
    return shown;
}

void warnings_print(const toji_table *warnings, bool all) {
    size_t count = warnings ? toji_table_row_count(warnings) : 0;
    if (all || count <= ALWAYS_SHOWN || isnan(toji_table_number(warnings, 0, RANK))) {
        for (size_t row = 0; row < count; row++) print_warning(warnings, row);
        return;
    }
    size_t weighty = 0;
    while (weighty < count && strcmp(toji_table_text(warnings, weighty, COULD_CHANGE_HEADLINE), "no") != 0) weighty++;
    size_t shown = print_weightiest(warnings, weighty);
    if (shown == count) return;
    if (weighty > shown)
        fprintf(stderr, _("toji: %zu more in warnings.csv and the report, of which %zu may also change the headline\n"),
                count - shown, weighty - shown);
    else if (!shown)
        fprintf(stderr, _("toji: %zu warnings with little at stake are in warnings.csv and the report\n"), count);
    else
        fprintf(stderr, _("toji: %zu more in warnings.csv and the report, with little at stake\n"), count - shown);
}
