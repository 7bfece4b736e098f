#include "factors/statistics/faostat.h"

#include "base/limits.h"
#include "base/text.h"
#include "tables/formats/cells.h"
#include "tables/header.h"
#include "tables/numeral.h"
#include "tables/reading.h"

#include <math.h>
#include <string.h>

/* FAO lists sums beside their parts. Each part comes before what it is part of, and the last of a group names its
 * activity. Names are compact, and without what follows in brackets. */
static const struct {
    int code, part_of;
    const char *names, *activity;
} PRODUCTS[] = {
    {1632, 1872, "sawnwoodconiferous", NULL},
    {1633, 1872, "sawnwoodnonconiferous|sawnwoodnonconiferousall", NULL},
    {1872, 0, "sawnwood", "sawnwood"},
    {1647, 1874, "hardboard", NULL},
    {1648, 1874, "mdfhdf", NULL},
    {1649, 1874, "fibreboardcompressed", NULL},
    {1650, 1874, "otherfibreboard", NULL},
    {1874, 1873, "fibreboard", NULL},
    {1697, 1646, "particleboard", NULL},
    {1606, 1646, "osb|orientedstrandboard", NULL},
    {1646, 1873, "particleboardandosb", NULL},
    {1640, 1873, "plywood|plywoodandlvl", NULL},
    {1873, 0, "woodbasedpanels", "wood_panels"},
    {1671, 2042, "newsprint", NULL},
    {1674, 2042, "printingandwritingpapers", NULL},
    {2042, 1876, "graphicpapers", NULL},
    {1675, 1876, "otherpaperandpaperboard", NULL},
    {1876, 0, "paperandpaperboard", "paper"},
    {1651, 1866, "", NULL},
    {1866, 1865, "industrialroundwoodconiferous", NULL},
    {1657, 1867, "industrialroundwoodnonconiferoustropical", NULL},
    {1670, 1867, "industrialroundwoodnonconiferousnontropical", NULL},
    {1867, 1865, "industrialroundwoodnonconiferous", NULL},
    {1865, 0, "industrialroundwood", "roundwood"},
    {1654, 1685, "mechanicalwoodpulp", NULL},
    {1655, 1685, "semichemicalwoodpulp", NULL},
    {1685, 1875, "mechanicalandsemichemicalwoodpulp", NULL},
    {1656, 1875, "chemicalwoodpulp", NULL},
    {1667, 1875, "dissolvingwoodpulp", NULL},
    {1875, 0, "woodpulp", "pulp"},
    {1669, 0, "recoveredpaper", "recovered_paper"},
};

enum { PRODUCT_COUNT = G_N_ELEMENTS(PRODUCTS), FLOW_COUNT = 3, YEAR_COUNT = MAX_YEAR - MIN_YEAR + 1, ABSENT = -1 };

static const char *const FLOWS[FLOW_COUNT] = {"production", "import", "export"};

/* It has no `place` where there is no figure. */
typedef struct {
    double amount;
    const char *place;
} Quantity;

typedef struct {
    const Vocabulary *vocabulary;
    Job *job;
    Arena *arena;
    const Document *document;
    CellGrid grid;
    const CellRow *header;
    Texts titles; /* compact */
    char decimal_mark;
    const char *area;
    Quantity (*quantities)[FLOW_COUNT][PRODUCT_COUNT]; /* by year */
} Reader;

static int column_of(const Texts *titles, const char *names) {
    EACH (title, *titles)
        if (text_among(*title, names)) return (int)(title - titles->items);
    return ABSENT;
}

static const char *cell_under(const Reader *reader, const CellRow *row, const char *names) {
    int column = column_of(&reader->titles, names);
    return column == ABSENT ? "" : row_cell(row, (size_t)column);
}

static const char *compact_name(Arena *arena, const char *text) {
    return text_compact(arena, arena_format(arena, "%.*s", (int)strcspn(text, "("), text));
}

static Texts titles_of(Arena *arena, const CellRow *row) {
    Texts titles = {0};
    EACH (cell, row->cells) PUSH(arena, titles, strstr(*cell, "CPC") ? "cpc" : compact_name(arena, *cell));
    return titles;
}

static bool is_header(Arena *arena, const CellRow *row) {
    Texts titles = titles_of(arena, row);
    bool has_products = column_of(&titles, "item|itemcode") != ABSENT;
    bool has_elements = column_of(&titles, "element") != ABSENT;
    bool has_flows = column_of(&titles, "itemcode") != ABSENT && column_of(&titles, "production") != ABSENT;
    return has_products && (has_elements || has_flows);
}

/* NULL if there is none. */
static const CellRow *header_in(Arena *arena, const CellGrid *grid) {
    for (size_t i = 0; i < MIN(grid->rows.count, HEADER_WITHIN_ROWS); i++)
        if (is_header(arena, &grid->rows.items[i])) return &grid->rows.items[i];
    return NULL;
}

static const CellGrid *way_of(Arena *arena, const TableFile *file) {
    EACH (way, file->ways)
        if (header_in(arena, way)) return way;
    return NULL;
}

bool is_faostat_table(const Job *job, const Document *document) {
    g_autoptr(Arena) arena = arena_open();
    TableFile file;
    TRY(table_file_open(job_aside(job, arena), arena, document, &file));
    return way_of(arena, &file);
}

static int product_of(const Reader *reader, const CellRow *row) {
    int code = 0;
    bool has_code = text_to_int(cell_under(reader, row, "itemcode"), 1, G_MAXINT, &code);
    const char *name = has_code ? "" : compact_name(reader->arena, cell_under(reader, row, "item"));
    for (int i = 0; i < PRODUCT_COUNT; i++)
        if (has_code ? code == PRODUCTS[i].code : *name && text_among(name, PRODUCTS[i].names)) return i;
    return ABSENT;
}

static const ActivityKind *kind_of(const Reader *reader, int product) {
    while (!PRODUCTS[product].activity) product++;
    return vocabulary_kind(reader->vocabulary, PRODUCTS[product].activity);
}

/* Values in dollars are none. */
static int flow_named(const char *name) {
    static const char *const NAMES[FLOW_COUNT] = {"production", "import|imports|importquantity",
                                                  "export|exports|exportquantity"};
    for (int flow = 0; flow < FLOW_COUNT; flow++)
        if (text_among(name, NAMES[flow])) return flow;
    return ABSENT;
}

static bool check_one_area(Reader *reader, const char *place, const char *area) {
    if (!reader->area) reader->area = area;
    if (text_equal(reader->area, area)) return true;
    return REFUSE(reader->job, "faostat_areas",
                  "%s: the table has both %s and %s. Pick one, as `{path: FILE, region: NAME}`", place, reader->area,
                  area);
}

static bool read_quantity(Reader *reader, const CellRow *row, size_t column, int product) {
    Job *job = reader->job;
    const char *title = reader->titles.items[column];
    int year = 0;
    bool is_year = text_to_int(title + (*title == 'y'), MIN_YEAR, MAX_YEAR, &year);
    int flow = flow_named(title);
    if (is_year || text_equal(title, "value"))
        flow = flow_named(compact_name(reader->arena, cell_under(reader, row, "element")));
    if (flow == ABSENT) return true;
    const char *place = say_place(job->arena, reader->document->name, row->line);
    double amount = NAN;
    double scale = 1;
    TRY(check_one_area(reader, place, cell_under(reader, row, "area|country")));
    if (!is_year) TRY(numeral_read_year(job, (NumberCell){place, "year", cell_under(reader, row, "year"), 0}, &year));
    TRY(numeral_read_amount(job, (NumberCell){place, FLOWS[flow], row_cell(row, column), reader->decimal_mark},
                            &amount));
    if (isnan(amount) || !year) return true;
    const ActivityKind *kind = kind_of(reader, product);
    const char *unit = cell_under(reader, row, "unit");
    if (!unit_scale(kind->measure, unit, &scale))
        return REFUSE(job, "activity_unit_unknown", "%s: '%s' is not a unit of %s. Use one such as %s", place, unit,
                      kind->name, unit_examples(kind->measure));
    Quantity *quantity = &reader->quantities[year - MIN_YEAR][flow][product];
    if (quantity->place)
        return REFUSE(job, "faostat_repeated", "%s: this product's %s for %d is already given at %s. Keep one", place,
                      FLOWS[flow], year, quantity->place);
    *quantity = (Quantity){amount * scale, place};
    return true;
}

static bool read_rows(Reader *reader) {
    const char *wanted = text_compact(reader->arena, document_key(reader->arena, reader->document, "region"));
    const CellRow *end = reader->grid.rows.items + reader->grid.rows.count;
    MarksSeen marks = {0};
    for (const CellRow *row = reader->header + 1; row < end; row++)
        EACH (cell, row->cells) marks_see(&marks, *cell);
    reader->decimal_mark = marks_decide(marks, reader->grid.delimiter);
    for (const CellRow *row = reader->header + 1; row < end; row++) {
        const char *area = cell_under(reader, row, "area|country");
        if (*wanted && *area && !text_equal(text_compact(reader->arena, area), wanted)) continue;
        TRY(row_check_width(reader->job, reader->document, &reader->grid, row, reader->titles.count));
        int product = product_of(reader, row);
        for (size_t column = 0; product != ABSENT && column < reader->titles.count; column++)
            TRY(read_quantity(reader, row, column, product));
    }
    return true;
}

/* A sum that is given stands. Any other is made from its parts. */
static void add_up(Quantity *quantities) {
    for (int sum = 0; sum < PRODUCT_COUNT; sum++) {
        if (quantities[sum].place) continue;
        for (int part = 0; part < sum; part++) {
            if (PRODUCTS[part].part_of != PRODUCTS[sum].code || !quantities[part].place) continue;
            quantities[sum].amount += quantities[part].amount;
            quantities[sum].place = quantities[part].place;
        }
    }
}

static void add_figures(const Reader *reader, int year, int flow, ActivityFigures *read) {
    /* IPCC 2006 Table 12.6, for countries with a census or survey of the trade. */
    const double UNCERTAINTY_PCT = 15;
    Quantity *quantities = reader->quantities[year - MIN_YEAR][flow];
    add_up(quantities);
    for (int product = 0; product < PRODUCT_COUNT; product++) {
        if (!PRODUCTS[product].activity || !quantities[product].place) continue;
        Activity like = {
            .kind = kind_of(reader, product), .item = FLOWS[flow], .land = "", .system = "", .facility = ""};
        reading_note(reader->job, reader->document, "FAOSTAT: %s, %s", like.kind->name, like.item);
        PUSH(reader->job->arena, read->figures.list,
             (Figure){.series = statistic_series_number(read, &(StatisticSeries){FIGURES_OF_ACTIVITY, like}),
                      .year = year,
                      .node = WHOLE_NODE,
                      .amount = quantities[product].amount,
                      .uncertainty_pct = UNCERTAINTY_PCT,
                      .where = quantities[product].place,
                      .document = reader->document,
                      .label = "",
                      .period = "",
                      .region_cell = REGION_ALL});
    }
}

bool faostat_read(const Vocabulary *vocabulary, const Document *document, ActivityFigures *read) {
    g_autoptr(Arena) arena = arena_open();
    Job *job = vocabulary->job;
    Reader reader = {.vocabulary = vocabulary, .job = job, .arena = arena, .document = document};
    TableFile file;
    TRY(table_file_open(job, arena, document, &file));
    TRY(table_file_cells(job, arena, &file, way_of(arena, &file), &reader.grid));
    reader.header = header_in(arena, &reader.grid);
    reader.titles = titles_of(arena, reader.header);
    reader.quantities = arena_alloc(arena, YEAR_COUNT, sizeof *reader.quantities);
    TRY(read_rows(&reader));
    size_t figures_before = read->figures.list.count;
    for (int year = MIN_YEAR; year <= MAX_YEAR; year++)
        for (int flow = 0; flow < FLOW_COUNT; flow++) add_figures(&reader, year, flow, read);
    if (read->figures.list.count > figures_before) return true;
    return REFUSE(
        job, "faostat_without_wood",
        "%s has no production or trade of wood for the area. Download FAOSTAT's Forestry Production and Trade, "
        "and spell any `region:` as it does",
        document->name);
}
