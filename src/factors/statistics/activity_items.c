#include "factors/statistics/activity_items.h"

#include "base/text.h"
#include "tables/doubt.h"

#include <string.h>

typedef enum { NAMES_NOTHING, NAMES_UNKNOWN, NAMES_ITEM, NAMES_LAND } LabelSense;

typedef struct {
    LabelSet *set;
    const char **steps;      /* by free dimension; "" where the figures are of all that there is */
    LabelSense *senses;      /* of those steps */
    const char *item, *land; /* the last of them that is one; or "" */
    const char *known_item;  /* in English, or NULL */
    bool has_items_below;    /* rows below it tell items or classes apart, which it does not */
} Branch;

/* The sets of one measure. */
typedef struct {
    const LabelledTable *table;
    const ActivityKind *kind;
    size_t depth;
    VECTOR(Branch) branches;
    bool *is_above; /* for each pair of branches */
} Tree;

bool label_is_detail(const LabelledTable *table, const ActivityKind *kind, const char *text) {
    return !*text || label_is_total(text) || (kind && vocabulary_item(table->vocabulary, kind, text)) ||
           class_namer_read(table->namer, text);
}

static const Dimension *dimension_at(const Tree *tree, size_t step) {
    return &tree->table->facts->dimensions.items[tree->table->free.items[step]];
}

static bool is_above(const Tree *tree, const Branch *upper, const Branch *lower) {
    const Branch *first = tree->branches.items;
    return tree->is_above[(size_t)(upper - first) * tree->branches.count + (size_t)(lower - first)];
}

static bool has_steps(const Tree *tree, const char *const *steps) {
    EACH (branch, tree->branches) {
        size_t step = 0;
        while (step < tree->depth && text_equal(branch->steps[step], steps[step])) step++;
        if (step == tree->depth) return true;
    }
    return false;
}

/* A label that is merged across its row, or repeated in it, heads the rows below it. */
static void open_repeated_steps(const Tree *tree, Branch *branch) {
    const char **steps = NEW(tree->table->arena, const char *, tree->depth);
    for (size_t step = 0; step < tree->depth; step++) {
        bool repeats = step && text_equal(branch->steps[step], branch->steps[step - 1]);
        steps[step] = repeats ? "" : branch->steps[step];
    }
    if (!has_steps(tree, steps)) branch->steps = steps;
}

/* 기타 is an item only together with the group above it. */
static void read_senses(const Tree *tree, Branch *branch) {
    const LabelledTable *table = tree->table;
    const char *group = "";
    for (size_t step = 0; step < tree->depth; step++) {
        const char *label = branch->steps[step];
        if (!*label) continue;
        const char *const spellings[] = {arena_format(table->arena, "%s%s", group, label), label};
        for (size_t i = 0; tree->kind && i < G_N_ELEMENTS(spellings) && !branch->senses[step]; i++) {
            const char *item = vocabulary_item(table->vocabulary, tree->kind, spellings[i]);
            if (!item) continue;
            branch->senses[step] = NAMES_ITEM;
            branch->item = spellings[i];
            branch->known_item = item;
        }
        if (!branch->senses[step])
            branch->senses[step] = class_namer_read(table->namer, label) ? NAMES_LAND : NAMES_UNKNOWN;
        if (branch->senses[step] == NAMES_LAND) branch->land = label;
        group = label;
    }
}

static bool steps_are_above(const Tree *tree, const Branch *upper, const Branch *lower) {
    bool differs = false;
    for (size_t step = 0; step < tree->depth; step++) {
        if (text_equal(upper->steps[step], lower->steps[step])) continue;
        if (*upper->steps[step]) return false;
        differs = true;
    }
    return differs;
}

static bool mean_the_same(const Branch *a, const Branch *b) {
    return text_equal(a->known_item, b->known_item) && text_equal(a->land, b->land);
}

static void link_branches(Tree *tree) {
    size_t count = tree->branches.count;
    Branch *branches = tree->branches.items;
    EACH (branch, tree->branches) open_repeated_steps(tree, branch);
    EACH (branch, tree->branches) read_senses(tree, branch);
    tree->is_above = NEW(tree->table->arena, bool, count *count);
    for (size_t upper = 0; upper < count; upper++)
        for (size_t lower = 0; lower < count; lower++) {
            if (!steps_are_above(tree, &branches[upper], &branches[lower])) continue;
            tree->is_above[upper * count + lower] = true;
            branches[upper].has_items_below |= !mean_the_same(&branches[upper], &branches[lower]);
        }
}

/* The mean of all forest serves the classes that have none of their own, and so does its area. */
static bool uses_totals(const Tree *tree) {
    return !tree->kind || tree->kind->factor;
}

static void leave_out(Branch *branch, const char *reason) {
    branch->set->meaning.role = FIGURE_APART;
    branch->set->meaning.reason = reason;
}

static void choose_role(const Tree *tree, Branch *branch) {
    branch->set->meaning.role = branch->has_items_below && !uses_totals(tree) ? FIGURE_TOTAL : FIGURE_PART;
    EACH (upper, tree->branches)
        if (is_above(tree, upper, branch) && mean_the_same(upper, branch) &&
            (!upper->has_items_below || uses_totals(tree)))
            branch->set->whole = upper->set;
    if (branch->set->whole)
        leave_out(branch, _("the table also gives the whole of which it is a part, and that is used"));
}

/* What the other branches have at a step. */
typedef struct {
    Names known, unknown;
    bool has_items, has_lands, has_namesake;
} Neighbours;

static Neighbours neighbours_at(const Tree *tree, const Branch *branch, size_t step) {
    Neighbours found = {0};
    EACH (other, tree->branches) {
        LabelSense sense = other->senses[step];
        if (sense == NAMES_NOTHING) continue;
        names_add(tree->table->arena, sense == NAMES_UNKNOWN ? &found.unknown : &found.known, other->steps[step]);
        found.has_items |= sense == NAMES_ITEM;
        found.has_lands |= sense == NAMES_LAND;
        found.has_namesake |= sense == NAMES_ITEM && text_equal(other->known_item, branch->known_item) &&
                              !text_equal(other->steps[step], branch->steps[step]);
    }
    return found;
}

/* 한육우 may stand in one column with 한우 and 육우. */
static bool is_sum_of_neighbours(const Tree *tree, const Branch *branch, size_t step) {
    size_t index = tree->table->free.items[step];
    const Dimension *dimension = dimension_at(tree, step);
    bool *may_be_part = NEW(tree->table->arena, bool, dimension->labels.count);
    for (size_t i = 0; i < dimension->labels.count; i++)
        may_be_part[i] = !label_is_total(dimension->labels.items[i].text);
    return label_is_sum(tree->table->facts, index, (size_t)branch->set->fact->labels[index], may_be_part);
}

/* The total above a branch that is of the most rows; NULL if there is none. */
static const Branch *widest_total(const Tree *tree, const Branch *branch) {
    const Branch *widest = NULL;
    EACH (upper, tree->branches)
        if (upper->set->meaning.role == FIGURE_TOTAL && is_above(tree, upper, branch) &&
            (!widest || is_above(tree, upper, widest)))
            widest = upper;
    return widest;
}

static bool is_mixed(const Tree *tree, const Branch *branch) {
    return !tree->kind->needs_item &&
           text_equal(branch->known_item, activity_first_item(tree->table->arena, tree->kind));
}

/* Whether another branch gives the same item under another label at the step. */
static bool has_rival(const Tree *tree, const Branch *branch, size_t step) {
    EACH (other, tree->branches)
        if (*other->steps[step] && !text_equal(other->steps[step], branch->steps[step]) && mean_the_same(other, branch))
            return true;
    return false;
}

/* For a step of a branch that is used so far. */
static bool check_step(const Tree *tree, Branch *branch, size_t step) {
    const LabelledTable *table = tree->table;
    const Fact *fact = branch->set->fact;
    LabelSense sense = branch->senses[step];
    if (sense == NAMES_NOTHING || sense == NAMES_LAND || dimension_at(tree, step)->is_chosen) return true;
    Neighbours neighbours = neighbours_at(tree, branch, step);
    bool is_unplaced = sense == NAMES_UNKNOWN &&
                       ((neighbours.has_items && !*branch->item) || (neighbours.has_lands && !*branch->land));
    bool may_be_sum = is_unplaced || (sense == NAMES_ITEM && (neighbours.has_namesake || is_mixed(tree, branch)));
    if (is_unplaced && uses_totals(tree)) {
        leave_out(branch, NULL);
    } else if (may_be_sum && is_sum_of_neighbours(tree, branch, step)) {
        leave_out(branch, "");
    } else if (is_unplaced && !branch->set->has_amount) {
        leave_out(branch, _("toji does not know the label, and its figures are all 0"));
    } else if (is_unplaced) {
        leave_out(branch, NULL);
        return DOUBT(table->job, table->facts->document, "label_unknown",
                     "%s: '%s' is no item or class of %s. Pick the labels to use, as `{path: FILE, columns: [%s]}`, or "
                     "name it in a factor file",
                     fact->place, fact_label(table->facts, fact, table->free.items[step])->text, tree->kind->name,
                     text_some(table->arena, &neighbours.known.list, 20));
    }
    const Branch *total = widest_total(tree, branch);
    bool adds_up = total && !*total->steps[step];
    bool has_rivals = !neighbours.known.list.count && has_rival(tree, branch, step);
    if (!dimension_at(tree, step)->is_across || !has_rivals || adds_up) return true;
    return DOUBT(table->job, table->facts->document, "columns_unclear",
                 "%s: it is not clear which of %s is the %s. Say which, as `{path: FILE, columns: NAME}`",
                 table->facts->document->name, text_some(table->arena, &neighbours.unknown.list, 8),
                 tree->kind ? tree->kind->name : "area");
}

/* Rows of one item add up only where the key `columns` says so, or a total proves it. An earlier release
 * may have dropped such rows, and its ledger must still open. */
static const char *addend_of(const Tree *tree, const Branch *branch) {
    const Branch *total = widest_total(tree, branch);
    bool all_add_up = table_is_from_old_ledger(tree->table->facts->document);
    const char *addend = "";
    for (size_t step = 0; step < tree->depth; step++)
        if (all_add_up || dimension_at(tree, step)->is_chosen || (total && !*total->steps[step]))
            addend = arena_format(tree->table->job->arena, "%s\n%s", addend, branch->steps[step]);
    return addend;
}

/* The margins of a cross table, with no total of both, each hold all of it. */
static bool check_counted_once(const Tree *tree, const Branch *branch) {
    const Facts *facts = tree->table->facts;
    const Branch *first = NULL;
    EACH (upper, tree->branches) {
        if (upper->set->meaning.role != FIGURE_PART || !is_above(tree, upper, branch)) continue;
        if (first)
            return DOUBT(
                facts->job, facts->document, "totals_overlap",
                "%s: this figure is within both '%s' and '%s'. Pick one of them, as `{path: FILE, columns: NAME}`",
                branch->set->fact->place, fact_title(facts, first->set->fact), fact_title(facts, upper->set->fact));
        first = upper;
    }
    return true;
}

static bool has_used_parts(const Tree *tree, const Branch *total) {
    EACH (lower, tree->branches)
        if (lower->set->meaning.role == FIGURE_PART && is_above(tree, total, lower)) return true;
    return false;
}

static void write_meaning(const Tree *tree, Branch *branch) {
    const LabelledTable *table = tree->table;
    Arena *arena = table->job->arena;
    ActivityMeaning *meaning = &branch->set->meaning;
    if (meaning->role == FIGURE_TOTAL && !has_used_parts(tree, branch))
        leave_out(branch, _("the table also gives the whole of which it is a part, and that is used"));
    meaning->item = branch->item;
    meaning->land = branch->land;
    meaning->addend = addend_of(tree, branch);
    meaning->path = NEW(arena, const char *, table->facts->dimensions.count);
    for (size_t i = 0; i < table->facts->dimensions.count; i++) {
        int column = table->facts->dimensions.items[i].column;
        bool divides =
            column != NO_COLUMN && text_among(table->facts->columns[column].name, "region|system|site|basis");
        meaning->path[i] = divides ? NULL : "";
    }
    for (size_t step = 0; step < tree->depth; step++)
        meaning->path[table->free.items[step]] = arena_text(arena, branch->steps[step]);
}

static bool read_tree(Tree *tree) {
    link_branches(tree);
    EACH (branch, tree->branches) choose_role(tree, branch);
    EACH (branch, tree->branches)
        for (size_t step = 0; step < tree->depth && branch->set->meaning.role == FIGURE_PART; step++)
            TRY(check_step(tree, branch, step));
    EACH (branch, tree->branches) {
        if (!uses_totals(tree)) TRY(check_counted_once(tree, branch));
        write_meaning(tree, branch);
    }
    return true;
}

static bool are_of_one_measure(const LabelSet *a, const LabelSet *b) {
    return a->kind == b->kind && a->is_forest_area == b->is_forest_area && a->is_mean == b->is_mean;
}

bool activity_items_read(LabelledTable *table) {
    Arena *arena = table->arena;
    LabelSet *end = table->sets.items + table->sets.count;
    EACH (first, table->sets) {
        if (first->meaning.path || (!first->kind && !first->is_forest_area)) continue;
        Tree tree = {.table = table, .kind = first->kind, .depth = table->free.count};
        for (LabelSet *set = first; set < end; set++) {
            if (!are_of_one_measure(first, set)) continue;
            Branch branch = {
                set, NEW(arena, const char *, tree.depth), NEW(arena, LabelSense, tree.depth), "", "", NULL, false};
            for (size_t step = 0; step < tree.depth; step++)
                branch.steps[step] = label_is_total(set->rests[step]) ? "" : set->rests[step];
            PUSH(arena, tree.branches, branch);
        }
        TRY(read_tree(&tree));
    }
    return true;
}

/* All that a figure is for, but its set. */
static const char *place_key(const LabelledTable *table, const Fact *fact, const LabelSet *set, GString *key) {
    g_string_printf(key, "%td %d %s", set - table->sets.items, fact->year, fact->period);
    for (size_t i = 0; i < table->facts->dimensions.count; i++)
        if (!set->meaning.path[i]) g_string_append_printf(key, " %d", fact->labels[i]);
    return key->str;
}

bool activity_wholes_check(const LabelledTable *table, const int *set_of) {
    const Facts *facts = table->facts;
    g_autoptr(GString) key = g_string_new("");
    Names used = {0};
    for (size_t i = 0; i < facts->list.count; i++) {
        const LabelSet *set = &table->sets.items[set_of[i]];
        if (set->meaning.role == FIGURE_PART && *facts->list.items[i].value)
            names_add(table->arena, &used, place_key(table, &facts->list.items[i], set, key));
    }
    for (size_t i = 0; i < facts->list.count; i++) {
        const Fact *fact = &facts->list.items[i];
        const LabelSet *whole = table->sets.items[set_of[i]].whole;
        if (!whole || !cell_is_number(fact->value)) continue;
        while (whole->whole) whole = whole->whole;
        if (whole->meaning.role != FIGURE_PART || names_find(&used, place_key(table, fact, whole, key)) >= 0) continue;
        const char *title = fact_title(facts, fact);
        if (label_is_other_measure(title)) continue;
        return DOUBT(
            table->job, facts->document, "part_without_whole",
            "%s: '%s' of %d has a label that the other figures lack, and nothing else stands for that year. If "
            "the label is only a note, remove it or `ignore` its column. Else pick the labels, as `{path: FILE, "
            "columns: [...]}`",
            fact->place, title, fact->year);
    }
    return true;
}
