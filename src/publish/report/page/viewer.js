// Looking at the maps. All share one frame: its middle, in cells, and the metres across it.
const LEAST_CELLS_ACROSS = 12, ZOOM_STEP = 2;
const frame = { x: 0, y: 0, across_m: 1, fitted_m: 1, shape: 1 };
let panels = [], outlines = null;

// The height of the frame is `shape` times its width.
const cellsAcross = () => frame.across_m / data.map.cell_width_m, cellsDown = () => frame.shape * frame.across_m / data.map.cell_height_m;

function fitMaps() {
  if (!mapCells) return;
  const [left, top, right, bottom] = chosenBounds(), { cell_width_m, cell_height_m, width, height } = data.map;
  frame.shape = Math.min(Math.max(height * cell_height_m / (width * cell_width_m), 0.55), 1.15);
  frame.fitted_m = 1.06 * Math.max((right - left) * cell_width_m, (bottom - top) * cell_height_m / frame.shape);
  Object.assign(frame, { x: (left + right) / 2, y: (top + bottom) / 2, across_m: frame.fitted_m });
}

// The cells from the frame's middle to a pointer.
function offsetOf(canvas, { clientX, clientY }) {
  const box = canvas.getBoundingClientRect();
  return [((clientX - box.left) / box.width - 0.5) * cellsAcross(), ((clientY - box.top) / box.height - 0.5) * cellsDown()];
}

function panBy(east, south) {
  frame.x = Math.min(Math.max(frame.x + east, 0), data.map.width);
  frame.y = Math.min(Math.max(frame.y + south, 0), data.map.height);
  paintPanels();
}

// The place at the offset stays where it is.
function zoomBy(factor, [east, south] = [0, 0]) {
  const { cell_width_m, cell_height_m, width, height } = data.map, before_m = frame.across_m;
  const most_m = 1.06 * Math.max(width * cell_width_m, height * cell_height_m / frame.shape);
  frame.across_m = Math.min(Math.max(before_m / factor, Math.min(LEAST_CELLS_ACROSS * cell_width_m, frame.fitted_m)), most_m);
  panBy(east * (1 - frame.across_m / before_m), south * (1 - frame.across_m / before_m));
}

function showScale(scale) {
  const most_m = frame.across_m / 4, power = 10 ** Math.floor(Math.log10(most_m));
  const length_m = power * [5, 2, 1].find((multiple) => multiple * power <= most_m);
  scale.style.width = `${100 * length_m / frame.across_m}%`;
  scale.textContent = length_m < 1000 ? `${figure(length_m)} m` : `${figure(length_m / 1000)} km`;
}

function paintPanels() {
  for (const { canvas, picture, scale } of panels) {
    const sharpness = Math.max(devicePixelRatio, 2);
    canvas.width = Math.round(canvas.clientWidth * sharpness);
    canvas.height = Math.round(canvas.width * frame.shape);
    const pen = canvas.getContext("2d"), across = canvas.width / cellsAcross(), down = canvas.height / cellsDown();
    pen.setTransform(across, 0, 0, down, canvas.width / 2 - frame.x * across, canvas.height / 2 - frame.y * down);
    pen.imageSmoothingEnabled = across < 2;
    pen.drawImage(picture, 0, 0);
    Object.assign(pen, { lineWidth: 0.7 * sharpness / across, lineCap: "square", strokeStyle: "#2b332f" });
    if (outlines) pen.stroke(outlines);
    showScale(scale);
  }
  byId("maps").classList.toggle("zoomed", frame.across_m < frame.fitted_m);
}

// Every map tells of the same place. Without a pointer, they fall silent.
function tellPlace(canvas, pointer) {
  const [east, south] = pointer ? offsetOf(canvas, pointer) : [Infinity, Infinity], x = Math.floor(frame.x + east), y = Math.floor(frame.y + south);
  const cell = y * data.map.width + x, isLand = x >= 0 && y >= 0 && x < data.map.width && y < data.map.height && storyAt(cell) > 0;
  for (const { theme, readout } of panels) readout.textContent = isLand ? theme.tell(cell) : "";
}

function followPointers(canvas) {
  const held = new Map(), apart = (a, b) => Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY);
  canvas.onpointerdown = (event) => {
    canvas.setPointerCapture(event.pointerId);
    held.set(event.pointerId, event);
    tellPlace(canvas, event);
  };
  canvas.onpointermove = (event) => {
    const before = held.get(event.pointerId), other = [...held.values()].find((pointer) => pointer !== before);
    if (!before) return tellPlace(canvas, event);
    held.set(event.pointerId, event);
    if (other) return zoomBy(apart(event, other) / apart(before, other) || 1, offsetOf(canvas, other));
    const [from, to] = [before, event].map((pointer) => offsetOf(canvas, pointer));
    panBy(from[0] - to[0], from[1] - to[1]);
  };
  canvas.onpointerup = canvas.onpointercancel = (event) => held.delete(event.pointerId);
  canvas.onpointerleave = (event) => { if (event.pointerType === "mouse") tellPlace(canvas, null); };
  canvas.ondblclick = (event) => zoomBy(ZOOM_STEP, offsetOf(canvas, event));
  // A wheel that only passes over a map goes on scrolling the page.
  canvas.onwheel = (event) => {
    if (!event.ctrlKey && document.activeElement !== canvas) return;
    event.preventDefault();
    zoomBy(event.deltaY < 0 ? 1.25 : 0.8, offsetOf(canvas, event));
  };
}

function followKeys(canvas) {
  const step = (east, south) => () => panBy(east * cellsAcross() / 8, south * cellsDown() / 8);
  const actions = { "+": () => zoomBy(ZOOM_STEP), "-": () => zoomBy(1 / ZOOM_STEP), ArrowLeft: step(-1, 0), ArrowRight: step(1, 0), ArrowUp: step(0, -1), ArrowDown: step(0, 1) };
  canvas.onkeydown = (event) => {
    if (event.ctrlKey || event.metaKey || !Object.hasOwn(actions, event.key)) return;
    event.preventDefault();
    actions[event.key]();
  };
}

function panelOf(theme) {
  const button = (name, sign, onclick) => html("button", { type: "button", class: name, onclick }, sign);
  const panel = {
    theme, title: html("h3"), canvas: html("canvas", { id: theme.id, role: "img", tabindex: 0 }), scale: html("div", { class: "scale" }),
    readout: html("output", { class: "readout" }), legend: html("div", { class: "legend" }),
    buttons: [button("zoom_in", "+", () => zoomBy(ZOOM_STEP)), button("zoom_out", "−", () => zoomBy(1 / ZOOM_STEP)),
      button("zoom_fit", "⌂", () => { fitMaps(); paintPanels(); })],
  };
  followPointers(panel.canvas);
  followKeys(panel.canvas);
  byId("map-figures").append(html("figure", {}, panel.title,
    html("div", { class: "map" }, panel.canvas, panel.scale, panel.readout, html("div", { class: "map-buttons" }, panel.buttons)), panel.legend));
  return panel;
}

function drawMaps() {
  if (!panels.length) return;
  const shown = `${view.area.number} ${view.year}`;
  for (const panel of panels) {
    if (byId("maps").dataset.drawn !== shown) panel.picture = pictureOf(panel.theme);
    panel.title.textContent = panel.canvas.ariaLabel = panel.theme.title();
    panel.legend.replaceChildren(...[panel.theme.legend(panel.canvas.clientWidth)].flat());
    panel.readout.textContent = "";
    for (const button of panel.buttons) button.title = button.ariaLabel = say(button.className);
  }
  paintPanels();
  put("maps-note", say("maps_note", figure(data.map.cell_height_m)));
  byId("maps").dataset.drawn = shown;
}

async function openMaps() {
  await unpackMap();
  panels = THEMES.map(panelOf);
  if (data.region_count > 1) outlines = regionOutlines();
  fitMaps();
  drawMaps();
}
