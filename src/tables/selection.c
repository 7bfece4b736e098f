#include "tables/selection.h"

#include "base/text.h"
#include "io/year_scan.h"
#include "tables/doubt.h"
#include "tables/pivot.h"
#include "tables/reading.h"

#include <math.h>

void key_had_no_effect(Job *job, const Document *document, const char *key, const char *reason) {
    if (!*document_key(job->arena, document, key)) return;
    job_warn(job, NO_STAKE, "table_key_unused", "%s: the key `%s` has no effect: %s", document->name, key, reason);
    const char *what = say(job->arena, "the key `%s`", key);
    receipt_add(job, (ReceiptRow){document->name, "", what, OUTCOME_LEFT_OUT, NAN, "", reason});
}

static bool missing_is(const Document *document, const char *choices) {
    g_autoptr(Arena) arena = arena_open();
    return text_among(document_key(arena, document, "missing"), choices);
}

bool missing_is_zero(const Document *document) {
    return missing_is(document, "zero|0");
}

static bool missing_is_settled(const Document *document) {
    return missing_is(document, "zero|0|unknown");
}

bool doubt_missing_figure(Job *job, const Document *document, const char *place, int year, const char *text) {
    if (missing_is_settled(document) || table_is_from_old_ledger(document)) return true;
    return REFUSE(job, "figure_in_doubt",
                  "%s: the figure for %d is '%s', which may mean none or not known. Write a number, or say which it "
                  "is, as `{path: FILE, missing: zero}` or `missing: unknown`",
                  place, year, text);
}

bool doubt_no_figures(const Facts *facts) {
    return DOUBT(facts->job, facts->document, "table_without_figures",
                 "%s gives no figure that toji can use: its cells are empty, totals, or other measures. Name the "
                 "figures, as `{path: FILE, columns: NAME}`, or leave the file out",
                 facts->document->name);
}

static bool refuse_unknown_label(const Facts *facts, const char *name) {
    Arena *arena = facts->job->arena;
    Texts labels = {0};
    for (size_t column = 0; column < facts->frame.layout.width; column++) {
        const char *title = frame_title(&facts->frame, column);
        if (*title && !texts_have(&labels, title)) PUSH(arena, labels, title);
    }
    return REFUSE(facts->job, "chosen_column_unknown", "%s has no column '%s'. Under `columns:`, use one of: %s",
                  facts->document->name, name, text_some(arena, &labels, 20));
}

/* Which labels of the dimension are among the names; NULL if none is. Marks the names that are found. */
static bool *labels_named(Arena *arena, const Dimension *dimension, const Texts *names, bool *found) {
    bool *is_named = NEW(arena, bool, dimension->labels.count);
    bool any = false;
    for (size_t label = 0; label < dimension->labels.count; label++)
        for (size_t name = 0; name < names->count; name++)
            if (label_is_named(arena, dimension->labels.items[label].written, names->items[name]))
                is_named[label] = found[name] = any = true;
    return any ? is_named : NULL;
}

/* Leaves out the figures whose label in the dimension is marked as `dropped`. */
static void drop_labels(Facts *facts, size_t dimension, const bool *marks, bool dropped, const char *reason) {
    size_t kept = 0;
    EACH (fact, facts->list) {
        if (marks[fact->labels[dimension]] == dropped)
            fact_settle(facts, fact, fact_label(facts, fact, dimension)->text, OUTCOME_LEFT_OUT, reason);
        else
            facts->list.items[kept++] = *fact;
    }
    facts->list.count = kept;
}

static bool choose_columns(Arena *arena, Facts *facts) {
    Texts names = document_keys(arena, facts->document, "columns");
    bool *found = NEW(arena, bool, names.count);
    for (size_t index = 0; names.count && index < facts->dimensions.count; index++) {
        const bool *is_chosen = labels_named(arena, &facts->dimensions.items[index], &names, found);
        if (!is_chosen) continue;
        drop_labels(facts, index, is_chosen, false, _("the key `columns` does not name it"));
        facts->dimensions.items[index].is_chosen = true;
    }
    for (size_t i = 0; i < names.count; i++)
        if (!found[i]) return refuse_unknown_label(facts, names.items[i]);
    return true;
}

static void drop_ignored_labels(Arena *arena, Facts *facts) {
    Texts names = document_keys(arena, facts->document, "ignore");
    for (size_t index = 0; names.count && index < facts->dimensions.count; index++) {
        const bool *is_ignored =
            labels_named(arena, &facts->dimensions.items[index], &names, NEW(arena, bool, names.count));
        if (is_ignored) drop_labels(facts, index, is_ignored, true, _("the key `ignore` names it"));
    }
}

/* `columns: {region: 시군}` must name a column that is there. */
static bool check_titles_in_keys(Arena *arena, const Facts *facts) {
    for (const SheetColumn *column = facts->columns; column->name; column++) {
        Texts titles = document_keys(arena, facts->document, arena_format(arena, "column %s", column->name));
        bool is_there = false;
        EACH (dimension, facts->dimensions) is_there |= dimension->column == column - facts->columns;
        if (titles.count && !is_there && !table_is_from_old_ledger(facts->document))
            return refuse_unknown_label(facts, titles.items[0]);
    }
    return true;
}

static bool year_of_table(Arena *arena, const Facts *facts, const Texts *given, int *year) {
    const char *name = facts->document->name;
    if (given->count == 1) return numeral_read_year(facts->job, (NumberCell){name, "year", given->items[0], 0}, year);
    *year = year_only_in(&facts->frame.margins.titles);
    const char *source = *year ? _("its title") : _("its name");
    if (!*year) *year = year_only_in(&(Texts){(const char *[]){arena_take(arena, g_path_get_basename(name))}, 1, 1});
    if (!*year)
        return REFUSE(facts->job, "table_without_year",
                      "%s has no column 'year' and no years in its header. Give its year as `{path: FILE, year: 2020}`",
                      name);
    reading_note(facts->job, facts->document, "year: %d, from %s", *year, source);
    return true;
}

/* The year of a table such as "2021년 발생량, 소각, 매립", in which one title of several names it; else 0. */
static int year_in_one_title(const Facts *facts) {
    const Fact *dated = NULL;
    EACH (fact, facts->list) {
        if (!fact->year) continue;
        if (dated && (fact->cell != dated->cell || fact->year != dated->year)) return 0;
        dated = fact;
    }
    for (size_t i = 0; dated && i < facts->dimensions.count; i++) {
        const Label *label = fact_label(facts, dated, i);
        if (facts->dimensions.items[i].is_across && label->year && *label->text) return dated->year;
    }
    return 0;
}

/* Beside columns of years, one with none holds a change, a share or a sum. Any other may be a year that is misspelt. */
static bool leave_out_undated(const Facts *facts, const Fact *fact) {
    const char *title = frame_title(&facts->frame, fact->cell);
    const char *what = say(facts->job->arena, "the column '%s'", title);
    fact_settle(facts, fact, what, OUTCOME_LEFT_OUT, _("it is of no year"));
    if (!cell_is_number(fact->value)) return true;
    const Label *label = fact_label(facts, fact, facts->dimensions.count - 1);
    if (label_is_other_measure(label->text) || label_is_total(label->text) || text_equal(label->unit, "%")) {
        title_warn_unused(facts->job, facts->document, label->written);
        return true;
    }
    return DOUBT(facts->job, facts->document, "figure_without_year",
                 "%s: the figure under '%s' has no year, while others have. Give it one, or leave it out with `{path: "
                 "FILE, ignore: %s}`",
                 fact->place, title, title);
}

static bool keep_years(Arena *arena, Facts *facts, const Texts *given) {
    Names met = {0};
    size_t kept = 0;
    EACH (fact, facts->list) {
        const char *year = given->count ? arena_format(arena, "%d", fact->year) : NULL;
        if (year) names_add(arena, &met, year);
        if (!fact->year)
            TRY(leave_out_undated(facts, fact));
        else if (year && !texts_have(given, year))
            fact_settle(facts, fact, _("other years"), OUTCOME_LEFT_OUT, _("the key `year` does not name them"));
        else
            facts->list.items[kept++] = *fact;
    }
    facts->list.count = kept;
    EACH (year, *given)
        if (kept && names_find(&met, *year) < 0)
            job_warn(facts->job, UNKNOWN_STAKE, "chosen_year_unknown", "%s has no year %s, which the key `year` names",
                     facts->document->name, *year);
    return true;
}

static bool settle_years(Arena *arena, Facts *facts, int only_year) {
    Texts given = document_keys(arena, facts->document, "year");
    bool has_years = false;
    EACH (fact, facts->list) {
        if (only_year) fact->year = only_year;
        has_years |= fact->year != 0;
    }
    if (has_years) return keep_years(arena, facts, &given);
    int year = 0;
    TRY(year_of_table(arena, facts, &given, &year));
    EACH (fact, facts->list) fact->year = year;
    return true;
}

bool facts_read_selected(Job *job, const Document *document, const SheetColumn *columns, Facts *facts) {
    g_autoptr(Arena) arena = arena_open();
    TRY(key_check_choice(job, document, "missing", "zero|unknown|0"));
    TRY(key_check_choice(job, document, "letter_case", "same|different"));
    TRY(key_check_choice(job, document, "check_totals", "yes|no|true|false"));
    TRY(facts_read(job, document, columns, facts));
    int only_year = table_is_from_old_ledger(document) ? 0 : year_in_one_title(facts);
    TRY(check_titles_in_keys(arena, facts));
    TRY(choose_columns(arena, facts));
    drop_ignored_labels(arena, facts);
    for (const SheetColumn *column = columns; column->name; column++)
        if (column->flags & COLUMN_YEAR) TRY(settle_years(arena, facts, only_year));
    const char *unit = document_key(job->arena, document, "unit");
    EACH (fact, facts->list)
        if (*unit) fact->unit = unit;
    if (facts->list.count) return true;
    return REFUSE(job, "nothing_selected",
                  "%s has no figure for the `year` and `columns` that the project names. Correct them", document->name);
}
