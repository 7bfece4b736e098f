// The hectares that change, with their intervals: change_intervals.csv.
const periodOf = (row) => `${row.from_year}–${row.to_year}`;
const isSum = (row) => row.from_category === "any" || row.to_category === "any";

function changeName({ from_category: from, to_category: to }) {
  if (from === "any") return to === "any" ? say("all_change") : say("gain_of", say(to));
  return to === "any" ? say("loss_of", say(from)) : `${say(from)} → ${say(to)}`;
}

// A line from the low end to the high one, with a dot at the estimate.
function whiskers(rows) {
  const most = Math.max(...rows.map((row) => row.high_ha ?? row.area_ha)) || 1, percent = (hectares) => `${100 * hectares / most}%`;
  return rows.map((row) => html("div", { class: "whisker" },
    row.low_ha !== null && html("i", { style: `left:${percent(row.low_ha)};width:${percent(row.high_ha - row.low_ha)}` }),
    html("b", { style: `left:${percent(row.area_ha)}` })));
}

function intervalTable(title, rows, nameOf, attributesOf) {
  const lines = whiskers(rows), hectares = (value) => value === null ? null : Math.round(10 * value) / 10;
  return table([title, "area_ha", "low_ha", "high_ha", ""], rows.map((row, i) =>
    ({ ...attributesOf(row), cells: [nameOf(row), hectares(row.area_ha), hectares(row.low_ha), hectares(row.high_ha), lines[i]] })));
}

function showLatestChange() {
  const latest = data.latest_change, node = byId("latest-change");
  node.hidden = !latest;
  if (!latest) return;
  const [area, low, high] = [latest.area_ha, latest.low_ha, latest.high_ha].map((hectares) => figure(Math.round(hectares)));
  node.className = latest.is_wide ? "alert" : "";
  put("latest-change", html("b", {}, say("latest_change", changeName({ ...latest, to_category: "any" }), periodOf(latest), area)),
    say("latest_interval", data.confidence, low, high), latest.is_wide === 1 && say(latest.rests_on_points ? "wide_by_points" : "wide_by_maps"));
}

function showChangeIntervals() {
  const MOST_TRANSITIONS = 10, all = data.change_intervals;
  showLatestChange();
  byId("change-intervals-section").hidden = all.length === 0;
  if (all.length === 0) return;
  const hasForestLoss = all.some((row) => row.from_category === "forest" && row.area_ha > 0);
  const losses = all.filter((row) => row.from_category === (hasForestLoss ? "forest" : "any") && row.to_category === "any");
  const period = periodOf(all.find((row) => row.to_year >= view.year)), within = all.filter((row) => periodOf(row) === period && row.area_ha > 0);
  const largestFirst = (rows) => rows.sort((a, b) => b.area_ha - a.area_ha);
  const sums = within.filter((row) => isSum(row) && [row.from_category, row.to_category].every((end) => ["any", "forest"].includes(end)));
  const shown = [...largestFirst(sums), ...largestFirst(within.filter((row) => !isSum(row))).slice(0, MOST_TRANSITIONS)];
  put("change-intervals-title", say("change_intervals_title", data.confidence));
  put("change-intervals-note", say("change_intervals_note"), all.some((row) => row.low_ha === null) && say("no_interval_note"));
  put("loss-by-period-title", changeName(losses[0]));
  put("loss-by-period", intervalTable("period", losses.reverse(), periodOf, (row) =>
    ({ class: periodOf(row) === period ? "link chosen" : "link", onclick: () => choose({ year: row.to_year }) })));
  put("change-in-period-title", say("change_in", period));
  put("change-in-period", intervalTable("transition_of", shown, changeName, (row) => ({ class: isSum(row) ? "total" : undefined })));
}
