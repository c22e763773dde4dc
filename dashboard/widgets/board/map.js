// The routes on a Leaflet map. Leaflet itself is loaded before this file, as the global `L`.

import { dotLayer, GROUND_COLOUR } from "../../../itt_core/figures/ground.js";
import { classesOf, coloured, element, stopClasses } from "./dom.js";

// A map with more stops than this in view shows them as dots, without their numbers.
const NUMBERED_UP_TO = 120;
const LETTER_WIDTH = 6, LONGEST_LABEL = 24;

export function openMap(board) {
  const map = L.map(board.parts.map, {
    fadeAnimation: false,
    zoomSnap: 0.25,
    scrollWheelZoom: false,
    maxZoom: 19,
  });
  map.attributionControl.setPrefix(false);
  L.control.scale({ imperial: false }).addTo(map);
  map.createPane("backdrop").style.zIndex = 250;
  const layers = { backdrop: L.layerGroup().addTo(map), routes: L.layerGroup().addTo(map) };
  // Pins and labels are plain elements in panes of their own: a thousand markers would be slow.
  const [pinPane, labelPane] = ["pins", "labels"].map((name) => map.createPane(name));
  for (const pane of [pinPane, labelPane]) pane.classList.add("leaflet-zoom-hide");
  map.on(
    "zoomend viewreset",
    () => board.map.pins.forEach((pin) => place(map, pin.face, pin.stop)),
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
  return {
    leaflet: map,
    layers,
    canvas: L.canvas({ pane: "backdrop" }),
    pinPane,
    labelPane,
    pins: new Map(),
    lines: [],
    bounds: null,
    backdrop: null,
  };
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
    if (wanted.has(id)) continue;
    pin.face.remove();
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
  const faint = { color: GROUND_COLOUR, opacity: 0.34, weight: 1, interactive: false };
  const options = { ...faint, renderer: map.canvas, attribution: backdrop.credit };
  if (backdrop.streets.length) L.polyline(backdrop.streets, options).addTo(layer);
  dotLayer(map.leaflet, backdrop.dots, "backdrop").addTo(layer);
}

function drawPin({ map, data, stops }, stop, lane) {
  const face = map.pins.get(stop.id)?.face ?? map.pinPane.appendChild(element("div", ""));
  map.pins.set(stop.id, { face, stop, lane });
  if (face.textContent !== stop.mark) face.textContent = stop.mark;
  face.title = stop.tip;
  if (stops.has(stop.id)) face.dataset.stop = stop.id;
  face.style.setProperty("--given", data.lanes[lane]?.colour ?? "var(--ink)");
  place(map.leaflet, face, stop);
}

function place(leaflet, made, stop) {
  const { x, y } = leaflet.latLngToLayerPoint(stop.at);
  Object.assign(made.style, { left: `${x}px`, top: `${y}px` });
  return made;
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
    const marks = {
      dimmed: pin.dimmed,
      selected: id === stop?.id,
      lit: lane !== null && pin.lane === lane,
    };
    const classes = `pin coloured ${stopClasses(pin.stop)} ${classesOf(marks)}`;
    if (pin.face.className !== classes) pin.face.className = classes;
  }
  labelStops(board);
}

export function revealOnMap({ map }, stop) {
  if (stop.at) map.leaflet.panInside(stop.at, { padding: [30, 30] });
}

/** Names appear wherever they cover no pin and no other name, so more appear on zooming in. */
function labelStops({ map, parts, selected }) {
  const { leaflet, labelPane } = map, view = leaflet.getBounds(), size = leaflet.getSize();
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
  labelPane.replaceChildren();
  for (const pin of named.sort((a, b) => first(b) - first(a))) {
    const width = LETTER_WIDTH * Math.min(pin.stop.name.length, LONGEST_LABEL) + 8;
    const sides = [["right", box(pin, 13, 13 + width)], ["left", box(pin, -13 - width, -13)]]
      .filter(([, each]) => each.min.x >= 0 && each.max.x <= size.x);
    const free = sides.find(([, each]) => !taken.some((other) => other.overlaps(each)));
    const [side, room] = free ?? (first(pin) && sides[0] || []);
    if (!side) continue;
    taken.push(room);
    labelPane.append(place(leaflet, element("div", `label ${side}`, pin.stop.name), pin.stop));
  }
}
