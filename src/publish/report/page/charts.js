function ticksFor(low, high) {
  const rough = (high - low || 1) / 8, power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((multiple) => multiple * power >= rough);
  return range(Math.floor(low / step), Math.max(Math.ceil(high / step), Math.floor(low / step) + 1)).map((i) => i * step);
}

function stackOf(values) {
  let above = 0, below = 0;
  return values.map((value) => value >= 0 ? [above, above += value] : [below += value, below - value]);
}

// Draws a bar for each year from its values, and returns the unit of the axis. `more` are further values that must fit,
// and `overlay` draws over the bars, given the scales.
function drawStacks(node, { label, valuesIn, colours, chooseYear, most = 360, more = [], overlay = () => [] }) {
  const years = range(FIRST_YEAR + 1, LAST_YEAR), stacks = years.map((year) => stackOf(valuesIn(year)));
  const extremes = [0, ...stacks.flat(2), ...more], ticks = ticksFor(Math.min(...extremes), Math.max(...extremes));
  const [size, unit] = massScale(Math.max(-ticks[0], ticks.at(-1)));
  const width = node.clientWidth, height = Math.min(most, Math.max(240, width * 0.5)), left = 46, top = 10, bottom = height - 24;
  const slot = (width - left - 12) / years.length, gap = Math.max(slot * 0.14, (slot - 60) / 2);
  const x = (i) => left + slot * (i + 0.5), y = (value) => bottom - (bottom - top) * (value - ticks[0]) / (ticks.at(-1) - ticks[0]);
  const labelStep = [1, 2, 5, 10, 20, 50, 100].find((step) => step * slot >= 44);
  node.replaceChildren(svg("svg", { viewBox: `0 0 ${width} ${height}`, width, height, role: "img", "aria-label": label },
    ticks.map((tick) => svg("g", {}, svg("line", { x1: left, x2: width, y1: y(tick), y2: y(tick), stroke: tick ? "#e6eae7" : "#1c2421" }),
      svg("text", { x: left - 7, y: y(tick) + 4, "text-anchor": "end" }, figure(tick / size)))),
    stacks.flatMap((stack, i) => stack.map(([low, high], part) => high > low &&
      svg("rect", { x: x(i) - slot / 2 + gap, width: slot - 2 * gap, y: y(high), height: y(low) - y(high), fill: colours[part] }))),
    overlay(x, y),
    years.map((year, i) => svg("g", {}, year % labelStep === 0 && svg("text", { x: x(i), y: height - 6, "text-anchor": "middle" }, year),
      svg("rect", { class: year === view.year ? "year chosen" : "year", x: x(i) - slot / 2, width: slot, y: top, height: bottom - top, onclick: () => chooseYear(year) },
        svg("title", {}, `${year}: ${mass(sum(valuesIn(year)))}`))))));
  return unit;
}

function drawSeries(chooseYear) {
  const years = range(FIRST_YEAR + 1, LAST_YEAR), whole = view.area === data.whole, adjusted = whole && data.reweighted === 1;
  const valuesIn = (year) => sectorsIn(view.area, year).slice(0, LAND_SECTOR_COUNT);
  const figures = whole ? years.map((year) => data.figures[year - FIRST_YEAR][LULUCF]) : [];
  const band = figures.some((each) => each.ci95 > 0) ? figures.map(intervalOf) : [];
  const overlay = (x, y) => {
    const line = (values) => values.map((value, i) => `${x(i)},${y(value)}`).join(" ");
    return [
      band.length > 0 && svg("polygon", { class: "band", fill: "#1c242138", points: `${line(band.map((ends) => ends[1]))} ${line(band.map((ends) => ends[0])).split(" ").reverse().join(" ")}` }),
      adjusted && svg("polyline", { points: line(figures.map((each) => each.estimate)), fill: "none", stroke: "#1c2421", "stroke-dasharray": "4 3" }),
      ...["#fff", "#1c2421"].map((stroke, i) => svg("polyline", { points: line(years.map((year) => netIn(view.area, year))), fill: "none", stroke, "stroke-width": i ? 2 : 4, "stroke-linejoin": "round" })),
      svg("circle", { cx: x(view.year - years[0]), cy: y(netIn(view.area, view.year)), r: 4.5, fill: "#1c2421", stroke: "#fff", "stroke-width": 1.5 })];
  };
  const unit = drawStacks(byId("series"), { label: say("through_time"), valuesIn, colours: COLOURS, chooseYear, more: band.flat(), overlay });
  put("series-note", say("series_note", unit));
  put("series-legend", SECTORS.slice(0, LAND_SECTOR_COUNT).map((name, i) => years.some((year) => valuesIn(year)[i]) && swatch(COLOURS[i], say(name))),
    html("span", {}, "━ ", say("lulucf")), adjusted && html("span", {}, "╌ ", say("adjusted")), band.length > 0 && swatch("#1c242138", say("band")));
}

// A chart by source for each sector that is counted apart.
function drawApart(chooseYear) {
  const charts = SHOWN_APART.map((sector) => ({ sector, sources: [...new Set(data.sectors[sector].sources)].filter((name) => data.whole.sources[name]) }))
    .filter(({ sources }) => sources.length > 0).map((chart) => ({ ...chart, note: html("p", { class: "note" }), plot: html("div") }));
  byId("apart-section").hidden = charts.length === 0;
  put("apart", charts.map(({ sector, sources, note, plot }) => html("div", { "data-key": SECTORS[sector] }, html("h3", {}, say(SECTORS[sector])), note, plot,
    html("div", { class: "legend" }, sources.map((name, i) => swatch(SOURCE_COLOURS[i], say(name)))))));
  for (const { sector, sources, note, plot } of charts) {
    const valuesIn = (year) => sources.map((name) => view.area.sources[name]?.[year - FIRST_YEAR] ?? 0);
    note.textContent = say("apart_note", drawStacks(plot, { label: say(SECTORS[sector]), valuesIn, colours: SOURCE_COLOURS, chooseYear, most: 260 }));
  }
}

function drawMatrix() {
  const moved = (from, to) => movedIn(view.area, view.year, from, to), all = CATEGORIES.map((_, i) => i);
  const most = Math.max(...all.flatMap((from) => all.map((to) => from === to ? 0 : moved(from, to))));
  // Expected areas have long tails.
  const shown = (hectares) => !hectares ? "–" : hectares < 0.01 && most > 10 ? "<0.01" : figure(hectares, 2);
  const cell = (from, to) => {
    const depth = from === to || !most ? 0 : Math.sqrt(moved(from, to) / most);
    const style = from === to ? "background:#e9ece9;color:#5a655f" : `background:rgba(122,52,10,${0.03 + 0.92 * depth});color:${depth > 0.55 ? "#fff" : "inherit"}`;
    return html("td", { class: "number", style, "data-value": moved(from, to) }, shown(moved(from, to)));
  };
  put("matrix", html("div", { class: "scroll" }, html("table", {},
    html("thead", {}, html("tr", {}, html("th"), CATEGORIES.map((name) => html("th", { class: "number" }, say(name))))),
    html("tbody", {}, all.map((from) => html("tr", {}, html("th", {}, say(CATEGORIES[from])), all.map((to) => cell(from, to))))))));
}

// A Sankey diagram. Every bar has room for its label, however little land it stands for.
function drawFlows() {
  const all = CATEGORIES.map((_, i) => i), moved = (from, to) => from === to ? 0 : movedIn(view.area, view.year, from, to);
  const total = changedIn(view.area, view.year);
  if (!(total > 0)) return put("flows", html("p", {}, say("no_change")));
  const width = byId("flows").clientWidth, margin = 94, bar = 10, top = 24, least = 27, gap = 5, perHectare = 170 / total;
  const sides = [(i) => sum(all.map((to) => moved(i, to))), (i) => sum(all.map((from) => moved(from, i)))].map((areaOf) => {
    let y = top;
    return all.map((category) => {
      const area = areaOf(category), height = area * perHectare, room = area > 0 ? Math.max(height, least) + gap : 0;
      y += room;
      return { category, area, height, y: y - (room + gap + height) / 2, used: 0, end: y };
    });
  });
  const height = Math.max(sides[0].at(-1).end, sides[1].at(-1).end), x = [margin + bar, width - margin - bar], middle = width / 2;
  const ribbons = all.flatMap((from) => all.filter((to) => moved(from, to) > 0).map((to) => {
    const thickness = moved(from, to) * perHectare;
    const [a, b] = [sides[0][from], sides[1][to]].map((node) => node.y + (node.used += thickness) - thickness);
    const d = `M${x[0]},${a}C${middle},${a} ${middle},${b} ${x[1]},${b}v${thickness}C${middle},${b + thickness} ${middle},${a + thickness} ${x[0]},${a + thickness}Z`;
    return svg("path", { d, fill: COLOURS[from], "fill-opacity": 0.5 }, svg("title", {}, `${say(CATEGORIES[from])} → ${say(CATEGORIES[to])}: ${figure(moved(from, to))} ha`));
  }));
  const nodes = sides.flatMap((side, right) => side.filter((node) => node.area > 0).map((node) => {
    const label = { x: right ? x[1] + bar + 5 : margin - 5, "text-anchor": right ? "start" : "end" }, centre = node.y + node.height / 2;
    return svg("g", {}, svg("rect", { x: right ? x[1] : margin, width: bar, y: node.y, height: Math.max(node.height, 1), fill: COLOURS[node.category] }),
      svg("text", { ...label, y: centre - 1, class: "strong" }, say(CATEGORIES[node.category])), svg("text", { ...label, y: centre + 12 }, figure(node.area)));
  }));
  put("flows", svg("svg", { viewBox: `0 0 ${width} ${height}`, width, height, role: "img", "aria-label": say("flows") }, ribbons, nodes,
    [windowStart(view.year), view.year].map((year, right) => svg("text", { x: x[right] + (right ? bar : -bar) / 2, y: 14, "text-anchor": "middle" }, year))));
}
