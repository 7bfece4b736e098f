function card(label, text, value, notes) {
  const tone = text.includes("CO₂e") && value ? (value < 0 ? "removal" : "emission") : undefined;
  return html("div", { class: "card" }, html("span", {}, label), html("strong", { class: tone, "data-value": value }, text), notes.map((note) => note && html("small", {}, note)));
}

// A card for the net flux or one of its two parts. Only the whole area has intervals.
function fluxCard(label, tonnes, part, note) {
  const certainty = view.area === data.whole ? data.figures[view.year - FIRST_YEAR][part] : null, [size] = massScale(tonnes);
  return card(label, mass(tonnes), tonnes, [certainty && data.reweighted === 1 && part >= LULUCF && say("adjusted_to", figure(certainty.estimate / size)),
    certainty?.ci95 > 0 && say("interval", ...intervalOf(certainty).map((end) => figure(end / size))), certainty?.withheld === 1 && say("no_interval"), note]);
}

const apartIn = (area, year) => SHOWN_APART.filter((i) => sectorsIn(area, year)[i] !== 0);
const apartCards = () => apartIn(view.area, view.year).map((i) =>
  fluxCard(say("sector_in", say(SECTORS[i]), view.year), sectorsIn(view.area, view.year)[i], i, data.has_land === 1 && say("apart")));

const seeWarnings = () => data.warnings.length > 0 &&
  html("a", { href: "#warnings-title" }, say("see_warnings", data.warnings.length, data.warnings.filter((row) => row.could_change_headline !== "no").length));

function showHeadlines() {
  if (!data.has_land) {
    put("headlines", apartCards());
    return put("caveat", seeWarnings());
  }
  const { area, year } = view, net = netIn(area, year), sectors = sectorsIn(area, year), land = sectors.slice(0, LAND_SECTOR_COUNT);
  const least = Math.min(...land), most = Math.max(...land), changed = changedIn(area, year), converted = sum(convertedIn(area, year));
  const mean = sum(range(FIRST_YEAR + 1, LAST_YEAR).map((each) => netIn(area, each))) / (LAST_YEAR - FIRST_YEAR);
  put("lead", html("b", {}, say(net < 0 ? "lead_removal" : net > 0 ? "lead_emission" : "lead_none", year, mass(Math.abs(net)))),
    least < 0 && say("lead_sink", say(SECTORS[land.indexOf(least)]), mass(-least)), most > 0 && say("lead_source", say(SECTORS[land.indexOf(most)]), mass(most)));
  put("headlines",
    fluxCard(say("net_in", year), net, LULUCF, say("negative_is_removal")),
    fluxCard(say("of_change"), converted, CONVERTED, say("of_change_note", TRANSITION_YEARS)),
    fluxCard(say("of_remaining"), net - converted, REMAINING, say("of_remaining_note")),
    card(say("mean_of", FIRST_YEAR + 1, LAST_YEAR), mass(mean), mean, []),
    card(say("changed_since", windowStart(year), year), `${figure(changed)}\u00a0ha`, changed, [say("share_of_land", figure(100 * changed / areaIn(area, year), 2))]),
    apartCards());
  put("caveat", say(data.has_past ? "with_past" : "caveat", FIRST_YEAR, TRANSITION_YEARS, FIRST_YEAR + TRANSITION_YEARS), seeWarnings());
}

function showBreakdown() {
  const { area, year } = view, sectors = sectorsIn(area, year), all = CATEGORIES.map((_, i) => i);
  const landIn = (to) => to < CATEGORIES.length ? sum(all.map((from) => movedIn(area, year, from, to))) : null;
  const converted = convertedIn(area, year), split = (net, part) => [part, net - part];
  const rowOf = (i) => ({ "data-key": SECTORS[i], cells: [swatch(COLOURS[i], say(SECTORS[i])), landIn(i), ...data.has_land && i < LAND_SECTOR_COUNT ? split(sectors[i], converted[i] ?? 0) : [null, null], sectors[i]] });
  const landRows = [...SECTORS.slice(0, LAND_SECTOR_COUNT).map((_, i) => i).filter((i) => landIn(i) || sectors[i]).map(rowOf),
    { class: "total", "data-key": "lulucf", cells: [say("lulucf"), areaIn(area, year), ...split(netIn(area, year), sum(converted)), netIn(area, year)] }];
  const apartRows = apartIn(area, year).map(rowOf);
  put("categories", data.has_land ? table(["category", "area_ha", "from_change", "from_remaining", "t_co2e"], [...landRows, ...apartRows])
    : table(["category", "t_co2e"], apartRows.map((row) => ({ ...row, cells: [row.cells[0], row.cells.at(-1)] }))));
  const sources = Object.entries(area.sources).map(([name, years]) => [name, years[year - FIRST_YEAR]]).filter(([, value]) => value).sort((a, b) => Math.abs(b[1]) - Math.abs(a[1]));
  const sourceBars = bars(sources.map(([, value]) => value));
  put("sources", table(["source", "t_co2e", ""], sources.map(([name, value], i) => ({ "data-key": name, cells: [say(name), value, sourceBars[i]] }))));
}

function showRegions() {
  const { year } = view, apart = apartIn(data.whole, year), totalIn = (area) => data.has_land ? netIn(area, year) : sum(sectorsIn(area, year));
  const ranked = data.regions.filter((area) => data.has_land || totalIn(area)).sort((a, b) => totalIn(b) - totalIn(a)), totalBars = bars(ranked.map(totalIn));
  const landCells = (area) => data.has_land ? [areaIn(area, year), changedIn(area, year), netIn(area, year), netIn(area, year) / areaIn(area, year)] : [totalIn(area)];
  put("regions", table(["region", ...data.has_land ? ["area_ha", "converted_ha", "t_co2e", "per_ha"] : ["t_co2e"], "", ...apart.map((i) => SECTORS[i])], ranked.map((area, i) => ({
    class: area === view.area ? "link chosen" : "link", onclick: () => choose({ area }),
    cells: [areaName(area), ...landCells(area), totalBars[i], ...apart.map((sector) => sectorsIn(area, year)[sector])],
  }))));
  put("regions-note", data.regions.length < data.region_count && say("regions_note", data.regions.length, data.region_count));
}

function showIntervals() {
  const adjusted = data.reweighted === 1, drawn = data.draws !== "0", figures = data.figures[view.year - FIRST_YEAR];
  const cellsOf = (name, each) => [name, each.mapped, ...adjusted ? [each.estimate] : [], each.ci95 || null, ...drawn ? [each.low === null ? null : { right: `${figure(each.low)}\u00a0… ${figure(each.high)}` }] : []];
  const sectorRows = (sectors) => sectors.filter((i) => figures[i].mapped).map((i) => cellsOf(say(SECTORS[i]), figures[i]));
  const landRows = [...sectorRows(range(0, LAND_SECTOR_COUNT - 1)), { class: "total", cells: cellsOf(say("lulucf"), figures[LULUCF]) },
    cellsOf(say("of_change"), figures[CONVERTED]), cellsOf(say("of_remaining"), figures[REMAINING]), cellsOf(say("trend", FIRST_YEAR + 1, LAST_YEAR), data.figures[0][LULUCF])];
  put("intervals", table(["category", adjusted ? "mapped" : "t_co2e", ...adjusted ? ["estimate"] : [], "±", ...drawn ? ["band"] : []],
    [...data.has_land ? landRows : [], ...sectorRows(SHOWN_APART)]));
}

// Without land, inputs are ranked by what they do to the other sectors.
function rankedInputs() {
  if (data.has_land) return data.ranking;
  const squares = (row) => row.lulucf_ci95_t_co2e ** 2 + row.agriculture_ci95_t_co2e ** 2 + row.waste_ci95_t_co2e ** 2, total = sum(data.ranking.map(squares));
  return data.ranking.map((row) => ({ ...row, variance_share: squares(row) / total })).sort((a, b) => b.variance_share - a.variance_share);
}

function showRecord() {
  const fold = (title, titles, rows) => rows.length > 0 && html("details", {}, html("summary", {}, title), table(titles, rows));
  const percent = (share) => share === null ? null : 100 * share, fileName = (path) => html("span", { title: path }, path.split("/").at(-1));
  const itemOf = (row) => [say(row.category), say(row.land), say(row.source), row.gas];
  const ranked = rankedInputs().filter((row) => row.variance_share >= 0.001).slice(0, 8), unstated = data.ranking.filter((row) => row.rank === null);
  const flagged = data.checks.filter((row) => row.outcome === "flagged").length;
  put("ranking", table(["input", "uncertainty_pct", "variance_share"], ranked.map((row) => [phrase(row.input), row.uncertainty_pct, percent(row.variance_share)])));
  put("unstated", unstated.length > 0 && say("unstated", unstated.length, [...new Set(unstated.map((row) => phrase(row.input.split(/ \(|,/)[0])))].join(", ")));
  put("quality",
    fold(say("checks", data.checks.length - flagged, flagged), ["check", "year", "subject", "value", "expected", "outcome", "detail"],
      data.checks.map((row) => ({ class: row.outcome, cells: [say(row.check === "false_change" ? "probably_false" : row.check), row.year, phrase(row.subject), row.value, row.expected, say(row.outcome), phrase(row.detail)] }))),
    fold(say("key_categories"), ["category", "land", "source", "gas", "t_co2e", "level_share", "trend_share", "key_by_level", "key_by_trend"],
      data.key_categories.filter((row) => row.key_by_level === "yes" || row.key_by_trend === "yes").sort((a, b) => b.level_share - a.level_share)
        .map((row) => [...itemOf(row), row.t_co2e, percent(row.level_share), percent(row.trend_share), say(row.key_by_level), say(row.key_by_trend)])),
    fold(say("accuracy"), ["period", "class", "mapped_ha", "estimate", "ci95_ha", "samples", "users_accuracy", "producers_accuracy"],
      data.accuracy.map((row) => [row.from_year === row.to_year ? String(row.to_year) : periodOf(row), row.class.split(" > ").map((end) => CATEGORIES.includes(end) ? say(end) : end).join(" → "), row.mapped_ha, row.area_ha, row.ci95_ha, row.samples,
        percent(row.users_accuracy), percent(row.producers_accuracy)])),
    fold(say("intensity"), ["period", "converted_ha", "yearly_share", "uniform", "behaviour"],
      data.intensity.map((row) => [`${row.from_year}–${row.to_year}`, row.area_ha, percent(row.intensity), percent(row.uniform_intensity), say(row.behaviour)])),
    fold(say("not_estimated", LAST_YEAR), ["category", "land", "source", "gas", "area_ha", "reason"],
      data.completeness.filter((row) => row.key === "NE" || row.reason.startsWith("partly NE")).map((row) => [...itemOf(row), row.not_estimated_ha, phrase(row.reason)])));
  put("method", !data.has_land ? say("method_without_land", data.factor_sets, data.gwp) : say("method", data.factor_sets, data.gwp, data.soil_rule_used, say(data.timing), say(data.area), data.map_years.join(", "), say(data.continent_used)));
  put("record",
    fold(say("factors", data.factors.filter((row) => row.status.startsWith("unverified")).length), ["parameter", "applies_to", "value", "unit", "uncertainty_pct", "status", "reference"],
      data.factors.map((row) => ({ class: row.status.startsWith("unverified") ? "flagged" : undefined, cells: [row.parameter,
        [row.class, row.item, row.converted_from, row.region, row.soil, row.climate, row.ecozone, row.continent, row.forest_condition, row.system, row.site, row.livestock_region, row.year,
          row.age !== null && say("of_age", row.age), row.site_index !== null && say("of_site_index", row.site_index)].filter(Boolean).join("; ").replaceAll("|", ", "),
        { right: row.value === null ? "" : Number(row.value.toPrecision(6)) }, row.unit, row.uncertainty_pct, row.status.split("; ").map((word) => say(word)).join("; "), `${phrase(row.source)} [${row.set}]`] }))),
    fold(say("layers"), ["layer", "file", "kind", "crs", "operation"], data.layers.map((row) => [phrase(row.layer), fileName(row.path), phrase(row.kind), row.crs, phrase(row.operation)])),
    fold(say("inputs"), ["layer", "file", "bytes", "sha256"], data.inputs.map((row) => [phrase(row.layer), fileName(row.path), row.bytes, row.sha256])));
}

function showReceipt() {
  const isLeftOut = (row) => row.outcome === "left_out", cellsOf = (row) => [phrase(row.place), phrase(row.what), row.amount, phrase(row.unit), phrase(row.reason)];
  const titles = ["place", "what", "amount", "unit", "reason"], files = [...new Set(data.receipt.map((row) => row.file))];
  const foldOf = (file) => {
    const rows = data.receipt.filter((row) => row.file === file), leftOut = rows.filter(isLeftOut).length;
    return html("details", {}, html("summary", {}, phrase(file), leftOut > 0 && html("span", { class: "emission" }, say("some_left_out", leftOut))),
      table(["outcome", ...titles], rows.map((row) => ({ class: isLeftOut(row) ? "flagged" : undefined, cells: [say(`outcome_${row.outcome}`), ...cellsOf(row)] }))));
  };
  byId("receipt-section").hidden = data.receipt_count === 0;
  put("receipt-note", say("receipt_note"), data.receipt.length < data.receipt_count && say("receipt_cut", figure(data.receipt.length), figure(data.receipt_count)));
  put("left-out-title", data.left_out_count > 0 ? say("left_out_title", figure(data.left_out_count)) : say("none_left_out"));
  put("left-out", data.left_out.length > 0 && table(["file", ...titles], data.left_out.map((row) => ({ class: "flagged", cells: [phrase(row.file), ...cellsOf(row)] }))));
  put("receipt", files.map(foldOf));
}

function showWarnings() {
  const stakeOf = (row) => {
    if (row.area_ha > 0) return say("stake_area", figure(row.area_ha));
    if (row.t_co2e > 0) return say("stake_tonnes", mass(row.t_co2e));
    return row.could_change_headline === "unknown" && say("stake_unknown");
  };
  put("warnings", data.warnings.map((row) => html("li", { class: `weighs-${row.could_change_headline}` }, phrase(row.message), " ", html("small", {}, stakeOf(row)))));
  put("warnings-title", say("warnings_title", data.warnings.length));
}

function showLanguage() {
  document.documentElement.lang = view.language;
  document.title = data.name || (data.has_land ? say("untitled") : apartIn(data.whole, LAST_YEAR).map((i) => say(SECTORS[i])).join(", "));
  for (const node of document.querySelectorAll("[data-text]")) node.textContent = say(node.dataset.text);
  const named = [...data.regions].sort((a, b) => a.number - b.number);
  put("region", [data.whole, ...named].map((area) => html("option", { value: area.number }, areaName(area))));
  put("title", document.title);
  put("language", say("other_language"));
  put("certainty-note", data.draws === "0" ? say("propagated") : say("drawn", figure(Number(data.draws))));
  put("ranking-title", say("ranking_title", LAST_YEAR));
  put("footer", say("footer", data.version));
  byId("region").ariaLabel = say("region");
  byId("year").ariaLabel = byId("year-slider").ariaLabel = say("year");
  showCorrections();
  showWarnings();
  showReceipt();
  showRecord();
}

function drawCharts() {
  drawApart((year) => choose({ year }));
  if (!data.has_land) return;
  drawSeries((year) => choose({ year }));
  drawFlows();
  drawMaps();
}

function choose(change) {
  Object.assign(view, change);
  if (change.language) showLanguage();
  if (change.area) fitMaps();
  const { area, year } = view;
  byId("region").value = area.number;
  byId("year").value = byId("year-slider").value = year;
  put("subtitle", !data.has_land ? `${FIRST_YEAR + 1}–${LAST_YEAR} · ${areaName(area)}` : say("subtitle", FIRST_YEAR, LAST_YEAR, areaName(area), figure(areaIn(area, year)), data.approach_used));
  put("change-title", say("change_title", windowStart(year), year));
  const titles = { categories: "by_category", sources: "by_source", maps: "maps_title", regions: "regions_title", intervals: "intervals_title" };
  for (const [id, key] of Object.entries(titles)) put(`${id}-title`, say(key, year));
  showHeadlines();
  showBreakdown();
  drawMatrix();
  showChangeIntervals();
  showRegions();
  showIntervals();
  drawCharts();
}

put("year", range(FIRST_YEAR + 1, LAST_YEAR).map((year) => html("option", {}, year)));
Object.assign(byId("year-slider"), { min: FIRST_YEAR + 1, max: LAST_YEAR });
byId("year").onchange = byId("year-slider").oninput = (event) => choose({ year: Number(event.target.value) });
byId("region").onchange = (event) => choose({ area: data.regions.find((area) => area.number === Number(event.target.value)) ?? data.whole });
byId("language").onclick = () => choose({ language: view.language === "ko" ? "en" : "ko" });
byId("region-switch").hidden = byId("regions-section").hidden = data.regions.length === 0;
byId("maps").hidden = !data.map;
for (const node of document.querySelectorAll(".of-land")) node.hidden = !data.has_land;
addEventListener("resize", drawCharts);
addEventListener("beforeprint", () => document.querySelectorAll("details").forEach((fold) => { fold.open = true; }));
choose({ language: data.spoken_language });
if (data.map) openMaps();
