#include "cli/cli.h"
#include "cli/show.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LAYER, PATH, KIND, CRS, COVERED_PCT, CODES, READING, PLACE, WHAT, OUTCOME, AMOUNT, UNIT, REASON };

static toji_status run(Invocation *invocation, toji_table **result) {
    invocation->shows_all_warnings = true; /* there is no warnings.csv to hold the others */
    return toji_check(invocation->context, invocation->operands[0], invocation->options, result);
}

static void show_reading(const char *path, const char *notes) {
    printf(_("table: %s\n"), path);
    while (*notes) {
        size_t length = strcspn(notes, "\n");
        char *note = strndup(notes, length);
        fputs("  ", stdout);
        print_padded(note ? note : "", 0, false);
        putchar('\n');
        free(note);
        notes += length + (notes[length] != '\0');
    }
}

static void show_layer(const toji_table *layers, size_t row) {
    printf(_("%s: %s\n  %s; %s; covers %.2f %% of the land\n  codes: "), toji_table_translation(layers, row, LAYER),
           toji_table_translation(layers, row, PATH), toji_table_translation(layers, row, KIND),
           toji_table_translation(layers, row, CRS), toji_table_number(layers, row, COVERED_PCT));
    print_padded(toji_table_translation(layers, row, CODES), 0, false);
    putchar('\n');
}

static const char *outcome_in_words(const char *outcome) {
    if (!strcmp(outcome, "used")) return _("used");
    return !strcmp(outcome, "total") ? _("a total") : _("LEFT OUT");
}

/* Terminal columns. */
typedef struct {
    int outcome, amount, unit;
} Widths;

static void widen(int *width, const char *text) {
    if (text_width(text) > *width) *width = text_width(text);
}

static Widths widths_of(const toji_table *receipt, size_t first, size_t end) {
    char number[NUMBER_SIZE];
    Widths widths = {0};
    for (size_t row = first; row < end; row++) {
        widen(&widths.outcome, outcome_in_words(toji_table_text(receipt, row, OUTCOME)));
        widen(&widths.amount, format_number(toji_table_number(receipt, row, AMOUNT), false, number));
        widen(&widths.unit, toji_table_translation(receipt, row, UNIT));
    }
    return widths;
}

/* Prints nothing for an empty text. */
static void print_between(const char *before, const char *text, const char *after) {
    if (!*text) return;
    fputs(before, stdout);
    print_padded(text, 0, false);
    fputs(after, stdout);
}

static void show_receipt_row(const toji_table *receipt, size_t row, Widths widths) {
    char number[NUMBER_SIZE];
    fputs("  ", stdout);
    print_padded(outcome_in_words(toji_table_text(receipt, row, OUTCOME)), widths.outcome + 2, false);
    if (widths.amount) {
        print_padded(format_number(toji_table_number(receipt, row, AMOUNT), false, number), widths.amount, true);
        putchar(' ');
        print_padded(toji_table_translation(receipt, row, UNIT), widths.unit + 2, false);
    }
    print_between("", toji_table_translation(receipt, row, WHAT), "");
    print_between(" (", toji_table_translation(receipt, row, PLACE), ")");
    putchar('\n');
    print_between("      ", toji_table_translation(receipt, row, REASON), "\n");
}

/* It runs from `first` to the end of the table. */
static void show_receipt(const toji_table *receipt, size_t first) {
    size_t row_count = toji_table_row_count(receipt);
    if (first == row_count) return;
    printf("\n%s\n", _("What became of each input:"));
    for (size_t end = first; first < row_count; first = end) {
        const char *file = toji_table_text(receipt, first, PATH);
        while (end < row_count && !strcmp(toji_table_text(receipt, end, PATH), file)) end++;
        print_between("", toji_table_translation(receipt, first, PATH), "\n");
        Widths widths = widths_of(receipt, first, end);
        for (size_t row = first; row < end; row++) show_receipt_row(receipt, row, widths);
    }
    putchar('\n');
}

static void show(const toji_table *layers) {
    size_t row = 0;
    for (; row < toji_table_row_count(layers) && !*toji_table_text(layers, row, OUTCOME); row++) {
        if (*toji_table_translation(layers, row, READING))
            show_reading(toji_table_translation(layers, row, PATH), toji_table_translation(layers, row, READING));
        else
            show_layer(layers, row);
    }
    show_receipt(layers, row);
    if (*toji_table_caption(layers)) puts(toji_table_caption(layers));
}

const Command CHECK_COMMAND = {
    .name = "check",
    .usage = N_("PROJECT"),
    .summary = N_("Report every fault of a project, and how each layer and table is read"),
    .least_operands = 1,
    .most_operands = 1,
    .run = run,
    .always_for_people = true,
    .show = show,
};
