/* Harvested wood products, by first-order decay. Equations are those of the 2019 Refinement, Volume 4, Chapter 12. */
#include "base/text.h"
#include "sources/land/harvest.h"
#include "sources/yearbook.h"

static const Parameter P_PRODUCT_CARBON = {"product_carbon", "t C/m3 or t C/t", .most = 1};
static const Parameter P_HALF_LIFE = {"half_life", "years", .least = 0.01, .most = 1000};
static const Parameter P_RECOVERED_SHARE = {"recovered_paper_share", "-", .most = 1};
static const Parameter P_DEFORESTATION_SHARE = {"deforestation_share", "-", .most = 1};

enum { STARTING_YEARS = 5 };

static bool reckon(Yearbook *book);

#define AS_WOOD                                                                                                        \
    .items = "production|import|export", .has_history = true, .usual_land = "forest",                                  \
    .gives = ITEM_LIST(WOOD_PRODUCTS), .reckon = reckon

static const ActivityKind A_SAWNWOOD = {
    .name = "sawnwood",
    .aliases = "sawn_wood|제재목",
    .measure = VOLUME,
    .korean_items = "생산=production|생산량=production|수입=import|수입량=import|수출=export|수출량=export",
    AS_WOOD,
};

static const ActivityKind A_PANELS = {
    .name = "wood_panels",
    .aliases = "wood_based_panels|목질판상재|목질보드|목질패널",
    .measure = VOLUME,
    AS_WOOD,
};

static const ActivityKind A_PAPER = {
    .name = "paper",
    .aliases = "paper_and_paperboard|종이|종이판지|종이및판지|지류",
    .measure = MASS,
    AS_WOOD,
};

static const ActivityKind A_ROUNDWOOD = {
    .name = "roundwood",
    .aliases = "industrial_roundwood|산업용원목",
    .measure = VOLUME,
    AS_WOOD,
};

static const ActivityKind A_PULP = {
    .name = "pulp",
    .aliases = "wood_pulp|펄프|목재펄프",
    .measure = MASS,
    AS_WOOD,
};

static const ActivityKind A_RECOVERED_PAPER = {
    .name = "recovered_paper",
    .aliases = "폐지|재생용폐지",
    .measure = MASS,
    AS_WOOD,
};

/* The first three are kept in pools, and are the parts of the item. The others are what they are made from. */
typedef enum { SAWNWOOD, PANELS, PAPER, ROUNDWOOD, PULP, RECOVERED_PAPER, COMMODITY_COUNT } Commodity;
enum { POOLED_COUNT = ROUNDWOOD, AS_GIVEN = POOLED_COUNT };

static const ActivityKind *const KINDS[COMMODITY_COUNT] = {&A_SAWNWOOD,  &A_PANELS, &A_PAPER,
                                                           &A_ROUNDWOOD, &A_PULP,   &A_RECOVERED_PAPER};

/* A commodity's figures by year, NaN where there is none. */
typedef struct {
    double *made, *imported, *exported;
    int first, last; /* the years with any; `first` is the greater if there are none */
} Balance;

typedef struct {
    const Yearbook *book;
    Balance whole[COMMODITY_COUNT];
    bool is_shared[COMMODITY_COUNT]; /* regions have some of it from the whole area's figures */
    bool has_trade;
    double *cleared_share; /* of the wood felled, by year of the account */
} Market;

static Balance balance_of(const Yearbook *book, Commodity commodity, int region) {
    Balance balance = {yearbook_blank_years(book), yearbook_blank_years(book), yearbook_blank_years(book),
                       book->latest + 1, book->earliest - 1};
    EACH (record, book->records) {
        if (record->series->kind != KINDS[commodity] || (region != WHOLE_AREA && record->region != region)) continue;
        double *sums = balance.made;
        if (text_equal(record->item, "import")) sums = balance.imported;
        if (text_equal(record->item, "export")) sums = balance.exported;
        for (int year = book->earliest; year <= book->latest; year++) {
            if (isnan(record->amounts[year])) continue;
            sums[year] = fmax(sums[year], 0) + record->amounts[year];
            balance.first = MIN(balance.first, year);
            balance.last = MAX(balance.last, year);
        }
    }
    /* Trade alone says nothing of a year for which production is not known yet, or no longer. */
    int first_made = balance.first;
    while (first_made <= balance.last && isnan(balance.made[first_made])) first_made++;
    if (first_made > balance.last) return balance;
    balance.first = first_made;
    while (isnan(balance.made[balance.last])) balance.last--;
    return balance;
}

static bool is_given(const Balance *balance) {
    return balance->first <= balance->last;
}

static double kept_at_home(const Balance *balance, int year) {
    return fmax(balance->made[year], 0) - fmax(balance->exported[year], 0);
}

/* Equation 12.6. */
static double consumed(const Balance *balance, int year) {
    return fmax(kept_at_home(balance, year) + fmax(balance->imported[year], 0), 0);
}

/* Equation 12.8, for the whole area, since only that has trade. Beyond a feedstock's years the nearest holds. */
static double domestic_share(const Market *market, Commodity feedstock, int year) {
    const Balance *balance = &market->whole[feedstock];
    if (!is_given(balance)) return market->has_trade ? NAN : 1;
    year = CLAMP(year, balance->first, balance->last);
    double own = kept_at_home(balance, year);
    return own > 0 ? own / consumed(balance, year) : 0;
}

/* The utilisation rate q, which without a factor is the recovered paper that is used for each tonne that is made. */
static double recovered_share(const Market *market, const Ask *ask) {
    const Balance *recovered = &market->whole[RECOVERED_PAPER];
    double share = factor_if_given(ask, &P_RECOVERED_SHARE);
    if (!isnan(share)) return share;
    int first = MAX(recovered->first, market->whole[PAPER].first);
    int last = MIN(recovered->last, market->whole[PAPER].last);
    if (first > last) return 0;
    int year = CLAMP(ask->year, first, last);
    return fmin(consumed(recovered, year) / market->whole[PAPER].made[year], 1);
}

static double cleared_share(const Market *market, const Ask *ask) {
    double share = factor_if_given(ask, &P_DEFORESTATION_SHARE);
    if (!isnan(share)) return share;
    return ask->year > 0 && ask->year < market->book->year_count ? market->cleared_share[ask->year] : 0;
}

/* Equation 12.7: the shares of a product that come from new wood felled at home, and from paper recovered there. */
typedef struct {
    double felled, recovered;
} Origin;

static Origin origin_of(const Market *market, Commodity product, const Ask *ask) {
    double felled = domestic_share(market, ROUNDWOOD, ask->year);
    if (product != PAPER) return (Origin){felled, 0};
    double q = recovered_share(market, ask);
    return (Origin){felled * (1 - q) * domestic_share(market, PULP, ask->year),
                    q > 0 ? q * domestic_share(market, RECOVERED_PAPER, ask->year) : 0};
}

static double inflow_t_c(const Market *market, Commodity product, const Balance *balance, Entry *entry) {
    int year = entry->ask.year;
    Origin origin = origin_of(market, product, &entry->ask);
    double cleared = cleared_share(market, &entry->ask);
    double amount = 0;
    if (market->book->method->wood_approach == WOOD_BY_PRODUCTION) {
        amount = fmax(balance->made[year], 0) * (origin.felled * (1 - cleared) + origin.recovered);
    } else {
        double felled = isnan(origin.felled) ? 1 : origin.felled;
        amount = consumed(balance, year) - fmax(kept_at_home(balance, year), 0) * felled * cleared;
    }
    yearbook_tell(market->book, entry, N_("enters use"), amount, measure_base_unit(KINDS[product]->measure));
    return amount * entry_need(entry, WOOD_PRODUCTS, &P_PRODUCT_CARBON);
}

static Entry pool_entry(const Yearbook *book, Commodity product, int region, int year) {
    Entry entry = yearbook_entry(book, region, year);
    entry.ask.item = KINDS[product]->name;
    entry.part = (int)product;
    return entry;
}

static double decay_rate(Entry *entry) {
    return G_LN2 / entry_need(entry, WOOD_PRODUCTS, &P_HALF_LIFE);
}

/* A figure of the user's own is for all products, and takes their place. */
static void book_change(const Yearbook *book, Entry *entry, double gain_t_c, double change_t_c) {
    const Ask *ask = &entry->ask;
    if (ask->year < 1) return;
    size_t region = ask->site->strata[REGION];
    if (items_have(book->given[region * (size_t)book->year_count + (size_t)ask->year], WOOD_PRODUCTS)) {
        remark(book->basis, NO_STAKE, "wood_products_given",
               "where wood_products has a figure, it takes the place of what production and trade would give");
        return;
    }
    entry_book_part(entry, WOOD_PRODUCTS, -change_t_c * CO2_PER_C);
    entry_memo(entry, WOOD_PRODUCTS, MEMO_GAIN_T_C, gain_t_c);
    entry_memo(entry, WOOD_PRODUCTS, MEMO_LOSS_T_C, change_t_c - gain_t_c);
    entry_memo(entry, WOOD_PRODUCTS, MEMO_GAIN_BY_HALF_LIFE, gain_t_c * factor_if_given(ask, &P_HALF_LIFE));
}

static void follow_pool(const Market *market, Commodity product, int region) {
    const Yearbook *book = market->book;
    Balance balance = balance_of(book, product, region);
    if (!is_given(&balance)) return;
    if (market->is_shared[product]) {
        balance.first = market->whole[product].first;
        balance.last = market->whole[product].last;
    }
    double *inflows_t_c = yearbook_blank_years(book);
    double starting_t_c = 0;
    int starting_years = MIN(STARTING_YEARS, balance.last - balance.first + 1);
    for (int year = balance.first; year <= balance.last; year++) {
        Entry entry = pool_entry(book, product, region, year);
        inflows_t_c[year] = inflow_t_c(market, product, &balance, &entry);
        if (year < balance.first + starting_years) starting_t_c += inflows_t_c[year];
    }
    if (starting_years < STARTING_YEARS)
        remark(book->basis, UNKNOWN_STAKE, "wood_history_short",
               "%s has fewer than the five years from which its pool should start. Give more", KINDS[product]->name);
    Entry first = pool_entry(book, product, region, balance.first);
    double stock_t_c = starting_t_c / starting_years / decay_rate(&first); /* Equation 12.4 */
    for (int year = MIN(balance.first, 1); year < book->year_count; year++) {
        Entry entry = pool_entry(book, product, region, year);
        double k = decay_rate(&entry);
        double change_t_c = -expm1(-k) * (inflows_t_c[year] / k - stock_t_c); /* Equation 12.2 */
        book_change(book, &entry, inflows_t_c[year], change_t_c);
        if (year < balance.first) continue;
        yearbook_tell(book, &entry, N_("in use as the year begins"), stock_t_c, "t C");
        yearbook_tell(book, &entry, N_("inflow of carbon"), inflows_t_c[year], "t C");
        yearbook_tell(book, &entry, N_("change of the pool"), change_t_c, "t C");
        stock_t_c += change_t_c;
    }
}

/* The wood of forest that became other land. */
static double deforested_m3(const Yearbook *book, int year) {
    const LandClass *classes = book->basis->classes.items;
    double sum_m3 = 0;
    for (int region = 0; region < (int)book->region_count; region++)
        EACH (series, book->lands[region].series->list) {
            SeriesKey key = series->key;
            if (key.kind != SERIES_CLEARED || series->years[year] <= 0) continue;
            if (classes[key.detail].category != FOREST || classes[key.class_index].category == FOREST) continue;
            Entry entry = yearbook_entry(book, region, year);
            Site forest = *entry.ask.site;
            forest.class_index = (int)key.detail;
            entry.ask.site = &forest;
            sum_m3 += harvest_m3_from_clearing(entry, series->years[year]);
        }
    return sum_m3;
}

/* Wood from deforestation is emitted at once, by the clearing itself, and so enters no pool. */
static double *cleared_shares(const Market *market) {
    const Yearbook *book = market->book;
    const Activities *activities = book->basis->activities;
    double *shares = NEW(book->arena, double, book->year_count);
    for (int year = 1; year < book->year_count; year++) {
        Entry entry = yearbook_entry(book, 0, year);
        if (!isnan(factor_if_given(&entry.ask, &P_DEFORESTATION_SHARE))) continue;
        double cleared_m3 = deforested_m3(book, year);
        if (cleared_m3 == 0) continue;
        double harvest_m3 =
            fmax(activities_total(activities, &A_HARVEST, year, NULL), market->whole[ROUNDWOOD].made[year]);
        double felled_m3 = harvest_m3 + fmax(activities_total(activities, &A_FUELWOOD, year, NULL), 0);
        double share = cleared_m3 / felled_m3;
        if (isnan(share))
            remark(book->basis, WHOLE_SOURCE(WOOD_PRODUCTS), "cleared_wood_unknown",
                   "the maps show deforestation, but not what share of the wood it gives, so all of it enters the "
                   "products. Give "
                   "harvest or roundwood, or the factor deforestation_share");
        if (share >= 1)
            remark(
                book->basis, UNKNOWN_STAKE, "all_wood_from_clearing",
                "in some years the maps show more wood cleared than is felled in all, so none enters the products. If "
                "that is wrong, give the factor deforestation_share");
        shares[year] = isnan(share) ? 0 : fmin(share, 1);
    }
    return shares;
}

static void remark_on_feedstock(const Market *market, Commodity feedstock) {
    const Yearbook *book = market->book;
    if (is_given(&market->whole[feedstock]) || book->method->wood_approach != WOOD_BY_PRODUCTION) return;
    if (market->has_trade)
        remark(book->basis, UNKNOWN_STAKE, "feedstock_unknown",
               "wood_products is NE (not estimated), wholly or in part: the production approach needs to know how much "
               "%s is "
               "imported. Give its production and trade, or set `wood_approach: stock_change`",
               KINDS[feedstock]->name);
    else
        remark(book->basis, WHOLE_SOURCE(WOOD_PRODUCTS), "wood_without_trade",
               "no trade in wood is given, so all products are taken to be of wood felled in the area. Give the "
               "imports and exports of roundwood and pulp");
}

static bool reckon(Yearbook *book) {
    Market market = {.book = book};
    for (Commodity commodity = 0; commodity < COMMODITY_COUNT; commodity++) {
        market.whole[commodity] = balance_of(book, commodity, WHOLE_AREA);
        EACH (record, book->records)
            market.is_shared[commodity] |= record->is_shared && record->series->kind == KINDS[commodity];
    }
    EACH (record, book->records) market.has_trade |= !text_equal(record->item, "production");
    market.cleared_share = cleared_shares(&market);
    bool has_product = false;
    for (Commodity product = 0; (int)product < POOLED_COUNT; product++) {
        if (!is_given(&market.whole[product])) continue;
        has_product = true;
        remark_on_feedstock(&market, ROUNDWOOD);
        if (product == PAPER) remark_on_feedstock(&market, PULP);
        for (int region = 0; region < (int)book->region_count; region++) follow_pool(&market, product, region);
    }
    for (int year = 1; !has_product && year < book->year_count; year++) {
        Entry entry = pool_entry(book, SAWNWOOD, 0, year);
        book_change(book, &entry, NAN, NAN);
    }
    return true;
}

static void apply(Entry *entry) {
    entry->part = AS_GIVEN;
    entry_book_part(entry, WOOD_PRODUCTS, entry->amount);
}

static const ActivityKind A_WOOD_PRODUCTS = {
    .name = "wood_products",
    .aliases = "hwp|목제품",
    .measure = CARBON_DIOXIDE,
    .items = "net_emission",
    .may_be_negative = true,
    .gives = ITEM_LIST(WOOD_PRODUCTS),
    .apply = apply,
};

const ItemInfo WOOD_PRODUCTS_ITEM = {
    .source = "wood_products",
    .gas = CO2,
    .sector = SECTOR_WOOD_PRODUCTS,
    .method_keys = "wood_approach",
    .why_missing = N_("a product, its feedstock or a factor has no figure"),
    .equation = N_(
        "as given; or each pool changes by (1 - exp(-k)) x (inflow / k - stock), with k = ln 2 / half_life; x -44/12"),
};

const Source wood_products_source = {
    .parameters = PARAMETER_LIST(&P_PRODUCT_CARBON, &P_HALF_LIFE, &P_RECOVERED_SHARE, &P_DEFORESTATION_SHARE),
    .activities =
        ACTIVITY_LIST(&A_WOOD_PRODUCTS, &A_SAWNWOOD, &A_PANELS, &A_PAPER, &A_ROUNDWOOD, &A_PULP, &A_RECOVERED_PAPER),
    .parameter_rank = 19,
    .activity_rank = 10,
    .crt_rows = CRT_ROWS({.code = "4.G.1", .title = N_("Solid wood")},
                         {"4.G.1.a", N_("Sawnwood"), ITEM_LIST(WOOD_PRODUCTS), SAWNWOOD},
                         {"4.G.1.b", N_("Wood panels"), ITEM_LIST(WOOD_PRODUCTS), PANELS},
                         {"4.G.2", N_("Paper and paperboard"), ITEM_LIST(WOOD_PRODUCTS), PAPER},
                         {"4.G.3", N_("Other: all products, as given"), ITEM_LIST(WOOD_PRODUCTS), AS_GIVEN}),
};
