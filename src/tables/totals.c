#include "tables/totals.h"

#include "base/text.h"
#include "tables/doubt.h"
#include "tables/sums.h"

#include <math.h>

/* The figures that have the same labels, but for the gaps of some totals. */
typedef struct {
    VECTOR(size_t) parts, totals; /* the numbers of the facts, in the table's order */
} Family;

typedef struct {
    const Facts *facts;
    OutlineFigure *figures;
} Checker;

static bool is_gap(const OutlineFigure *figure, size_t dimension) {
    return figure->path[dimension] && !*figure->path[dimension];
}

/* A letter for each dimension, which says whether the path has a gap there. */
static const char *gaps_of(const Checker *checker, const OutlineFigure *figure, GString *gaps) {
    g_string_truncate(gaps, 0);
    for (size_t i = 0; i < checker->facts->dimensions.count; i++)
        g_string_append_c(gaps, is_gap(figure, i) ? '-' : '+');
    return gaps->str;
}

static const char *family_key(const Checker *checker, size_t index, const char *gaps, GString *key) {
    const Fact *fact = &checker->facts->list.items[index];
    const OutlineFigure *figure = &checker->figures[index];
    g_string_printf(key, "%p %d %s", figure->measure, fact->year, fact->period);
    for (size_t i = 0; gaps[i]; i++)
        if (gaps[i] == '+')
            g_string_append_printf(key, "\n%s",
                                   figure->path[i] ? figure->path[i] : fact_label(checker->facts, fact, i)->written);
    return key->str;
}

typedef struct {
    double amount, rounding;
    size_t count;
} PartSum;

static void add_part(PartSum *sum, const OutlineFigure *part) {
    if (isnan(part->amount)) return;
    sum->amount += part->amount;
    sum->rounding = fmax(sum->rounding, part->rounding);
    sum->count++;
}

static bool agrees(const OutlineFigure *total, PartSum sum) {
    double rounding = fmax(total->rounding, sum.rounding);
    return fabs(total->amount - sum.amount) <= sum_tolerance(total->amount, rounding, sum.count);
}

/* Where one column has several subtotals, each is of the parts between it and the one before, or the one after. */
static bool agrees_with_neighbours(const Checker *checker, const Family *family, size_t total) {
    PartSum above = {0};
    PartSum below = {0};
    for (size_t i = family->parts.count; i--;) {
        if (family->parts.items[i] > total) continue;
        add_part(&above, &checker->figures[family->parts.items[i]]);
        if (agrees(&checker->figures[total], above)) return true;
    }
    EACH (part, family->parts) {
        if (*part < total) continue;
        add_part(&below, &checker->figures[*part]);
        if (agrees(&checker->figures[total], below)) return true;
    }
    return false;
}

static bool check_total(const Checker *checker, const Family *family, size_t index) {
    const Facts *facts = checker->facts;
    const Fact *fact = &facts->list.items[index];
    const OutlineFigure *total = &checker->figures[index];
    PartSum sum = {0};
    EACH (part, family->parts) add_part(&sum, &checker->figures[*part]);
    entry_settle(fact->entry, OUTCOME_TOTAL, NULL);
    if (agrees(total, sum)) {
        EACH (part, family->parts)
            if (isnan(checker->figures[*part].amount)) checker->figures[*part].amount = 0;
        return true;
    }
    const char *title = fact_title(facts, fact);
    bool may_be_of_some = family->totals.count > 1 || label_is_subtotal(title);
    if (may_be_of_some && agrees_with_neighbours(checker, family, index)) return true;
    entry_settle(fact->entry, OUTCOME_LEFT_OUT, _("it differs from the sum of its parts"));
    if (!totals_are_checked(facts)) return true;
    return DOUBT(facts->job, facts->document, "total_differs",
                 "%s: the total '%s' of %d is %.8g, and its parts add up to %.8g. So a part is missing, or is counted "
                 "twice. Pick the "
                 "rows or columns to use with `columns` or `ignore`, or use the parts as they are with `{path: FILE, "
                 "check_totals: no}`",
                 fact->place, title, fact->year, total->amount, sum.amount);
}

/* For all totals whose paths have these gaps. */
static bool check_totals_with(const Checker *checker, const char *gaps, const int *gaps_numbers, int number) {
    g_autoptr(Arena) arena = arena_open();
    g_autoptr(GString) key = g_string_new("");
    size_t count = checker->facts->list.count;
    Names keys = {0};
    size_t total_count = 0;
    for (size_t i = 0; i < count; i++) total_count += gaps_numbers[i] == number;
    Family *families = NEW(arena, Family, total_count);
    for (size_t i = 0; i < count; i++) {
        if (gaps_numbers[i] != number) continue;
        size_t family = (size_t)names_add(arena, &keys, family_key(checker, i, gaps, key));
        PUSH(arena, families[family].totals, i);
    }
    for (size_t i = 0; i < count; i++) {
        int family =
            checker->figures[i].role == FIGURE_PART ? names_find(&keys, family_key(checker, i, gaps, key)) : -1;
        if (family >= 0) PUSH(arena, families[family].parts, i);
    }
    for (const Family *family = families; family < families + keys.list.count; family++)
        EACH (total, family->totals) TRY(check_total(checker, family, *total));
    return true;
}

bool totals_check(const Facts *facts, OutlineFigure *figures) {
    g_autoptr(Arena) arena = arena_open();
    g_autoptr(GString) gaps = g_string_new("");
    Checker checker = {facts, figures};
    Names kinds_of_gaps = {0};
    int *gaps_numbers = NEW(arena, int, facts->list.count);
    for (size_t i = 0; i < facts->list.count; i++) {
        bool is_total = figures[i].role == FIGURE_TOTAL && !isnan(figures[i].amount);
        gaps_numbers[i] = is_total ? names_add(arena, &kinds_of_gaps, gaps_of(&checker, &figures[i], gaps)) : -1;
    }
    for (size_t i = 0; i < kinds_of_gaps.list.count; i++)
        TRY(check_totals_with(&checker, kinds_of_gaps.list.items[i], gaps_numbers, (int)i));
    return true;
}

/* All that a figure is for but its label in the dimension. */
static const char *cell_of(const Facts *facts, const Fact *fact, size_t dimension, GString *cell) {
    g_string_printf(cell, "%d %s", fact->year, fact->period);
    for (size_t i = 0; i < facts->dimensions.count; i++)
        if (i != dimension) g_string_append_printf(cell, " %d", fact->labels[i]);
    return cell->str;
}

/* The figures of a label, and of those that may be its parts. */
typedef struct {
    const Profile *const *profiles;
    size_t count, candidate;
} Comparison;

static Comparison compare_labels(Arena *arena, const Facts *facts, size_t dimension, size_t label,
                                 const bool *may_be_part) {
    g_autoptr(GString) cell = g_string_new("");
    const Dimension *of = &facts->dimensions.items[dimension];
    Names cells = {0};
    Names texts = {0}; /* labels that differ only in their year are one */
    Profile **profiles = NEW(arena, Profile *, of->labels.count);
    Profile **profile_of = NEW(arena, Profile *, of->labels.count);
    for (size_t i = 0; i < of->labels.count; i++) {
        if (i != label && !may_be_part[i]) continue;
        size_t number = (size_t)names_add(arena, &texts, of->labels.items[i].text);
        if (!profiles[number]) {
            profiles[number] = NEW(arena, Profile, 1);
            *profiles[number] = profile_empty();
        }
        profile_of[i] = profiles[number];
    }
    EACH (fact, facts->list)
        if ((size_t)fact->labels[dimension] == label && cells.list.count < COMPARED_CELLS)
            names_add(arena, &cells, cell_of(facts, fact, dimension, cell));
    EACH (fact, facts->list) {
        Profile *profile = profile_of[fact->labels[dimension]];
        int number = profile ? names_find(&cells, cell_of(facts, fact, dimension, cell)) : -1;
        double amount = 0;
        bool percent = false;
        if (number < 0 || numeral_parse(fact->value, facts->decimal_mark, &amount, &percent) != NUMERAL_OK) continue;
        profile_add(profile, (size_t)number, amount);
        profile->rounding = fmax(profile->rounding, rounding_of(amount));
    }
    size_t candidate = (size_t)names_find(&texts, of->labels.items[label].text);
    return (Comparison){(const Profile *const *)profiles, texts.list.count, candidate};
}

bool label_is_sum(const Facts *facts, size_t dimension, size_t label, const bool *may_be_part) {
    g_autoptr(Arena) arena = arena_open();
    Comparison labels = compare_labels(arena, facts, dimension, label, may_be_part);
    return parts_of(labels.profiles, labels.count, labels.candidate).part_count > 0;
}

bool label_is_nearly_sum(const Facts *facts, size_t dimension, size_t label, const bool *may_be_part) {
    static const double LEAST_SHARE = 0.8;
    static const double MOST_SHARE = 1.02;
    g_autoptr(Arena) arena = arena_open();
    Comparison labels = compare_labels(arena, facts, dimension, label, may_be_part);
    size_t compared = 0;
    for (size_t cell = 0; cell < COMPARED_CELLS; cell++) {
        double whole = labels.profiles[labels.candidate]->cells[cell];
        if (!(whole > 0)) continue;
        double parts = 0;
        for (size_t i = 0; i < labels.count; i++)
            if (i != labels.candidate && !isnan(labels.profiles[i]->cells[cell]))
                parts += labels.profiles[i]->cells[cell];
        if (parts < LEAST_SHARE * whole || parts > MOST_SHARE * whole) return false;
        compared++;
    }
    return compared;
}

bool totals_are_checked(const Facts *facts) {
    return !text_among(document_key(facts->job->arena, facts->document, "check_totals"), "no|false");
}
