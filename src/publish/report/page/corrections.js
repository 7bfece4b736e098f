// What was done to the maps before they were accounted for.
const MAPPED_COLOUR = "#c9cfca", CORRECTED_COLOUR = "#123c30";

function pairedBars(rows) {
  const most = Math.max(...rows.flatMap((row) => [row.mapped_ha, row.corrected_ha])) || 1;
  const bar = (hectares, colour) => html("i", { style: `width:${100 * hectares / most}%;background:${colour}` });
  return rows.map((row) => html("div", { class: "paired" }, bar(row.mapped_ha, MAPPED_COLOUR), bar(row.corrected_ha, CORRECTED_COLOUR)));
}

function showCorrectedChange() {
  const estimated = data.map_error === "estimate", maps = data.change_by_map, mapBars = pairedBars(maps);
  const total = (key) => figure(sum(maps.map((row) => row[key])));
  put("correction-note", say("correction_note", total("mapped_ha"), total("corrected_ha")),
    estimated && say("by_estimate"), data.adjust !== "none" && say(`by_${data.adjust}`));
  put("change-by-map", table(["map_year", ...estimated ? ["accuracy_pct"] : [], "mapped_ha", "corrected_ha", ""], maps.map((row, i) =>
    [String(row.year), ...estimated ? [{ right: (100 * row.accuracy).toFixed(1) }] : [], row.mapped_ha, row.corrected_ha, mapBars[i]])));
  put("change-legend", swatch(MAPPED_COLOUR, say("mapped")), swatch(CORRECTED_COLOUR, say("corrected")));
  const size = (row) => Math.max(row.mapped_ha, row.corrected_ha);
  const largest = data.change_by_transition.filter((row) => size(row) > 0).sort((a, b) => size(b) - size(a)).slice(0, 10), transitionBars = pairedBars(largest);
  put("change-by-transition", table(["transition_of", "mapped_ha", "corrected_ha", ""], largest.map((row, i) =>
    [`${say(row.from)} → ${say(row.to)}`, row.mapped_ha, row.corrected_ha, transitionBars[i]])));
}

function showAlignment() {
  const percent = (share) => share === null ? null : { right: (100 * share).toFixed(1) };
  put("alignment", table(["map_year", "file", "outcome", "east_m", "north_m", "largest_m", "agreement_before", "agreement_after"], data.alignment.map((row) => ({
    class: row.outcome === "not_measured" ? "flagged" : undefined,
    cells: [String(row.year ?? row.layer), row.file, say(row.outcome), row.east_m, row.north_m, row.largest_m, percent(row.agreement_before), percent(row.agreement_after)],
  }))));
}

function showCorrections() {
  byId("correction-section").hidden = data.change_by_map.length === 0;
  byId("alignment-section").hidden = data.alignment.length === 0;
  byId("false-change").hidden = data.false_share === null;
  put("false-change", data.false_share !== null && say("false_change", Math.round(100 * data.false_share)));
  showCorrectedChange();
  showAlignment();
}
