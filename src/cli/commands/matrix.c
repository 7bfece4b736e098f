#include "cli/cli.h"
#include "cli/show.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static toji_status run(Invocation *invocation, toji_table **result) {
    return toji_matrix(invocation->context, invocation->operands, invocation->operand_count, invocation->options,
                       result);
}

enum { FROM_YEAR, TO_YEAR, FROM_CLASS, TO_CLASS, AREA_HA, CELLS, FROM_T_C, TO_T_C, MOST_CLASSES = 24 };

typedef struct {
    const char *names[MOST_CLASSES + 1];
    size_t count;
} Classes;

static size_t class_number(Classes *classes, const char *name) {
    size_t number = 0;
    while (number < classes->count && strcmp(classes->names[number], name) != 0) number++;
    if (number == classes->count && number <= MOST_CLASSES) classes->names[classes->count++] = name;
    return number;
}

static void show_stocks(const toji_table *table, size_t first, size_t end) {
    char buffer[NUMBER_SIZE];
    for (size_t side = 0; side < 2 && toji_table_column_count(table) > TO_T_C; side++) {
        double stock_t_c = 0;
        for (size_t row = first; row < end; row++) stock_t_c += fmax(toji_table_number(table, row, FROM_T_C + side), 0);
        printf(_("%s t C in %.0f\n"), format_number(stock_t_c, false, buffer),
               toji_table_number(table, first, FROM_YEAR + side));
    }
}

static void show_square(const toji_table *table, Classes *classes, size_t first, size_t end) {
    double area_ha[MOST_CLASSES + 1][MOST_CLASSES + 1] = {{0}};
    char buffer[NUMBER_SIZE];
    size_t total = classes->count;
    for (size_t row = first; row < end; row++) {
        size_t from = class_number(classes, toji_table_text(table, row, FROM_CLASS));
        size_t to = class_number(classes, toji_table_text(table, row, TO_CLASS));
        for (int sum = 0; sum < 4; sum++)
            area_ha[sum & 1 ? total : from][sum & 2 ? total : to] += toji_table_number(table, row, AREA_HA);
    }
    int widths[MOST_CLASSES + 1] = {0};
    int widest = 0;
    classes->names[total] = _("total");
    for (size_t to = 0; to <= total; to++) {
        widths[to] = text_width(classes->names[to]);
        if (widths[to] > widest) widest = widths[to];
        for (size_t from = 0; from <= total; from++)
            if (text_width(format_number(area_ha[from][to], false, buffer)) > widths[to])
                widths[to] = text_width(buffer);
    }
    printf(_("%.0f (rows) to %.0f (columns)\n"), toji_table_number(table, first, FROM_YEAR),
           toji_table_number(table, first, TO_YEAR));
    for (size_t line = 0; line <= total + 1; line++) {
        print_padded(line ? classes->names[line - 1] : "", widest, false);
        for (size_t to = 0; to <= total; to++)
            print_padded(line ? format_number(area_ha[line - 1][to], false, buffer) : classes->names[to],
                         widths[to] + 2, true);
        putchar('\n');
    }
    show_stocks(table, first, end);
    putchar('\n');
}

/* Every square has the same classes, so that they can be read against one another. */
static void show(const toji_table *table) {
    Classes classes = {0};
    size_t rows = toji_table_row_count(table);
    for (size_t column = FROM_CLASS; column <= TO_CLASS; column++)
        for (size_t row = 0; row < rows; row++) class_number(&classes, toji_table_text(table, row, column));
    if (classes.count > MOST_CLASSES) {
        show_table(table);
        return;
    }
    for (size_t first = 0, end = 0; first < rows; first = end) {
        while (end < rows && toji_table_number(table, end, TO_YEAR) == toji_table_number(table, first, TO_YEAR)) end++;
        show_square(table, &classes, first, end);
    }
    puts(toji_table_caption(table));
}

const Command MATRIX_COMMAND = {
    .name = "matrix",
    .usage = N_("MAP MAP... [OPTIONS]"),
    .summary = N_("Count the matrices between maps, with no project"),
    .help = N_("  --years Y,Y...         by default, those in the files' names, metadata or time axes\n"
               "  --legend L             a file or a built-in name; by default the raw codes\n"
               "  --area plane           measure on the map, and not on the ellipsoid\n"
               "  --nodata V,V...        codes that mean no data\n"
               "  --unlisted nodata      accept codes that the legend lacks\n"
               "  --crs CRS              if the files do not give their own rightly\n"
               "  --field F,F...         of polygons or an attribute table: one for all maps, or one for each\n"
               "  --cell N               the size of the cells that polygons are counted in\n"
               "  --layer L, --band N    of files that hold several\n"
               "  --align auto           move displaced maps into place\n"
               "  --align-to YEAR        the map that stays; by default the last\n"
               "  --pools FILE           InVEST's table of pools, for the stocks before and after\n"
               "  -o FILE                write CSV there\n"),
    .least_operands = 1,
    .most_operands = ANY_NUMBER,
    .run = run,
    .explains_output = true,
    .show = show,
};
