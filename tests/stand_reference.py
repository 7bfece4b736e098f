"""The rules of docs/stands.md for one cell, written as plainly as possible and sharing nothing with toji."""
import numpy as np

from reference import PERIOD, yearly_classes

# Synthetic factors. The curves are in t C/ha, and the raster of stocks too.
CURVES = {"pine": {10: 12, 30: 70, 60: 110}, "oak": {0: 0, 20: 25, 50: 120, 90: 150}}
FOREST_STOCK, FOREST_GROWTH, CROP_STOCK = 60, 1.5, 4
F_LU = {"forest": 1, "upland": 0.7}
TABLE_SOC = 50

FACTORS = (
    "parameter,class,age,value\n"
    + "".join(f"biomass_stock,{name},{age},{stock}\n" for name in CURVES for age, stock in CURVES[name].items())
    + f"biomass_stock,forest,,{FOREST_STOCK}\nbiomass_growth,forest,,{FOREST_GROWTH}\nbiomass_max,forest,,none\n"
    + f"biomass_stock,upland,,{CROP_STOCK}\nbiomass_growth,upland,,{CROP_STOCK}\nsoc_ref,,,{TABLE_SOC}\n"
    + "".join(f"f_lu,{name},,{value}\nf_mg,{name},,1\nf_i,{name},,1\n" for name, value in F_LU.items())
    + "dead_wood_stock,forest,,0\nlitter_stock,forest,,0\n"
)


def on_curve(species, age):
    points = {0: 0, **CURVES[species]}
    return np.interp(age, list(points), list(points.values()))


def dated(years, history, classes, loss):
    """A loss between two maps that show clearing gives its year."""
    for start, end, before, after in zip(years, years[1:], history, history[1:]):
        if before == "forest" != after and loss and start < loss <= end:
            classes |= {year: after if year >= loss else before for year in range(start + 1, end + 1)}
    return classes


def spells(classes):
    """Each as its class, and its first and last year."""
    starts = [year for year in classes if classes[year] != classes.get(year - 1)]
    return [(classes[a], a, b - 1) for a, b in zip(starts, [*starts[1:], max(classes) + 1])]


def forest_stocks(first_map, start, end, cell, age):
    """The stock in each year of a spell of forest. `age` is one of those of `cell.ages`."""
    original = start == first_map
    loss = cell.loss if cell.loss and (original or cell.loss > start) else None
    born, fellings = None if original else start - 1, {loss}
    if age is not None:
        since_loss = cell.ages_year - loss if loss and loss <= cell.ages_year else None
        explained = since_loss is not None and cell.ages[0] <= since_loss + 2 and cell.ages[-1] >= since_loss - 10
        planted = cell.ages_year - age
        if not explained and original and planted <= first_map:
            born = planted
        elif not explained and end >= cell.ages_year and (original or cell.ages[-1] <= cell.ages_year - start):
            fellings.add(planted)
    if original and loss and loss <= first_map:
        born = max(loss, born or 0)

    def grown(year, born):
        if born is None:
            return FOREST_STOCK + FOREST_GROWTH * (year - first_map)
        return on_curve(cell.species, year - born)

    mapped = original and cell.stock is not None and end >= cell.stock_year
    mapped = mapped and not any(year and first_map < year <= cell.stock_year for year in fellings)
    stocks = {}
    for year in range(start, end + 1):
        if year in fellings and year > first_map:
            born, mapped = year, False
        stocks[year] = grown(year, born)
        if mapped:
            since, until = grown(year, born) - grown(cell.stock_year, born), grown(cell.stock_year, born)
            gap = until - grown(first_map, born)
            slowed = cell.stock / gap if gap > cell.stock and year < cell.stock_year else 1
            stocks[year] = cell.stock + since * slowed
    return stocks


def biomass(classes, cell, age):
    stocks, first_map = {}, min(classes)
    for name, start, end in spells(classes):
        if name == "forest":
            stocks |= forest_stocks(first_map, start, end, cell, age)
        else:
            mapped = start == first_map and cell.stock is not None and end >= cell.stock_year
            stocks |= dict.fromkeys(range(start, end + 1), cell.stock if mapped else CROP_STOCK)
    return np.array([stocks[year] for year in classes])


def soil(classes, soc_ref):
    """By the rule of 2019."""
    stock, step, stocks = soc_ref * F_LU[classes[min(classes)]], 0, []
    for year, name in classes.items():
        target = soc_ref * F_LU[name]
        if name != classes.get(year - 1, name):
            step = abs(target - stock) / PERIOD
        stock = min(target, stock + step) if stock < target else max(target, stock - step)
        stocks.append(stock)
    return np.array(stocks)


def cell_stocks(years, history, timing, cell):
    """Biomass and soil in every year, in t C/ha."""
    total = 0
    for share, classes in yearly_classes(years, history, timing):
        classes = dated(years, history, classes, cell.loss)
        mean = np.mean([biomass(classes, cell, age) for age in cell.ages or [None]], axis=0)
        total = total + share * np.array([mean, soil(classes, TABLE_SOC if cell.soc is None else cell.soc)])
    return total
