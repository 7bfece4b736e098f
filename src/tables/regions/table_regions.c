#include "tables/regions/table_regions.h"

#include "base/text.h"
#include "tables/doubt.h"
#include "tables/reading.h"
#include "tables/sums.h"

#include <math.h>
#include <string.h>

static bool holds_places(Arena *arena, const Dimension *dimension, const RegionIndex *known) {
    const Places *places = places_open(arena, &dimension->written.list);
    size_t named = 0;
    size_t others = 0;
    EACH (label, dimension->labels) {
        if (means_whole_area(label->written) && !text_equal(label->written, "전국")) continue;
        const char *whole = region_of_subtotal(arena, label->written);
        const char *name = whole ? whole : label->written;
        const char *path = places_read(places, name);
        bool is_known = known && region_index_find(known, name) != NO_REGION;
        bool is_place = !*path || place_is_official(places, path) || name_looks_like_place(name);
        if (!label->year && (is_known || is_place))
            named++;
        else
            others++;
    }
    return named > others;
}

void table_regions_detect(Facts *facts, int region_column, const RegionIndex *known, const bool *is_claimed) {
    g_autoptr(Arena) arena = arena_open();
    for (size_t i = 0; i < facts->dimensions.count; i++) {
        Dimension *dimension = &facts->dimensions.items[i];
        if (facts->names_columns && !dimension->is_across) continue;
        if (dimension->column == NO_COLUMN && !is_claimed[i] && holds_places(arena, dimension, known))
            dimension->column = region_column;
    }
}

static const char *levels_of(const Facts *facts, const Fact *fact, int region_column, GString *levels) {
    g_string_truncate(levels, 0);
    for (size_t i = 0; i < facts->dimensions.count; i++) {
        if (facts->dimensions.items[i].column != region_column) continue;
        const Label *label = fact_label(facts, fact, i);
        const char *name = *label->unit ? label->text : label->written;
        if (*name) g_string_append_printf(levels, "%s%s", levels->len ? PLACE_STEP : "", name);
    }
    return levels->str;
}

typedef struct {
    const Facts *facts;
    Figures *figures;
    Arena *arena;
    Places *places;
    Texts totals;         /* that the key `total` names */
    const char *province; /* that heads the rows so far */
} Reader;

/* Its name keeps the spelling that it is first met in. */
static void name_node(const Reader *reader, RegionNode *node, const char *levels, const char *where) {
    Arena *arena = reader->figures->job->arena;
    if (node->where) return;
    node->where = where;
    node->is_official = place_is_official(reader->places, node->path);
    Texts steps = text_split(reader->arena, levels, PLACE_STEP);
    Texts kept = {0};
    EACH (step, steps)
        if (*places_read(reader->places, *step) && !texts_have(&kept, *step)) PUSH(reader->arena, kept, *step);
    const char *name = place_title(arena, text_join(reader->arena, kept.items, kept.count, PLACE_STEP));
    if (*node->path && text_equal(places_read(reader->places, name), node->path)) node->name = name;
}

/* Names that differ only in case may be one region or two. The key `letter_case` says which. NULL after a doubt. */
static const char *settled_spelling(const Reader *reader, const char *path, const char *where) {
    Figures *figures = reader->figures;
    const Document *document = reader->facts->document;
    Arena *arena = figures->job->arena;
    g_autofree char *lower_case = g_utf8_strdown(path, -1);
    size_t number = (size_t)names_add(arena, &figures->lower_case_paths, lower_case);
    if (number == figures->spellings.count) PUSH(arena, figures->spellings, arena_text(arena, path));
    const char *first = figures->spellings.items[number];
    if (text_equal(first, path)) return path;
    const char *given = document_key(reader->arena, document, "letter_case");
    if (text_among(given, "same|different")) return text_equal(given, "same") ? first : path;
    TRY(DOUBT(figures->job, document, "table_regions_differ_in_case",
              "%s: the regions '%s' and '%s' differ only in case. Spell them alike, or say what they are, as `{path: "
              "FILE, letter_case: same}` or `different`",
              where, place_title(arena, path), place_title(arena, first)));
    return path;
}

/* -1 after a doubt. */
static int node_of(Reader *reader, const char *levels, const char *where) {
    const char *whole = region_of_subtotal(reader->arena, levels);
    bool is_given_total = texts_have(&reader->totals, levels);
    if (whole && !table_is_from_old_ledger(reader->facts->document)) levels = whole;
    const char *path = is_given_total ? "" : places_read_under(reader->places, levels, &reader->province);
    path = settled_spelling(reader, path, where);
    if (!path) return -1;
    bool is_named_total = levels == whole || names_group_of_regions(place_last_step(path));
    int node = figures_node(reader->figures, path);
    name_node(reader, &reader->figures->nodes.items[node], levels, where);
    reader->figures->nodes.items[node].is_named_total |= is_named_total && node != WHOLE_NODE;
    return node;
}

/* -1 unless exactly one of the table's regions has the name. */
static int node_named(const Reader *reader, const Figure *read, const char *name) {
    const RegionIndex *index = region_index_open(reader->arena, &(Texts){&name, 1, 1});
    int found = -1;
    for (size_t i = 0; i < reader->facts->list.count; i++)
        for (int node = read[i].node; node > WHOLE_NODE && (!i || read[i].node != read[i - 1].node);) {
            const RegionNode *each = &reader->figures->nodes.items[node];
            bool is_named = region_index_match(index, each->name, each->path).region >= 0;
            if (is_named && found >= 0 && found != node) return -1;
            if (is_named) found = node;
            node = each->parent;
        }
    return found;
}

static bool keep_only(const Reader *reader, Figure *read, const char *name, bool is_required) {
    const Facts *facts = reader->facts;
    int only = node_named(reader, read, name);
    const char *reason = say(facts->job->arena, "only %s is asked for", name);
    for (size_t i = 0; only >= 0 && i < facts->list.count; i++) {
        if (node_is_within(reader->figures, read[i].node, only)) continue;
        read[i].node = -1;
        fact_settle(facts, &facts->list.items[i], _("other regions"), OUTCOME_LEFT_OUT, reason);
    }
    if (only >= 0) reading_note(facts->job, facts->document, "regions: only %s", name);
    if (only >= 0 || !is_required) return true;
    return REFUSE(facts->job, "chosen_region_unknown",
                  "%s has no region '%s', or has several. Under `region:`, name one of its regions, with its parent",
                  facts->document->name, name);
}

Figure *table_regions_read(const Facts *facts, int region_column, const char *only_region, Figures *figures) {
    g_autoptr(Arena) arena = arena_open();
    g_autoptr(GString) levels = g_string_new("");
    const char *given = document_key(arena, facts->document, "region");
    Names names = {0};
    int *name_of = NEW(arena, int, facts->list.count);
    for (size_t i = 0; i < facts->list.count; i++)
        name_of[i] = names_add(arena, &names, levels_of(facts, &facts->list.items[i], region_column, levels));
    bool has_regions = names.list.count != 1 || *names.list.items[0];
    if (!has_regions) names.list.items[0] = given;

    Reader reader = {
        facts, figures, arena, places_open(arena, &names.list), document_keys(arena, facts->document, "total"), NULL};
    Figure *read = NEW(facts->job->arena, Figure, facts->list.count);
    for (size_t i = 0; i < facts->list.count; i++) {
        const Fact *fact = &facts->list.items[i];
        const char *name = names.list.items[name_of[i]];
        int node = i && name_of[i] == name_of[i - 1] ? read[i - 1].node : node_of(&reader, name, fact->place);
        TRY(node >= 0);
        read[i] = (Figure){.year = fact->year,
                           .node = node,
                           .where = fact->place,
                           .document = facts->document,
                           .label = "",
                           .period = "",
                           .is_national = g_str_has_prefix(name, "전국"),
                           .is_published = !facts->names_columns,
                           .entry = fact->entry};
        if (!*name) read[i].region_cell = REGION_EMPTY;
        if (text_among(name, "all|-")) read[i].region_cell = REGION_ALL;
    }
    PUSH(facts->job->arena, figures->receipts, facts->frame.receipt);
    EACH (total, reader.totals)
        if (!text_equal(*total, "none") && names_find(&names, *total) < 0)
            TRY(DOUBT(facts->job, facts->document, "chosen_total_unknown",
                      "%s has no region '%s'. Under `total:`, spell it as the table does", facts->document->name,
                      *total));
    const char *only = *given ? given : only_region;
    if (has_regions && only) TRY(keep_only(&reader, read, only, *given));
    return read;
}

static Profile *profiles_of_nodes(const Figures *figures, Arena *arena) {
    Profile *profiles = NEW(arena, Profile, figures->nodes.count);
    size_t rollup_count = 0;
    EACH (figure, figures->list)
        rollup_count +=
            figure == figures->list.items || figure->series != figure[-1].series || figure->year != figure[-1].year;
    for (size_t node = 0; node < figures->nodes.count; node++) profiles[node] = profile_empty();
    EACH (figure, figures->list)
        profiles[figure->node].rounding = fmax(profiles[figure->node].rounding, figure->rounding);
    Rollup rollup = rollup_open(figures, arena);
    size_t stride = rollup_count / COMPARED_CELLS + 1;
    for (size_t i = 0; rollup_next(figures, &rollup); i++)
        for (size_t node = 0; i % stride == 0 && node < figures->nodes.count; node++)
            profile_add(&profiles[node], i / stride, rollup.amount[node]);
    return profiles;
}

typedef struct {
    VECTOR(int) nodes;
    VECTOR(const Profile *) profiles;
} Siblings;

/* Among many regions, a run of them may add up to another by chance. */
static bool is_convincing(Parts parts, size_t sibling_count) {
    enum { FEW = 30 };
    if (parts.end - parts.first == sibling_count) return parts.evidence + parts.part_count > 3;
    return parts.evidence > (sibling_count <= FEW ? 1 : 3);
}

static const Document *document_of(const Figures *figures, int node) {
    EACH (figure, figures->list)
        if (figure->node == node) return figure->document;
    return NULL;
}

/* Returns whether it is a total. */
static bool adopt_parts(Figures *figures, const Siblings *siblings, size_t candidate, bool needs_proof) {
    RegionNode *nodes = figures->nodes.items;
    int total = siblings->nodes.items[candidate];
    Parts parts = parts_of(siblings->profiles.items, siblings->nodes.count, candidate);
    if (!parts.part_count) return false;
    for (size_t i = parts.first; i < parts.end; i++)
        if (i != candidate && nodes[total].is_official && nodes[siblings->nodes.items[i]].is_official) return false;
    const Document *document = document_of(figures, total);
    if (!document || *document_key(figures->job->arena, document, "total")) return false;
    if (needs_proof && !nodes[total].is_named_total && !is_convincing(parts, siblings->nodes.count)) {
        if (parts.end - parts.first == siblings->nodes.count)
            job_warn(figures->job, UNKNOWN_STAKE, "region_may_be_total",
                     "%s: '%s' is the sum of the other regions, and is counted beside them. Give `{path: FILE, total: "
                     "NAME}` if it is their total, or `total: none` if not",
                     nodes[total].where, nodes[total].name);
        return false;
    }
    for (size_t i = parts.first; i < parts.end; i++)
        if (i != candidate) nodes[siblings->nodes.items[i]].parent = total;
    reading_note(figures->job, document, "total, by its sum: the region '%s'", nodes[total].name);
    job_warn(figures->job, UNKNOWN_STAKE, "region_is_total",
             "%s: '%s' is the sum of %zu other regions, and is taken as their total. If it is not, give `{path: FILE, "
             "total: none}`",
             nodes[total].where, nodes[total].name, parts.part_count);
    return true;
}

static void find_among(Figures *figures, Siblings *siblings, const bool *is_no_total) {
    /* A total's parts leave the list, so that it can be part of a larger total in its turn. */
    for (size_t candidate = 0; candidate < siblings->nodes.count; candidate++) {
        int node = siblings->nodes.items[candidate];
        int parent = figures->nodes.items[node].parent;
        if ((is_no_total && is_no_total[node]) || !adopt_parts(figures, siblings, candidate, !is_no_total)) continue;
        size_t kept = 0;
        for (size_t i = 0; i < siblings->nodes.count; i++) {
            if (figures->nodes.items[siblings->nodes.items[i]].parent != parent) continue;
            siblings->nodes.items[kept] = siblings->nodes.items[i];
            siblings->profiles.items[kept++] = siblings->profiles.items[i];
        }
        siblings->nodes.count = siblings->profiles.count = kept;
        candidate = SIZE_MAX;
    }
}

static void find_totals_by_sums(Figures *figures, const bool *is_no_total) {
    if (figures->nodes.count < 4) return;
    g_autoptr(Arena) arena = arena_open();
    const Profile *profiles = profiles_of_nodes(figures, arena);
    Siblings *under = NEW(arena, Siblings, figures->nodes.count);
    for (size_t node = 1; node < figures->nodes.count; node++) {
        Siblings *siblings = &under[figures->nodes.items[node].parent];
        PUSH(arena, siblings->nodes, (int)node);
        PUSH(arena, siblings->profiles, &profiles[node]);
    }
    for (size_t node = 0; node < figures->nodes.count; node++) find_among(figures, &under[node], is_no_total);
}

/* Whether a region that is called a total has no parts, and stands beside a region that may be one. */
static bool may_hold_its_neighbours(const Figures *figures, const RegionNode *total) {
    bool has_possible_part = false;
    EACH (node, figures->nodes) {
        if (node->parent == total - figures->nodes.items) return false;
        bool are_both_official = node->is_official && total->is_official;
        has_possible_part |= node->where && node->parent >= 0 && !node->is_named_total && !are_both_official;
    }
    return has_possible_part;
}

bool table_regions_find_totals(Figures *figures, const bool *is_no_total) {
    find_totals_by_sums(figures, is_no_total);
    for (int node = 1; node < (int)figures->nodes.count; node++) {
        const RegionNode *total = &figures->nodes.items[node];
        if (!total->is_named_total || (is_no_total && is_no_total[node])) continue;
        const Document *document = document_of(figures, node);
        if (!document || *document_key(figures->job->arena, document, "total")) continue;
        if (may_hold_its_neighbours(figures, total))
            TRY(DOUBT(
                figures->job, document, "total_without_parts",
                "%s: '%s' is a total by its name, but no other regions add up to it. Leave it out with `{path: FILE, "
                "ignore: LABEL}`, or give `total: none` to count it beside them",
                total->where, total->name));
    }
    return true;
}

void table_regions_drop_false_totals(Figures *figures) {
    g_autoptr(Arena) arena = arena_open();
    bool *exceeded = NEW(arena, bool, figures->nodes.count);
    Rollup rollup = rollup_open(figures, arena);
    while (rollup_next(figures, &rollup))
        for (const Figure *total = rollup.first; total < rollup.end; total++) {
            bool is_exceeded = rollup.of_parts[total->node] > total->amount + rollup.tolerance[total->node];
            if (!is_exceeded || !figures->nodes.items[total->node].is_named_total || exceeded[total->node]) continue;
            exceeded[total->node] = true;
            job_warn(figures->job, NO_STAKE, "subtotal_exceeded",
                     "%s: the subtotal of %s is less than its parts. The parts are used, and it is left out",
                     total->where, figures->nodes.items[total->node].name);
            figures->nodes.items[total->node].where = NULL;
        }
    size_t kept = 0;
    EACH (figure, figures->list) {
        if (exceeded[figure->node])
            entry_settle(figure->entry, OUTCOME_LEFT_OUT, _("it is a subtotal that is less than its parts"));
        else
            figures->list.items[kept++] = *figure;
    }
    figures->list.count = kept;
}
