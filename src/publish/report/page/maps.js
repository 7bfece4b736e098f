// data.map.cells is Base64 of zlib of five planes of a byte a cell, and then the stories. Three planes number each
// cell's story (0 is no land), and two its region, low byte first. A story has a byte a year: the category times 16,
// plus the step of data.ramp, or 15 for NE.
let mapCells = null;

async function unpackMap() {
  const packed = Uint8Array.from(atob(data.map.cells), (letter) => letter.charCodeAt(0));
  mapCells = new Uint8Array(await new Response(new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate"))).arrayBuffer());
}

const colourParts = (colour) => [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));

// A chosen region fills the picture, with the land around it faded.
function mapFrame(count, storyAt, isChosen) {
  const { width, height } = data.map;
  let left = width, right = -1, top = height, bottom = -1;
  for (let i = 0; i < count; i++) {
    if (!storyAt(i) || !isChosen(i)) continue;
    const x = i % width, y = Math.floor(i / width);
    left = Math.min(left, x), right = Math.max(right, x), top = Math.min(top, y), bottom = Math.max(bottom, y);
  }
  if (right < 0) return [0, 0, width, height];
  const margin = view.area === data.whole ? 0 : Math.ceil(0.08 * Math.max(right - left, bottom - top, 50));
  return [left - margin, top - margin, right - left + 2 * margin + 1, bottom - top + 2 * margin + 1];
}

function drawMaps() {
  if (!mapCells) return;
  const { width, height } = data.map, count = width * height, years = LAST_YEAR - FIRST_YEAR + 1;
  const storyAt = (i) => mapCells[i] | mapCells[count + i] << 8 | mapCells[2 * count + i] << 16;
  const isChosen = (i) => view.area === data.whole || (mapCells[3 * count + i] | mapCells[4 * count + i] << 8) === view.area.number;
  const [left, top, frameWidth, frameHeight] = mapFrame(count, storyAt, isChosen);
  const palettes = [data.colours.map(colourParts), Object.assign(data.ramp.map((step) => colourParts(step.colour)), { 15: [120, 120, 120] })];
  ["land-map", "flux-map"].forEach((id, flux) => {
    const image = new ImageData(width, height), canvas = byId(id);
    for (let i = 0; i < count; i++) {
      if (!storyAt(i)) continue;
      const told = mapCells[5 * count + (storyAt(i) - 1) * years + view.year - FIRST_YEAR];
      image.data.set(palettes[flux][flux ? told & 15 : told >> 4], 4 * i);
      image.data[4 * i + 3] = isChosen(i) ? 255 : 48;
    }
    Object.assign(canvas, { width: frameWidth, height: frameHeight, ariaLabel: say(flux ? "net_flux" : "land_use") });
    canvas.style.imageRendering = frameWidth * 2 < canvas.clientWidth ? "pixelated" : "auto";
    canvas.getContext("2d").putImageData(image, -left, -top);
  });
  byId("maps").dataset.drawn = `${view.area.number} ${view.year}`;
}

function drawMapLegends() {
  const width = byId("flux-legend").clientWidth, step = (width - 44) / data.ramp.length;
  put("land-legend", CATEGORIES.map((name, i) => swatch(COLOURS[i], say(name))));
  put("flux-legend", svg("svg", { viewBox: `0 0 ${width} 52`, width, height: 52 },
    data.ramp.map(({ colour, limit }, i) => svg("g", {}, svg("rect", { x: i * step, width: step, y: 10, height: 11, fill: colour }),
      svg("text", { x: (i + 1) * step, y: 35, "text-anchor": "middle" }, figure(limit)))),
    svg("text", { y: 50 }, `← ${say("removals")}`), svg("text", { x: width - 44, y: 50, "text-anchor": "end" }, `${say("emissions")} →`),
    svg("rect", { x: width - 28, width: 24, y: 10, height: 11, fill: "#787878" }), svg("text", { x: width - 16, y: 35, "text-anchor": "middle" }, "NE")));
  put("maps-note", say("maps_note", figure(data.map.cell_m)));
}
