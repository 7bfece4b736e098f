#include "tables/selection.h"

#include "base/text.h"
#include "tables/reading.h"

#include <string.h>

static bool label_is_named(Arena *arena, const Label *label, const char *name) {
    const char *compact = text_compact(arena, name);
    return text_equal(compact, text_compact(arena, label->written)) ||
           text_equal(compact, text_compact(arena, label->text));
}

static bool refuse_unknown_label(const Facts *facts, const char *name) {
    Arena *arena = facts->job->arena;
    Texts labels = {0};
    EACH (dimension, facts->dimensions)
        EACH (label, dimension->labels)
            if (dimension->is_across && *label->text) PUSH(arena, labels, label->written);
    return REFUSE(facts->job, "chosen_column_unknown", "%s has no column '%s'. Under `columns:`, use one of: %s",
                  facts->document->name, name, text_some(arena, &labels, 20));
}

static void keep_labels(Facts *facts, size_t dimension, const bool *chosen) {
    size_t kept = 0;
    EACH (fact, facts->list)
        if (chosen[fact->labels[dimension]]) facts->list.items[kept++] = *fact;
    facts->list.count = kept;
    facts->dimensions.items[dimension].is_chosen = true;
}

static bool choose_columns(Arena *arena, Facts *facts) {
    Texts names = document_keys(arena, facts->document, "columns");
    bool *found = NEW(arena, bool, names.count);
    for (size_t index = 0; names.count && index < facts->dimensions.count; index++) {
        const Dimension *dimension = &facts->dimensions.items[index];
        bool *chosen = NEW(arena, bool, dimension->labels.count);
        bool any = false;
        for (size_t i = 0; i < dimension->labels.count * names.count; i++) {
            if (!label_is_named(arena, &dimension->labels.items[i / names.count], names.items[i % names.count]))
                continue;
            chosen[i / names.count] = found[i % names.count] = any = true;
        }
        if (any) keep_labels(facts, index, chosen);
    }
    for (size_t i = 0; i < names.count; i++)
        if (!found[i]) return refuse_unknown_label(facts, names.items[i]);
    return true;
}

/* 0 unless the texts name just one. Longer runs of digits are the time of a download. */
static int only_year_in(const Texts *texts) {
    int year = 0;
    EACH (text, *texts)
        for (const char *at = *text; *at; at += MAX(strspn(at, "0123456789"), 1)) {
            int number = strspn(at, "0123456789") == 4 ? (int)g_ascii_strtoll(at, NULL, 10) : 0;
            if (number < 1900 || number > 2100) continue;
            if (year && number != year) return 0;
            year = number;
        }
    return year;
}

static bool year_of_table(Arena *arena, const Facts *facts, const Texts *given, int *year) {
    const char *name = facts->document->name;
    if (given->count == 1) return numeral_read_year(facts->job, (NumberCell){name, "year", given->items[0], 0}, year);
    *year = only_year_in(&facts->margins.titles);
    const char *source = *year ? _("its title") : _("its name");
    if (!*year) *year = only_year_in(&(Texts){(const char *[]){arena_take(arena, g_path_get_basename(name))}, 1, 1});
    if (!*year)
        return REFUSE(facts->job, "table_without_year",
                      "%s has no column 'year' and no years in its header. Give its year as `{path: FILE, year: 2020}`",
                      name);
    reading_note(facts->job, facts->document, "year: %d, from %s", *year, source);
    return true;
}

/* Beside columns of years, one with none holds a change, a share or a rank. */
static void keep_years(Arena *arena, Facts *facts, const Texts *given) {
    size_t kept = 0;
    EACH (fact, facts->list) {
        const Label *title = fact_label(facts, fact, facts->dimensions.count - 1);
        if (!fact->year) title_warn_unused(facts->job, facts->document, title->written);
        if (fact->year && (!given->count || texts_have(given, arena_format(arena, "%d", fact->year))))
            facts->list.items[kept++] = *fact;
    }
    facts->list.count = kept;
}

static bool settle_years(Arena *arena, Facts *facts) {
    Texts given = document_keys(arena, facts->document, "year");
    bool has_years = false;
    EACH (fact, facts->list) has_years |= fact->year != 0;
    if (has_years) {
        keep_years(arena, facts, &given);
        return true;
    }
    int year = 0;
    TRY(year_of_table(arena, facts, &given, &year));
    EACH (fact, facts->list) fact->year = year;
    return true;
}

bool facts_read_selected(Job *job, const Document *document, const SheetColumn *columns, Facts *facts) {
    g_autoptr(Arena) arena = arena_open();
    TRY(facts_read(job, document, columns, facts));
    TRY(choose_columns(arena, facts));
    for (const SheetColumn *column = columns; column->name; column++)
        if (column->flags & COLUMN_YEAR) TRY(settle_years(arena, facts));
    const char *unit = document_key(job->arena, document, "unit");
    EACH (fact, facts->list)
        if (*unit) fact->unit = unit;
    if (facts->list.count) return true;
    return REFUSE(job, "nothing_selected",
                  "%s has no figure for the `year` and `columns` that the project names. Correct them", document->name);
}
