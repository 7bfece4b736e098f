// What the maps show. data.map.cells is Base64 of zlib of five planes of a byte a cell, and then the stories. Three planes
// number each cell's story (0 is no land), and two its region, low byte first. A story has three rows of a byte a year:
// the class, and the low and the high byte of the flux's code.
const NO_VALUE_COLOUR = "#787878", UNCHANGED_COLOUR = "#e6e6e2";
const YEAR_COUNT = LAST_YEAR - FIRST_YEAR + 1, CELL_COUNT = data.map ? data.map.width * data.map.height : 0;
const AREA_OF_REGION = new Map(data.regions.map((area) => [area.number, area]));
let mapCells = null;

async function unpackMap() {
  const packed = Uint8Array.from(atob(data.map.cells), (letter) => letter.charCodeAt(0));
  mapCells = new Uint8Array(await new Response(new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate"))).arrayBuffer());
}

const storyAt = (cell) => mapCells[cell] | mapCells[CELL_COUNT + cell] << 8 | mapCells[2 * CELL_COUNT + cell] << 16;
const regionAt = (cell) => storyAt(cell) ? mapCells[3 * CELL_COUNT + cell] | mapCells[4 * CELL_COUNT + cell] << 8 : -1;
const isChosenAt = (cell) => view.area === data.whole ? storyAt(cell) > 0 : regionAt(cell) === view.area.number;
const toldAt = (cell, row, year) => mapCells[5 * CELL_COUNT + ((storyAt(cell) - 1) * 3 + row) * YEAR_COUNT + year - FIRST_YEAR];
const classAt = (cell, year) => data.map.classes[toldAt(cell, 0, year)];
const categoryName = (landClass) => say(CATEGORIES[landClass.category]);

// The code counts through 900 mantissas for each power of ten, and has the sign in its top bit.
const FLUX_SIZES = Float64Array.from({ length: 1 << 15 }, (_, code) => code && (100 + (code - 1) % 900) * 10 ** (Math.floor((code - 1) / 900) - 6));

function fluxAt(cell) {
  if (!classAt(cell, view.year).is_estimated) return null;
  const code = toldAt(cell, 1, view.year) | toldAt(cell, 2, view.year) << 8;
  return code >> 15 ? -FLUX_SIZES[code & 0x7fff] : FLUX_SIZES[code];
}

const regionFlux = (area) => area && areaIn(area, view.year) > 0 ? netIn(area, view.year) / areaIn(area, view.year) : null;
const colourIn = (ramp, value) => value === null ? NO_VALUE_COLOUR : ramp.find(({ limit }) => limit === null || value <= limit).colour;
const perHectare = (value) => value === null ? "NE" : `${figure(value)} t CO₂e/ha`;

// The cells' colours in even steps that reach the largest region, since regions differ far less than cells do.
function regionRamp() {
  const most = Math.max(...data.regions.map((area) => Math.abs(regionFlux(area)))) || 1, power = 10 ** Math.floor(Math.log10(most / 4));
  const step = power * [1, 1.5, 2, 3, 5, 10].find((multiple) => 4 * multiple * power >= most);
  return [1, 2, 3, 4, 6, 7, 8, 9].map((shade, i) => ({ colour: data.ramp[shade].colour, limit: i < 7 ? (i - 3) * step : null }));
}

function rampLegend(ramp, width) {
  const step = (width - 44) / ramp.length;
  return svg("svg", { viewBox: `0 0 ${width} 44`, width, height: 44 },
    ramp.map(({ colour, limit }, i) => svg("g", {}, svg("rect", { x: i * step, width: step, y: 2, height: 11, fill: colour }),
      svg("text", { x: (i + 1) * step, y: 27, "text-anchor": "middle" }, figure(limit)))),
    svg("text", { y: 42 }, `← ${say("removals")}`), svg("text", { x: width - 44, y: 42, "text-anchor": "end" }, `${say("emissions")} →`),
    svg("rect", { x: width - 28, width: 24, y: 2, height: 11, fill: NO_VALUE_COLOUR }), svg("text", { x: width - 16, y: 27, "text-anchor": "middle" }, "NE"));
}

const categoryLegend = () => CATEGORIES.map((name, i) => swatch(COLOURS[i], say(name)));
const changeStart = () => Math.max(windowStart(view.year), FIRST_YEAR);
const changeAt = (cell) => [classAt(cell, changeStart()), classAt(cell, view.year)];

// `colours` gives the function that colours a cell in the year shown.
const THEMES = [{
  id: "land-map", title: () => say("land_use"), legend: categoryLegend,
  colours: () => (cell) => COLOURS[classAt(cell, view.year).category],
  tell(cell) {
    const landClass = classAt(cell, view.year);
    return landClass.name === CATEGORIES[landClass.category] ? categoryName(landClass) : `${categoryName(landClass)} (${landClass.name})`;
  },
}, {
  id: "change-map", title: () => say("change_map", changeStart()), legend: () => [...categoryLegend(), swatch(UNCHANGED_COLOUR, say("unchanged"))],
  colours: () => (cell) => {
    const [before, after] = changeAt(cell);
    return before.category === after.category ? UNCHANGED_COLOUR : COLOURS[after.category];
  },
  tell(cell) {
    const [before, after] = changeAt(cell).map(categoryName);
    return before === after ? `${say("unchanged")}: ${after}` : `${before} → ${after}`;
  },
}, {
  id: "flux-map", title: () => say("net_flux"), legend: (width) => rampLegend(data.ramp, width),
  colours: () => (cell) => colourIn(data.ramp, fluxAt(cell)),
  tell: (cell) => perHectare(fluxAt(cell)),
}, ...data.regions.length === 0 ? [] : [{
  id: "region-map", title: () => say("region_map"), legend: (width) => rampLegend(regionRamp(), width),
  colours() {
    const ramp = regionRamp(), ofRegion = new Map(data.regions.map((area) => [area.number, colourIn(ramp, regionFlux(area))]));
    return (cell) => ofRegion.get(regionAt(cell)) ?? UNCHANGED_COLOUR;
  },
  tell(cell) {
    const area = AREA_OF_REGION.get(regionAt(cell));
    return area ? `${areaName(area)}: ${perHectare(regionFlux(area))}` : "";
  },
}]];

// A pixel for each cell, with the land around a chosen region faded.
function pictureOf(theme) {
  const { width, height } = data.map, image = new ImageData(width, height), colourAt = theme.colours(), known = new Map();
  for (let cell = 0; cell < CELL_COUNT; cell++) {
    if (!storyAt(cell)) continue;
    const colour = colourAt(cell);
    if (!known.has(colour)) known.set(colour, [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16)));
    const parts = known.get(colour);
    for (let part = 0; part < 3; part++) image.data[4 * cell + part] = parts[part];
    image.data[4 * cell + 3] = isChosenAt(cell) ? 255 : 56;
  }
  const picture = html("canvas", { width, height });
  picture.getContext("2d").putImageData(image, 0, 0);
  return picture;
}

// The edges between cells of different regions, and around the land.
function regionOutlines() {
  const { width, height } = data.map, outlines = new Path2D();
  const regionOf = (x, y) => x < 0 || y < 0 || x >= width || y >= height ? -1 : regionAt(y * width + x);
  const addEdge = (x, y, east, south) => {
    outlines.moveTo(x, y);
    outlines.lineTo(x + east, y + south);
  };
  for (let y = 0; y <= height; y++) {
    for (let x = 0; x <= width; x++) {
      if (regionOf(x, y) !== regionOf(x - 1, y)) addEdge(x, y, 0, 1);
      if (regionOf(x, y) !== regionOf(x, y - 1)) addEdge(x, y, 1, 0);
    }
  }
  return outlines;
}

// In cells: west, north, east and south.
function chosenBounds() {
  const { width, height } = data.map;
  let left = width, top = height, right = 0, bottom = 0;
  for (let cell = 0; cell < CELL_COUNT; cell++) {
    if (!isChosenAt(cell)) continue;
    const x = cell % width, y = Math.floor(cell / width);
    [left, top, right, bottom] = [Math.min(left, x), Math.min(top, y), Math.max(right, x + 1), Math.max(bottom, y + 1)];
  }
  return right ? [left, top, right, bottom] : [0, 0, width, height];
}
