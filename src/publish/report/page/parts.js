// Building blocks. Text only ever enters the page as text nodes, so no name can become markup.
const data = JSON.parse(document.getElementById("data").textContent);
Object.assign(WORDS, data.titles);
const CATEGORIES = ["forest", "cropland", "grassland", "wetlands", "settlements", "other_land"];
const SECTORS = data.sectors.map((sector) => sector.name);
// The sectors of LULUCF come first, and those counted apart follow. Figures have three more places after them.
const LAND_SECTOR_COUNT = data.sectors.filter((sector) => sector.in_lulucf).length;
const APART = SECTORS.map((_, i) => i).slice(LAND_SECTOR_COUNT);
const LULUCF = SECTORS.length, CONVERTED = LULUCF + 1, REMAINING = LULUCF + 2;
const COLOURS = [...data.colours, "#7a5c99", "#8a6d3b", "#5f7480"];
const SOURCE_COLOURS = ["#8a6d3b", "#e0a458", "#5b8e7d", "#bc4b51", "#4a7fb5", "#9c89b8", "#b5bd68", "#5f7480", "#d98cb3", "#7fc8d6"];
// Without land, wood products have no total to be part of.
const SHOWN_APART = data.has_land ? APART : SECTORS.map((_, i) => i).slice(CATEGORIES.length);
const FIRST_YEAR = data.map_years[0], LAST_YEAR = data.map_years.at(-1), TRANSITION_YEARS = Number(data.transition_years);
const view = { language: data.spoken_language, area: data.whole, year: LAST_YEAR };

const byId = (id) => document.getElementById(id);
const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);
const range = (first, last) => Array.from({ length: last - first + 1 }, (_, i) => first + i);

function say(key, ...values) {
  if (!Object.hasOwn(WORDS, key)) return key;
  return WORDS[key][view.language === "ko" ? 1 : 0].replace(/\{(\d)\}/g, (_, i) => values[i]);
}

// Words that the run made, and not the page.
const phrase = (english) => view.language === "ko" && Object.hasOwn(data.korean, english) ? data.korean[english] : english;

// Whole numbers from 100 up, and three digits below that.
function figure(number, digits = 3) {
  if (number === null || Number.isNaN(number)) return "";
  const options = Math.abs(number) >= 10 ** (digits - 1) ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: digits };
  return (Math.abs(number) < 1e-9 ? 0 : number).toLocaleString("en", options).replace("-", "−");
}

// The prefix at which a mass reads well.
const massScale = (tonnes) => Math.abs(tonnes) >= 1e6 ? [1e6, "Mt CO₂e"] : Math.abs(tonnes) >= 1e4 ? [1e3, "kt CO₂e"] : [1, "t CO₂e"];
const mass = (tonnes, [size, unit] = massScale(tonnes)) => `${figure(tonnes / size)}\u00a0${unit.replace(" ", "\u00a0")}`;

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node[name] = value;
    else if (value !== undefined) node.setAttribute(name, value);
  }
  node.append(...children.flat().filter((child) => child !== null && child !== false));
  return node;
}

const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) => fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
const put = (id, ...children) => byId(id).replaceChildren(...children.flat().filter((child) => child !== null && child !== false));
const swatch = (colour, label) => html("span", {}, html("i", { class: "swatch", style: `background:${colour}` }), label);

// A cell is text, a node, a number (kept whole in data-value), or {bar, low, high}.
function cellOf(cell) {
  if (typeof cell === "number" || cell === null) return html("td", { class: "number", "data-value": cell ?? undefined }, figure(cell));
  if (cell.right !== undefined) return html("td", { class: "number" }, cell.right);
  if (cell.bar === undefined) return html("td", {}, cell);
  const span = cell.high - cell.low || 1, start = Math.min(cell.bar, 0) - cell.low;
  const style = `margin-left:${100 * start / span}%;width:${100 * Math.abs(cell.bar) / span}%;background:var(--${cell.bar < 0 ? "removal" : "emission"})`;
  return html("td", { class: "bar" }, html("i", { style }));
}

// A row is its cells, or {cells, ...attributes}.
function table(titles, rows) {
  const shaped = rows.map((row) => Array.isArray(row) ? { cells: row } : row);
  const body = shaped.map(({ cells, ...attributes }) => html("tr", attributes, cells.map(cellOf)));
  const head = titles.map((title, i) => html("th", { class: body[0]?.children[i].className || undefined }, say(title)));
  return html("div", { class: "scroll" }, html("table", {}, html("thead", {}, html("tr", {}, head)), html("tbody", {}, body)));
}

function bars(values) {
  const low = Math.min(0, ...values), high = Math.max(0, ...values);
  return values.map((bar) => ({ bar, low, high }));
}

const sectorsIn = (area, year) => area.sectors[year - FIRST_YEAR];
const netIn = (area, year) => sum(sectorsIn(area, year).slice(0, LAND_SECTOR_COUNT));
const convertedIn = (area, year) => area.converted[year - FIRST_YEAR];
const movedIn = (area, year, from, to) => area.windows[year - FIRST_YEAR][from * CATEGORIES.length + to];
const areaIn = (area, year) => sum(area.windows[year - FIRST_YEAR]);
const changedIn = (area, year) => sum(area.windows[year - FIRST_YEAR].filter((_, i) => i % (CATEGORIES.length + 1)));
const windowStart = (year) => data.has_past ? year - TRANSITION_YEARS : Math.max(year - TRANSITION_YEARS, FIRST_YEAR);
const areaName = (area) => area === data.whole ? say("whole") : area.name === "unassigned" ? say("unassigned") : area.name;

// The draws' interval if there are any, and otherwise the propagated one.
function intervalOf({ estimate, ci95, low, high }) {
  return low === null ? [estimate - ci95, estimate + ci95] : [low, high];
}
