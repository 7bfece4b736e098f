#include "publish/crt/crt.h"

#include "publish/crt/gas_tables.h"
#include "publish/crt/land_tables.h"
#include "publish/crt/sector_tables.h"

static void write_note(Workbook *book, const char *note) {
    workbook_end_row(book);
    workbook_text(book, note, STYLE_PLAIN);
}

static void write_notes(Arena *arena, const Model *model, Workbook *book) {
    const char *const NOTES[] = {
        localised("This workbook follows the layout of the UNFCCC Common Reporting Tables. It is not an upload file: "
                  "the ETF Reporting Tool will not take it."),
        localised(
            "Each sheet has a block of rows for every year, the latest first. Filter the Year column to see one."),
        arena_format(
            arena,
            localised("Emissions are positive and removals negative. Stock changes are positive for a gain. Global "
                      "warming potentials: %s."),
            GWP_NAMES[model->method->gwp]),
        localised("NO: not occurring. NE: not estimated. NA: not applicable. IE: included elsewhere. completeness.csv "
                  "gives the "
                  "reason for each."),
        localised("CO2 from burnt vegetation and from organic soil is in Tables 4.A to 4.F. CO2 from flooded land and "
                  "coastal "
                  "soil is in Table 4(II), and from burnt peat in Table 4(IV). Settlement trees are gains of living "
                  "biomass."),
        localised("Unmanaged land is counted with its category and has no flux. Reservoirs and peat extraction that "
                  "the legend "
                  "does not tell apart are among the other wetlands."),
        localised(
            "A row with no code is in the totals here, but has no place in that table of a submission. Mineralised "
            "nitrogen of cropland remaining cropland goes to agriculture (3.D)."),
        localised("Table 4(IV) includes any `fire` on cropland and on savanna, which a submission moves to agriculture "
                  "(3.F and "
                  "3.E). Where both vegetation and peat burned, its area is the larger of the two."),
        correction_alters_matrices(model->correction)
            ? localised("Areas are corrected, and not as mapped. matrices.csv has the "
                        "mapped change, beside corrected_matrices.csv.")
            : "",
    };
    workbook_start_sheet(book, "About", (const double[]){150}, 1, 0);
    workbook_text(book,
                  *model->method->name ? model->method->name : localised("Land use, land-use change and forestry"),
                  STYLE_TITLE);
    for (size_t i = 0; i < G_N_ELEMENTS(NOTES); i++)
        if (*NOTES[i]) write_note(book, NOTES[i]);
    for (Item item = 0; item < ITEM_COUNT; item++)
        if (item_is_moved(model, item)) write_note(book, localised(ITEMS[item]->cropland_note));
}

static void write_change_intervals(Arena *arena, const Model *model, const Table *intervals, Workbook *book) {
    workbook_start_sheet(book, "Change intervals", (const double[]){10, 10, 16, 16}, 4, 3);
    workbook_text(book,
                  arena_format(arena, localised("Land-use change in hectares, with %g %% intervals"),
                               model->method->confidence_pct),
                  STYLE_TITLE);
    write_note(book, localised("`any` is all that leaves or enters a category. An empty interval is not known."));
    workbook_end_row(book);
    workbook_header(book, localised("From year|To year|From|To|Area (ha)|Low (ha)|High (ha)"), true);
    workbook_rows(book, intervals);
}

bool crt_write(const Account *account, const YearTotals *totals, const Table *change_intervals, const char *path) {
    g_autoptr(Arena) arena = arena_open();
    const Model *model = account->model;
    SeriesSet memos = account_memos(account, arena);
    Row row = {
        .arena = arena, .account = account, .model = model, .totals = totals, .memos = &memos, .part = ALL_PARTS};
    row.book = workbook_open_draft(model->job, arena, path);
    TRY(row.book);
    write_notes(arena, model, row.book);
    if (ledger_has_land(model->ledger)) {
        write_land_tables(row);
        write_gas_tables(row);
    }
    write_sector_tables(row);
    if (change_intervals) write_change_intervals(arena, model, change_intervals, row.book);
    return workbook_save(row.book);
}
