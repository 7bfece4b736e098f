#include "factors/statistics/faostat_wood.h"

#include "base/limits.h"
#include "base/text.h"
#include "tables/doubt.h"
#include "tables/selection.h"

#include <math.h>
#include <string.h>

/* Each part comes before what it is part of, and the last of a group names its activity. Names are compact, and without
 * what follows in brackets. A former item is one that FAO has replaced, or lists only for trade. */
static const struct {
    int code, part_of;
    const char *names, *activity;
    bool is_former;
} PRODUCTS[] = {
    {1632, 1872, "sawnwoodconiferous", NULL, false},
    {1633, 1872, "sawnwoodnonconiferous|sawnwoodnonconiferousall", NULL, false},
    {1872, 0, "sawnwood", "sawnwood", false},
    {1647, 1874, "hardboard", NULL, false},
    {1648, 1874, "mdfhdf|mediumhighdensityfibreboard", NULL, false},
    {1649, 1874, "fibreboardcompressed", NULL, true},
    {1650, 1874, "otherfibreboard", NULL, false},
    {1874, 1873, "fibreboard", NULL, false},
    {1697, 1646, "particleboard", NULL, false},
    {1606, 1646, "osb|orientedstrandboard", NULL, false},
    {1646, 1873, "particleboardandosb", NULL, false},
    {1640, 1873, "plywood|plywoodandlvl", NULL, false},
    {1873, 0, "woodbasedpanels", "wood_panels", false},
    {1671, 2042, "newsprint", NULL, false},
    {1612, 1674, "printingandwritingpapersuncoatedmechanical", NULL, false},
    {1615, 1674, "printingandwritingpapersuncoatedwoodfree", NULL, false},
    {1616, 1674, "printingandwritingpaperscoated", NULL, false},
    {1674, 2042, "printingandwritingpapers", NULL, false},
    {2042, 1876, "graphicpapers", NULL, false},
    {1617, 1681, "casematerials", NULL, false},
    {1618, 1681, "cartonboard", NULL, false},
    {1621, 1681, "wrappingpapers", NULL, false},
    {1622, 1681, "otherpapersmainlyforpackaging", NULL, false},
    {1681, 2043, "wrappingandpackagingpaperandpaperboard", NULL, true},
    {2043, 1675, "packagingpaperandpaperboard", NULL, false},
    {1676, 1675, "householdandsanitarypapers", NULL, false},
    {1683, 1675, "otherpaperandpaperboardnes", NULL, false},
    {1675, 1876, "otherpaperandpaperboard", NULL, false},
    {1876, 0, "paperandpaperboard", "paper", false},
    {1651, 1866, "", NULL, true},
    {1866, 1865, "industrialroundwoodconiferous", NULL, false},
    {1657, 1867, "industrialroundwoodnonconiferoustropical", NULL, false},
    {1670, 1867, "industrialroundwoodnonconiferousnontropical", NULL, false},
    {1867, 1865, "industrialroundwoodnonconiferous", NULL, false},
    {1865, 0, "industrialroundwood", "roundwood", false},
    {1654, 1685, "mechanicalwoodpulp", NULL, true},
    {1655, 1685, "semichemicalwoodpulp", NULL, true},
    {1685, 1875, "mechanicalandsemichemicalwoodpulp", NULL, false},
    {1660, 1686, "chemicalwoodpulpsulphiteunbleached", NULL, true},
    {1661, 1686, "chemicalwoodpulpsulphitebleached", NULL, true},
    {1686, 1656, "chemicalwoodpulpsulphite", NULL, false},
    {1662, 1656, "chemicalwoodpulpsulphateunbleached", NULL, false},
    {1663, 1656, "chemicalwoodpulpsulphatebleached", NULL, false},
    {1656, 1875, "chemicalwoodpulp", NULL, false},
    {1667, 1875, "dissolvingwoodpulp", NULL, false},
    {1875, 0, "woodpulp", "pulp", false},
    {1669, 0, "recoveredpaper", "recovered_paper", false},
};

/* FAO's items that are no part of those: fuel, residues, veneer that becomes plywood, and sums of another kind. */
static const char OTHER_ITEMS[] = "fuel|charcoal|chips|residue|pellet|agglomerat|briquet|veneer|sawlogs|pulpwood|"
                                  "otherindustrial|^roundwood|fibresother|recoveredfibre|postconsumer|forestproducts|"
                                  "pulpforpaper|furnish|excl";

enum { PRODUCT_COUNT = G_N_ELEMENTS(PRODUCTS), FLOW_COUNT = 3, YEAR_COUNT = MAX_YEAR - MIN_YEAR + 1, ABSENT = -1 };
enum { CONIFEROUS_ROUNDWOOD = 1866, CONIFEROUS_ROUNDWOOD_TRADED = 1651 };

static const char *const FLOWS[FLOW_COUNT] = {"production", "import", "export"};

/* It has no `place` where there is no figure. */
typedef struct {
    double amount;
    const char *place;
    ReceiptEntry *entry; /* NULL for one that is interpolated */
    bool is_listed;      /* the table has a cell for it, even if that is empty */
} Quantity;

typedef struct {
    const FaostatTable *table;
    Quantity (*quantities)[PRODUCT_COUNT][YEAR_COUNT]; /* by flow */
    const FaostatRow *unknown;                         /* the first item that toji does not know */
    bool is_listed[PRODUCT_COUNT];                     /* in any flow and year */
    bool is_added_up[PRODUCT_COUNT];
} Reader;

bool is_wood_product(const ActivityKind *kind) {
    for (int i = 0; i < PRODUCT_COUNT; i++)
        if (text_equal(PRODUCTS[i].activity, kind->name)) return true;
    return false;
}

static int product_of(const FaostatRow *row) {
    int code = row->code;
    for (int i = 0; !code && *row->name && i < PRODUCT_COUNT; i++)
        if (text_among(row->name, PRODUCTS[i].names)) code = PRODUCTS[i].code;
    if (!row->code && code == CONIFEROUS_ROUNDWOOD && strstr(row->item, "export/import"))
        code = CONIFEROUS_ROUNDWOOD_TRADED;
    for (int i = 0; i < PRODUCT_COUNT; i++)
        if (code == PRODUCTS[i].code) return i;
    return ABSENT;
}

/* The sum of all of a product's group. */
static int top_of(int product) {
    while (!PRODUCTS[product].activity) product++;
    return product;
}

static const ActivityKind *kind_of(const Reader *reader, int product) {
    return vocabulary_kind(reader->table->vocabulary, PRODUCTS[top_of(product)].activity);
}

/* Values in dollars are none. */
static int flow_named(const char *name) {
    static const char *const NAMES[FLOW_COUNT] = {"production", "import|imports|importquantity",
                                                  "export|exports|exportquantity"};
    for (int flow = 0; flow < FLOW_COUNT; flow++)
        if (text_among(name, NAMES[flow])) return flow;
    return ABSENT;
}

static bool read_row(Reader *reader, const FaostatRow *row) {
    const FaostatTable *table = reader->table;
    const Fact *fact = row->fact;
    int flow = flow_named(row->element);
    int product = product_of(row);
    if (flow == ABSENT || product == ABSENT) {
        bool is_unknown = flow != ABSENT && !text_matches(OTHER_ITEMS, row->name);
        if (is_unknown && !reader->unknown) reader->unknown = row;
        const char *what = flow == ABSENT ? row->element : row->item;
        fact_settle(&table->facts, fact, what, OUTCOME_LEFT_OUT, _("toji has no use for this measure"));
        return true;
    }
    const ActivityKind *kind = kind_of(reader, product);
    Quantity *quantity = &reader->quantities[flow][product][fact->year - MIN_YEAR];
    double amount = NAN;
    TRY(faostat_amount(table, row, kind, &amount));
    reader->is_listed[product] = true;
    quantity->is_listed = true;
    if (isnan(amount)) return true;
    if (quantity->place)
        return REFUSE(table->job, "faostat_repeated", "%s: this product's %s for %d is already given at %s. Keep one",
                      fact->place, FLOWS[flow], fact->year, quantity->place);
    const char *what = arena_format(table->job->arena, "%s, %s", kind->name, FLOWS[flow]);
    fact_describe(fact, what, amount, measure_base_unit(kind->measure));
    *quantity = (Quantity){amount, fact->place, fact->entry, true};
    return true;
}

/* A part with no row in some years takes a straight line between the years around them, as any statistic does. */
static void interpolate(Quantity *by_year) {
    int before = ABSENT;
    for (int year = 0; year < YEAR_COUNT; year++) {
        if (!by_year[year].place) continue;
        for (int between = before + 1; before != ABSENT && between < year; between++) {
            double share = (double)(between - before) / (year - before);
            double amount = by_year[before].amount + share * (by_year[year].amount - by_year[before].amount);
            if (!by_year[between].is_listed) by_year[between] = (Quantity){amount, by_year[before].place, NULL, false};
        }
        before = year;
    }
}

static bool is_part_of(int part, int sum) {
    return PRODUCTS[part].part_of == PRODUCTS[sum].code;
}

/* A part that has no row after some year may be one that is not yet reported. */
static bool check_parts_go_on(const Reader *reader, int flow, int sum, int year) {
    const Document *document = reader->table->facts.document;
    const Quantity *ended = NULL;
    for (int part = 0; year && part < sum; part++) {
        const Quantity *now = &reader->quantities[flow][part][year];
        if (!is_part_of(part, sum) || PRODUCTS[part].is_former) continue;
        if (now[-1].place && now[-1].amount > 0 && !now->place && !now->is_listed) ended = now - 1;
    }
    if (!ended || missing_is_zero(document)) return true;
    return DOUBT(reader->table->job, document, "faostat_part_ends",
                 "%s: this product has no %s after %d, while the others of its sum go on. Add its later years or the "
                 "sum, or give `{path: FILE, missing: zero}` if there was none",
                 ended->place, FLOWS[flow], MIN_YEAR + year - 1);
}

static bool add_up_year(Reader *reader, int flow, int sum, int year) {
    Quantity *total = &reader->quantities[flow][sum][year];
    bool is_given = total->place;
    Quantity made = {.is_listed = total->is_listed};
    bool has_own_figure = false;
    for (int part = 0; part < sum; part++) {
        const Quantity *quantity = &reader->quantities[flow][part][year];
        if (!is_part_of(part, sum)) continue;
        made.is_listed |= quantity->is_listed;
        if (is_given)
            entry_settle(quantity->entry, OUTCOME_LEFT_OUT,
                         _("the table also gives the whole of which it is a part, and that is used"));
        if (is_given || !quantity->place) continue;
        has_own_figure |= quantity->entry != NULL;
        made.amount += quantity->amount;
        made.place = quantity->place;
        entry_add(made.entry, quantity->entry);
        if (!made.entry) made.entry = quantity->entry;
    }
    if (is_given) return true;
    total->is_listed = made.is_listed;
    if (!has_own_figure) return true;
    *total = made;
    reader->is_added_up[sum] = true;
    return check_parts_go_on(reader, flow, sum, year);
}

static bool add_figures(Reader *reader, int flow) {
    /* IPCC 2006 Table 12.6, for countries with a census or survey of the trade. */
    const double UNCERTAINTY_PCT = 15;
    bool fills_gaps = !missing_is_zero(reader->table->facts.document);
    for (int product = 0; product < PRODUCT_COUNT; product++) {
        Quantity *by_year = reader->quantities[flow][product];
        for (int year = 0; year < YEAR_COUNT; year++) TRY(add_up_year(reader, flow, product, year));
        if (!PRODUCTS[product].activity && fills_gaps) interpolate(by_year);
        for (int year = 0; PRODUCTS[product].activity && year < YEAR_COUNT; year++) {
            if (!by_year[year].place) continue;
            Figure figure = {.year = MIN_YEAR + year,
                             .amount = by_year[year].amount,
                             .uncertainty_pct = UNCERTAINTY_PCT,
                             .where = by_year[year].place,
                             .label = "",
                             .entry = by_year[year].entry};
            faostat_add_figure(reader->table, kind_of(reader, product), FLOWS[flow], figure);
        }
    }
    return true;
}

/* A sum that toji makes is whole only if it knows every item, and the download has every part. */
static bool check_sums(Reader *reader) {
    Job *job = reader->table->job;
    const Document *document = reader->table->facts.document;
    Texts lacking = {0};
    bool any_added_up = false;
    for (int sum = 0; sum < PRODUCT_COUNT; sum++) {
        if (!reader->is_added_up[sum] || !reader->is_added_up[top_of(sum)]) continue;
        any_added_up = reader->is_listed[sum] = true;
        for (int part = 0; part < sum; part++)
            if (is_part_of(part, sum) && !reader->is_listed[part] && !PRODUCTS[part].is_former)
                PUSH(job->arena, lacking, arena_format(job->arena, "%d", PRODUCTS[part].code));
    }
    const FaostatRow *unknown = reader->unknown;
    if (any_added_up && unknown)
        TRY(DOUBT(
            job, document, "faostat_item_unknown",
            "%s: toji does not know the item '%s', which may be a part of a sum that the table lacks. Download the "
            "sums too, or leave it out with `{path: FILE, ignore: NAME}`",
            unknown->fact->place, *unknown->item ? unknown->item : fact_title(&reader->table->facts, unknown->fact)));
    if (lacking.count)
        job_warn(job, UNKNOWN_STAKE, "faostat_parts_lacking",
                 "%s: sums are made from the parts that it has, and FAO's items %s count as 0. If the country has any, "
                 "download them or the sums",
                 document->name, text_some(job->arena, &lacking, 20));
    return true;
}

bool faostat_read_wood(const FaostatTable *table) {
    g_autoptr(Arena) arena = arena_open();
    Reader reader = {.table = table};
    reader.quantities = arena_alloc(arena, FLOW_COUNT, sizeof *reader.quantities);
    EACH (row, table->rows) TRY(read_row(&reader, row));
    for (int flow = 0; flow < FLOW_COUNT; flow++) TRY(add_figures(&reader, flow));
    return check_sums(&reader);
}
