// The routes on a Leaflet map. Leaflet itself is loaded before this file, as the global `L`.

import { coloured, element, stopClasses } from "./dom.js";

// A map with more stops than this in view shows them as dots, without their numbers.
const NUMBERED_UP_TO = 120;
const LETTER_WIDTH = 6, LONGEST_LABEL = 24;

export function openMap(board) {
  const map = L.map(board.parts.map, { zoomSnap: 0.25, scrollWheelZoom: false, maxZoom: 19 });
  map.attributionControl.setPrefix(false);
  L.control.scale({ imperial: false }).addTo(map);
  map.createPane("backdrop").style.zIndex = 250;
  const layers = Object.fromEntries(
    ["backdrop", "routes", "pins", "labels"].map((name) => [name, L.layerGroup().addTo(map)]),
  );
  // The wheel scrolls the page until the map has been clicked.
  map.on("focus click", () => map.scrollWheelZoom.enable());
  map.on("mouseout", () => map.scrollWheelZoom.disable());
  map.on("click", () => board.select({}));
  map.on("moveend", () => labelStops(board));
  map.on("contextmenu", ({ latlng }) => {
    const { lat, lng } = latlng.wrap();
    if (board.data.editable) board.send({ kind: "order", lat, lon: lng });
  });
  return { leaflet: map, layers, pins: new Map(), lines: [], bounds: null, backdrop: null };
}

export function drawMap(board) {
  const { data, map } = board;
  const placed = [...board.stops.values()].filter(({ stop }) => stop.at);
  const bounds = L.latLngBounds(
    [...data.depots, ...placed.map(({ stop }) => stop)].map((s) => s.at),
  );
  // An edit leaves the view where the planner put it.
  if (!map.bounds?.equals(bounds)) {
    map.bounds = bounds;
    fitMap(board);
  }
  drawBackdrop(map, data.backdrop);
  map.layers.routes.clearLayers();
  map.lines = data.lanes.map((lane, at) => {
    const line = L.polyline(lane.path, { className: "route", bubblingMouseEvents: false });
    line.on("click", () => board.select({ lane: at })).addTo(map.layers.routes);
    return coloured(line.getElement(), lane.colour);
  });
  const wanted = new Map([
    ...data.depots.map((depot) => [depot.id, { stop: depot, lane: null }]),
    ...placed.map((entry) => [entry.stop.id, entry]),
  ]);
  for (const [id, pin] of map.pins) {
    if (wanted.has(id) && pin.marker.getLatLng().equals(wanted.get(id).stop.at)) continue;
    map.layers.pins.removeLayer(pin.marker);
    map.pins.delete(id);
  }
  for (const { stop, lane } of wanted.values()) drawPin(board, stop, lane);
}

export function fitMap({ map }) {
  map.leaflet.invalidateSize();
  map.leaflet.fitBounds(map.bounds, { padding: [26, 26], maxZoom: 16, animate: false });
}

function drawBackdrop(map, backdrop) {
  if (map.backdrop === backdrop.key) return;
  map.backdrop = backdrop.key;
  const layer = map.layers.backdrop.clearLayers();
  if (backdrop.tiles) {
    L.tileLayer(backdrop.tiles, {
      attribution: backdrop.credit,
      referrerPolicy: "origin",
      maxZoom: 19,
    })
      .addTo(layer);
  }
  const faint = (className) => ({ className, pane: "backdrop", interactive: false });
  L.polyline(backdrop.streets, { ...faint("streets"), attribution: backdrop.credit }).addTo(layer);
  // One path of lines without length draws thousands of dots at once.
  L.polyline(backdrop.dots.map((at) => [at, at]), faint("dots")).addTo(layer);
}

function drawPin(board, stop, lane) {
  const { pins, layers } = board.map;
  if (!pins.has(stop.id)) {
    const face = element("div", "");
    const icon = L.divIcon({ html: face, className: "", iconSize: [0, 0] });
    const marker = L.marker(stop.at, { icon, keyboard: false }).addTo(layers.pins);
    pins.set(stop.id, { marker, face });
  }
  const { face } = Object.assign(pins.get(stop.id), { stop, lane });
  face.className = `pin ${stopClasses(stop)}`;
  Object.assign(face, { textContent: stop.mark, title: stop.tip });
  if (board.stops.has(stop.id)) face.dataset.stop = stop.id;
  coloured(face, board.data.lanes[lane]?.colour ?? "var(--ink)");
}

/** Brings out the selected route and stop, and shows where the best places would take the stop. */
export function markMap(board) {
  const { stop, lane } = board.selected, { map } = board;
  const lit = new Set(
    [lane, ...board.offers.map((offer) => offer.lane)].filter((at) => at !== null),
  );
  map.lines.forEach((line, at) => {
    line.classList.toggle("dimmed", lit.size > 0 && !lit.has(at));
    line.classList.toggle("selected", at === lane);
  });
  for (const [id, pin] of map.pins) {
    pin.dimmed = lit.size > 0 && pin.lane !== null && !lit.has(pin.lane);
    pin.face.classList.toggle("dimmed", pin.dimmed);
    pin.face.classList.toggle("selected", id === stop?.id);
    pin.face.classList.toggle("lit", lane !== null && pin.lane === lane);
    const height = id === stop?.id ? 3000 : pin.dimmed ? -1000 : pin.stop.state ? 1000 : 0;
    if (pin.marker.options.zIndexOffset !== height) pin.marker.setZIndexOffset(height);
  }
  labelStops(board);
}

export function revealOnMap({ map }, stop) {
  if (stop.at) map.leaflet.panInside(stop.at, { padding: [30, 30] });
}

/** Names appear wherever they cover no pin and no other name, so more appear on zooming in. */
function labelStops({ map, parts, selected }) {
  const { leaflet, layers } = map, view = leaflet.getBounds(), size = leaflet.getSize();
  const inView = [...map.pins.values()].filter((pin) => view.contains(pin.stop.at));
  parts.map.classList.toggle("crowded", inView.length > NUMBERED_UP_TO);
  const shown = inView.filter((pin) => !pin.dimmed);
  const box = (pin, from, to) => {
    const { x, y } = leaflet.latLngToContainerPoint(pin.stop.at);
    return L.bounds([x + from, y - 8], [x + to, y + 8]);
  };
  const first = (pin) => pin.stop.id === selected.stop?.id;
  const named = shown.length > NUMBERED_UP_TO
    ? shown.filter((pin) => first(pin) || pin.stop.state === "depot")
    : shown;
  const taken = shown.length > NUMBERED_UP_TO ? [] : shown.map((pin) => box(pin, -9, 9));
  layers.labels.clearLayers();
  for (const pin of named.sort((a, b) => first(b) - first(a))) {
    const width = LETTER_WIDTH * Math.min(pin.stop.name.length, LONGEST_LABEL) + 8;
    const sides = [["right", box(pin, 13, 13 + width)], ["left", box(pin, -13 - width, -13)]]
      .filter(([, each]) => each.min.x >= 0 && each.max.x <= size.x);
    const free = sides.find(([, each]) => !taken.some((other) => other.overlaps(each)));
    const [side, room] = free ?? (first(pin) && sides[0] || []);
    if (!side) continue;
    taken.push(room);
    const icon = L.divIcon({
      html: element("div", `label ${side}`, pin.stop.name),
      className: "",
      iconSize: [0, 0],
    });
    L.marker(pin.stop.at, { icon, interactive: false, keyboard: false, zIndexOffset: 4000 }).addTo(
      layers.labels,
    );
  }
}
