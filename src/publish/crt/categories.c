#include "publish/crt/categories.h"

enum { PEAT_EXTRACTION, FLOODED_LAND, OTHER_WETLANDS };

static const char *const WETLAND_TITLES[] = {N_("Peat extraction"), N_("Flooded land"), N_("Other wetlands")};

static int wetland_kind(const Basis *basis, int class_index) {
    if (class_is_like(basis, class_index, "peat_extraction")) return PEAT_EXTRACTION;
    return class_is_like(basis, class_index, "flooded_land") ? FLOODED_LAND : OTHER_WETLANDS;
}

const YearTotals *const *wetland_totals(const Row *row) {
    const Basis *basis = &row->model->basis;
    const YearTotals **totals = NEW(row->arena, const YearTotals *, WETLAND_KIND_COUNT);
    for (int kind = 0; kind < WETLAND_KIND_COUNT; kind++) {
        bool is_of_kind[MAX_CLASSES + 1] = {0};
        for (int i = 0; i < (int)basis->own_class_count; i++) is_of_kind[i] = wetland_kind(basis, i) == kind;
        totals[kind] = account_totals_of_classes(row->account, row->arena, is_of_kind);
    }
    return totals;
}

static const char *lower(const Row *row, const char *title) {
    return arena_take(row->arena, g_ascii_strdown(title, -1));
}

static const char *land_title(const Row *row, const char *title) {
    if (row->origins == CONVERTED)
        return arena_format(row->arena, localised("Land converted to %s"), lower(row, title));
    return arena_format(row->arena, localised("%s remaining %s"), title, lower(row, title));
}

static const char *sub_label(const Row *row, const char *code, int number, const char *title) {
    return arena_format(row->arena, "        %s.%c. %s", code, 'a' + number, title);
}

/* Whether land of that kind may lie, unseen, among the other wetlands. */
static bool may_be_unseen(const Row *row, int kind) {
    Line line = row_line(row);
    if (kind == PEAT_EXTRACTION) return line.organic_ha > 0;
    return kind == FLOODED_LAND && line.missing_ha[FLOODED_CH4] > 0;
}

static void write_wetland_kinds(const Row *row, const Layout *layout, const char *code) {
    for (int kind = 0; kind < WETLAND_KIND_COUNT; kind++) {
        Row part = *row;
        part.totals = layout->wetlands[kind];
        if (row_line(&part).area_ha <= 0 && may_be_unseen(row, kind)) part.only_key = "IE";
        row_write(part, sub_label(row, code, kind, land_title(row, localised(WETLAND_TITLES[kind]))));
    }
}

/* The tables number the origins of all categories but wetlands. */
static void write_origins(const Row *row, const char *code) {
    int number = 0;
    for (int from = 0; from < CATEGORY_COUNT; from++) {
        if (from == row->sector) continue;
        const char *title = arena_format(row->arena, localised("%s converted to %s"), localised(SECTORS[from].title),
                                         lower(row, localised(SECTORS[row->sector].title)));
        const char *label = row->sector == WETLANDS
                                ? arena_format(row->arena, localised("        Of all three: %s"), title)
                                : sub_label(row, code, number++, title);
        row_write(row_on(*row, row->sector, ORIGIN_BIT(from), STYLE_PLAIN), label);
    }
}

static void write_land(Row row, const Layout *layout, const char *category_code) {
    bool converted = row.origins == CONVERTED;
    const char *title = land_title(&row, localised(SECTORS[row.sector].title));
    if ((converted ? layout->lacks_converted : layout->lacks_remaining) & IN(row.sector)) {
        if (row_tonnes(&row, layout->items) != 0)
            row_write(row, arena_format(row.arena, localised("    No code: %s"), title));
        return;
    }
    const char *code = arena_format(row.arena, "%s.%d", category_code, converted ? 2 : 1);
    row_write(row, arena_format(row.arena, "    %s. %s", code, title));
    if (layout->wetlands && row.sector == WETLANDS) write_wetland_kinds(&row, layout, code);
    if (layout->by_origin && converted) write_origins(&row, code);
    for (row.part = 0; row.part < MOST_PARTS && layout->parts[row.part]; row.part++)
        row_write(row, sub_label(&row, code, row.part, layout->parts[row.part]));
}

void write_category(Row row, const Layout *layout, int category) {
    const char *code = arena_format(row.arena, "%s.%c", layout->code, 'A' + category);
    if (!(layout->lacks_remaining & layout->lacks_converted & IN(category)))
        row_write(row_on(row, category, ALL_ORIGINS, layout->by_origin ? STYLE_STRONG : STYLE_PLAIN),
                  arena_format(row.arena, "%s. %s", code, localised(SECTORS[category].title)));
    write_land(row_on(row, category, ORIGIN_BIT(REMAINING), STYLE_PLAIN), layout, code);
    write_land(row_on(row, category, CONVERTED, STYLE_PLAIN), layout, code);
}

void write_all_categories(Row row, const Layout *layout, const char *title, const char *header) {
    row_start_table(&row, layout->code, title, arena_format(row.arena, localised("Year|Category|%s"), header));
    for (row.year = row.model->year_count - 1; row.year > 0; row.year--) {
        row_write(row_on(row, ALL_LULUCF, ALL_ORIGINS, STYLE_STRONG),
                  arena_format(row.arena, localised("%s. Total"), layout->code));
        for (int category = 0; category < CATEGORY_COUNT; category++) write_category(row, layout, category);
    }
}
