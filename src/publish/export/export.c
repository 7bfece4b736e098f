#include "publish/export/export.h"

#include "account/completeness.h"
#include "account/compute.h"
#include "base/text.h"
#include "ledger/ledger_file.h"
#include "ledger/unit_map.h"
#include "publish/export/export_shapes.h"
#include "publish/tables/csv_files.h"
#include "publish/tables/period_matrix.h"
#include "quality/change_intervals.h"

#include <string.h>

static const char *pair_column(Arena *arena, const PeriodMatrix *matrix, size_t cell, bool by_class, bool brief) {
    size_t from = cell / matrix->names.count;
    size_t to = cell % matrix->names.count;
    if (brief)
        return by_class ? arena_format(arena, "#c%zu_c%zu", from + CLASS_UNCLASSIFIED, to + CLASS_UNCLASSIFIED)
                        : arena_format(arena, "#%s_%s_ha", SECTORS[from].short_name, SECTORS[to].short_name);
    return g_strdelimit(arena_format(arena, "#%s_to_%s_ha", matrix->names.items[from], matrix->names.items[to]), ",|\"",
                        '_');
}

static const char *sector_column(Arena *arena, int sector, bool brief) {
    return brief ? arena_format(arena, "#%s_tco2e", SECTORS[sector].short_name)
                 : arena_format(arena, "#%s_t_co2e", SECTORS[sector].name);
}

static bool write_regions(const Account *account, const ExportRequest *request, const PeriodMatrix *matrix,
                          Destination *destination) {
    const Model *model = account->model;
    Arena *arena = destination->arena;
    size_t regions = model_region_count(model);
    size_t cells = matrix->names.count * matrix->names.count;
    bool brief = destination->format == FORMAT_SHAPEFILE;
    Texts columns = text_split(arena, "region #from_year #to_year #area_ha #t_co2e #t_per_ha", " ");
    for (int sector = 0; sector < SECTOR_WASTE; sector++) PUSH(arena, columns, sector_column(arena, sector, brief));
    VECTOR(size_t) shown = {0};
    for (size_t cell = 0; !destination->book && cell < cells; cell++) {
        if (request->by_class && matrix->area_ha[regions][cell] <= 0) continue;
        PUSH(arena, shown, cell);
        PUSH(arena, columns, pair_column(arena, matrix, cell, request->by_class, brief));
    }
    if (model->has_sector[SECTOR_WASTE]) PUSH(arena, columns, sector_column(arena, SECTOR_WASTE, brief));
    Table *table = table_open(arena, text_join(arena, columns.items, columns.count, ","));
    Outlines outlines = {0};
    OGRGeometryH *geometries = NEW(arena, OGRGeometryH, regions);
    Cell *row = NEW(arena, Cell, columns.count);
    TRY(ledger_get_outlines(model->ledger, arena, &outlines));
    for (size_t region = 0; region < regions; region++) {
        g_autoptr(Arena) scratch = arena_open();
        const YearTotals *totals = &account_totals(account, scratch, (int)region)[request->to_year];
        double area_ha = 0;
        double t_co2e = totals_lulucf_t_co2e(model, totals);
        for (size_t cell = 0; cell < cells; cell++) area_ha += matrix->area_ha[region][cell];
        const Cell first[] = {TEXT(outlines.items[region].region),
                              NUMBER(model->first_year + request->from_year),
                              NUMBER(model->first_year + request->to_year),
                              NUMBER(area_ha),
                              NUMBER(t_co2e),
                              NUMBER(t_co2e / area_ha)};
        Cell *next = (Cell *)mempcpy(row, first, sizeof first);
        for (int sector = 0; sector < SECTOR_WASTE; sector++)
            *next++ = (Cell)NUMBER(totals_sector_t_co2e(model, totals, sector));
        EACH (cell, shown) *next++ = (Cell)NUMBER(matrix->area_ha[region][*cell]);
        if (model->has_sector[SECTOR_WASTE]) *next = (Cell)NUMBER(totals_sector_t_co2e(model, totals, SECTOR_WASTE));
        table_add(table, row, columns.count);
        geometries[region] = outlines.items[region].geometry;
    }
    Palette palette = emission_ramp(arena);
    TRY(destination_start(destination, "regions", table, "t_per_ha", &palette));
    return destination_add(destination, table, geometries);
}

/* The row and the column after the last are totals. */
static const char *name_or_total(const PeriodMatrix *matrix, size_t line) {
    return line < matrix->names.count ? matrix->names.items[line] : localised("total");
}

static double cell_or_total_ha(const double *area_ha, size_t size, size_t from, size_t to) {
    double sum = 0;
    for (size_t row = from % size; row < MIN(from + 1, size); row++)
        for (size_t column = to % size; column < MIN(to + 1, size); column++) sum += area_ha[row * size + column];
    return sum;
}

static void write_square(Workbook *book, const PeriodMatrix *matrix, const double *area_ha, const char *title) {
    size_t size = matrix->names.count;
    workbook_text(book, title, STYLE_TITLE);
    workbook_end_row(book);
    workbook_text(book, localised("from \\ to (ha)"), STYLE_HEADER);
    for (size_t to = 0; to <= size; to++) workbook_text(book, name_or_total(matrix, to), STYLE_HEADER);
    workbook_end_row(book);
    for (size_t from = 0; from <= size; from++) {
        workbook_text(book, name_or_total(matrix, from), STYLE_HEADER);
        for (size_t to = 0; to <= size; to++) {
            bool stands_out = from == size || to == size || from == to;
            workbook_number(book, cell_or_total_ha(area_ha, size, from, to), stands_out ? STYLE_STRONG : STYLE_PLAIN);
        }
        workbook_end_row(book);
    }
    workbook_end_row(book);
}

static bool write_matrix(const Model *model, const ExportRequest *request, const PeriodMatrix *matrix,
                         Destination *destination) {
    size_t regions = model_region_count(model);
    size_t size = matrix->names.count;
    int from_year = model->first_year + request->from_year;
    int to_year = model->first_year + request->to_year;
    const char *const *names = model->ledger->strata[REGION].items;
    if (destination->book) {
        if ((regions + 1) * (size + 4) >= WORKSHEET_ROWS)
            return REFUSE(model->job, "matrices_too_long",
                          "%s: the matrices need more rows than a worksheet holds. Use --level category, or .gpkg",
                          request->path);
        workbook_start_sheet(destination->book, "matrix", (const double[]){22}, 1, 0);
        write_square(destination->book, matrix, matrix->area_ha[regions],
                     arena_format(destination->arena, localised("Whole area, %d to %d"), from_year, to_year));
        for (size_t region = 0; regions > 1 && region < regions; region++)
            write_square(
                destination->book, matrix, matrix->area_ha[region],
                arena_format(destination->arena, localised("%s, %d to %d"), names[region], from_year, to_year));
        ADD_ROW(destination->written, TEXT("matrix"), TEXT(request->path), NUMBER((regions + (regions > 1)) * size));
        return true;
    }
    Table *table = table_open(destination->arena,
                              request->by_class ? "region,#from_year,#to_year,from_class,to_class,#area_ha"
                                                : "region,#from_year,#to_year,from_category,to_category,#area_ha");
    for (size_t region = 0; region < regions; region++)
        for (size_t cell = 0; cell < size * size; cell++)
            if (matrix->area_ha[region][cell] > 0)
                ADD_ROW(table, TEXT(names[region]), NUMBER(from_year), NUMBER(to_year),
                        TEXT(matrix->names.items[cell / size]), TEXT(matrix->names.items[cell % size]),
                        NUMBER(matrix->area_ha[region][cell]));
    TRY(destination_start(destination, "matrix", table, NULL, NULL));
    return destination_add(destination, table, NULL);
}

static bool write_change_intervals(const Account *account, Destination *destination) {
    const Model *model = account->model;
    MapSamples samples;
    ChangeIntervals intervals;
    TRY(correction_samples(model->ledger, model->method, model->correction, &samples));
    TRY(change_intervals_make(account, &samples, destination->arena, &intervals));
    if (!intervals.table) return true;
    TRY(destination_start(destination, "change_intervals", intervals.table, NULL, NULL));
    return destination_add(destination, intervals.table, NULL);
}

static bool write_tables(const Account *account, Destination *destination) {
    /* A workbook is built in memory, and nobody reads a sheet of more. */
    enum { MOST_SHEET_ROWS = 200000 };
    const Model *model = account->model;
    for (RegionTable kind = 0; (int)kind < region_table_count(model); kind++) {
        size_t rows = 0;
        for (int writing = !destination->book; writing < 2 && rows <= MOST_SHEET_ROWS; writing++)
            for (size_t region = 0; region < model_region_count(model); region++) {
                g_autoptr(Arena) arena = arena_open();
                const Table *table = region_table(account, arena, kind, region);
                rows += writing ? 0 : table->row_count;
                if (writing) {
                    if (!region) TRY(destination_start(destination, REGION_TABLE_NAMES[kind], table, NULL, NULL));
                    TRY(destination_add(destination, table, NULL));
                    TRY(job_progress(model->job, N_("export"), (double)kind / REGION_TABLE_COUNT));
                }
            }
        if (rows > MOST_SHEET_ROWS)
            job_warn(model->job, NO_STAKE, "table_left_out",
                     "%s has %zu rows, too many for the workbook; use its CSV file or a .gpkg",
                     REGION_TABLE_NAMES[kind], rows);
    }
    const Table *completeness =
        completeness_table(model, account_totals(account, destination->arena, WHOLE_AREA), destination->arena);
    TRY(destination_start(destination, "completeness", completeness, NULL, NULL));
    TRY(destination_add(destination, completeness, NULL));
    return write_change_intervals(account, destination);
}

Table *export_write(const Model *model, const ExportRequest *request) {
    g_autoptr(Arena) arena = arena_open();
    Job *job = model->job;
    Destination *destination = NEW(arena, Destination, 1);
    Account account;
    PeriodMatrix matrix;
    TRY(destination_open(job, arena, request->path, model->ledger->grid.crs, destination));
    bool needs_cells = request->with_changes || request->with_parcels;
    TRY(!request->with_changes || !destination->book ||
        REFUSE(job, "changes_in_workbook", "%s: a workbook holds no polygons of change. Use .gpkg", request->path));
    TRY(destination_takes_tables(destination) || model->ledger->approach == 3 ||
        REFUSE(job, "export_needs_maps", "%s: a project with no maps has no polygons. Use .gpkg or .xlsx",
               request->path));
    if (needs_cells) {
        TRY(unit_map_open(model->ledger, arena, &(UnitMap){0}));
        TRY(!model->net_areas ||
            REFUSE(job, "export_needs_places",
                   "Approach 1 does not know where land changed. Export an account by Approach 3"));
    }
    TRY(account_compute(model, arena, N_("account"), NULL, NULL, &account));
    TRY(period_matrix_make(model, arena, request->from_year, request->to_year, request->by_class, &matrix));
    if (destination->book) TRY(write_matrix(model, request, &matrix, destination));
    TRY(write_regions(&account, request, &matrix, destination));
    if (destination->format == FORMAT_GPKG) TRY(write_matrix(model, request, &matrix, destination));
    if (request->with_changes) TRY(export_changes(model, request, destination));
    if (request->with_parcels) TRY(export_parcels(&account, request, destination));
    return (!destination_takes_tables(destination) || write_tables(&account, destination)) &&
                   destination_commit(destination)
               ? destination->written
               : NULL;
}
