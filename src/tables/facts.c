#include "tables/facts.h"

#include "base/text.h"
#include "tables/layout/other_columns.h"

#include <math.h>

const char *fact_cell(const Facts *facts, const Fact *fact, int column) {
    for (size_t i = 0; i < facts->dimensions.count; i++)
        if (facts->dimensions.items[i].column == column) return fact_label(facts, fact, i)->written;
    return "";
}

NumberCell fact_number(const Facts *facts, const Fact *fact, int column) {
    const char *text = facts->columns[column].flags & COLUMN_VALUE ? fact->value : fact_cell(facts, fact, column);
    return (NumberCell){fact->place, facts->columns[column].name, text, facts->decimal_mark};
}

bool fact_unit(const Facts *facts, const Fact *fact, Measure measure, const char **unit) {
    const char *name = facts->document->name;
    *unit = fact->unit;
    if (**unit) return true;
    Margins margins = facts->frame.margins;
    if (*facts->own_unit) {
        /* The column's name is one more statement, with which the margins must agree. */
        margins.units = (Texts){0};
        EACH (stated, facts->frame.margins.units) PUSH(facts->job->arena, margins.units, *stated);
        PUSH(facts->job->arena, margins.units, facts->own_unit);
    }
    return margins_unit(facts->job, name, &margins, measure, unit);
}

void facts_assume_unit(const Facts *facts, const char *what, const char *unit) {
    if (facts->names_columns) return;
    job_warn(facts->job, UNKNOWN_STAKE, "unit_assumed",
             "%s states no unit for %s, so %s is assumed. If that is wrong, give `{path: FILE, unit: UNIT}`",
             facts->document->name, what, unit);
}

bool fact_is_gap_in_row(const Facts *facts, const Fact *fact) {
    bool has_neighbours = (fact > facts->list.items && fact[-1].place == fact->place) ||
                          (fact + 1 < facts->list.items + facts->list.count && fact[1].place == fact->place);
    return has_neighbours && (!*fact->value || numeral_is_dash(fact->value));
}

void fact_warn_missing(const Facts *facts, const Fact *fact) {
    if (fact_is_gap_in_row(facts, fact)) return;
    job_warn(facts->job, UNKNOWN_STAKE, "figure_missing",
             "%s: the figure is '%s', and is taken as not known. Write 0 if there was none", fact->place, fact->value);
}

void fact_describe(const Fact *fact, const char *what, double amount, const char *unit) {
    if (fact->entry) *fact->entry = (ReceiptEntry){what, unit, amount, .adds_up = true, .year = fact->year};
}

void fact_settle(const Facts *facts, const Fact *fact, const char *what, Outcome outcome, const char *reason) {
    const Texts *stated = &facts->frame.margins.units;
    bool takes_stated = !*fact->unit && stated->count == 1 && !label_is_other_measure(what);
    const char *unit = takes_stated ? stated->items[0] : fact->unit;
    double amount = NAN;
    bool percent = false;
    numeral_parse(fact->value, facts->decimal_mark, &amount, &percent);
    fact_describe(fact, what, amount, percent ? "%" : unit);
    /* A reader wants the years of what is used, and little of the rest. */
    if (fact->entry) fact->entry->year = 0;
    entry_settle(fact->entry, outcome, reason);
}

const char *fact_title(const Facts *facts, const Fact *fact) {
    Arena *arena = facts->job->arena;
    const char *title = "";
    const char *before = "";
    for (size_t i = 0; i < facts->dimensions.count; i++) {
        int column = facts->dimensions.items[i].column;
        const char *text = fact_label(facts, fact, i)->text;
        bool says_what = column == NO_COLUMN || !(facts->columns[column].flags & (COLUMN_YEAR | COLUMN_NUMBER) ||
                                                  text_among(facts->columns[column].name, "region|unit|source"));
        if (!says_what || !*text || text_equal(text, before)) continue;
        before = text;
        Texts words = text_split(arena, text, " \n");
        text = text_join(arena, words.items, words.count, " ");
        title = *title ? arena_format(arena, "%s, %s", title, text) : text;
    }
    return title;
}

bool facts_check_unused_columns(const Facts *facts) {
    g_autoptr(Arena) arena = arena_open();
    size_t width = facts->frame.layout.width;
    const Fact **first_in = NEW(arena, const Fact *, width);
    bool *is_needed = NEW(arena, bool, width);
    EACH (fact, facts->list) {
        if (!first_in[fact->cell]) first_in[fact->cell] = fact;
        is_needed[fact->cell] |= !fact->entry->is_settled || fact->entry->outcome != OUTCOME_LEFT_OUT;
    }
    for (size_t cell = 0; cell < width; cell++) {
        if (!first_in[cell] || is_needed[cell]) continue;
        Label title = label_read(arena, frame_title(&facts->frame, cell));
        if (*title.unit || !*title.text || label_is_other_measure(title.text)) continue;
        if (column_holds_multipliers(&facts->frame, cell)) TRY(column_doubt_scale(&facts->frame, cell));
    }
    return true;
}

bool dimension_leave_out(const Facts *facts, const Dimension *dimension) {
    return dimension->is_across || column_leave_out(&facts->frame, dimension->cell);
}

Texts facts_labels(const Facts *facts) {
    Texts labels = {0};
    EACH (dimension, facts->dimensions)
        EACH (label, dimension->labels) PUSH(facts->job->arena, labels, label->text);
    return labels;
}
