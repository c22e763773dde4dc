// The planning board. It draws what the server sends and reports what the planner does; every
// time, figure and rule comes from the server.

import { drawDetails, drawFigures } from "./details.js";
import { button, clamp, element } from "./dom.js";
import { drawMap, fitMap, markMap, openMap, revealOnMap } from "./map.js";
import { listenForMoves, putDown } from "./moving.js";
import { drawTimeline, gapAt, markTimeline } from "./timeline.js";

const LEAST_HEIGHT = 470, MOST_HEIGHT = 1100, GAP_BELOW = 12, MOST_ZOOM = 16;
// If the server has not answered by then, the board takes moves again.
const PATIENCE_MS = 20_000;

class Board {
  selected = { stop: null, lane: null };
  zoom = 1;
  carried = null;
  waiting = null;
  map = null;
  size = null;

  constructor(root) {
    const names = ["figures", "news", "map", "rows", "tray", "details", "spoken"];
    const parts = Object.fromEntries(names.map((name) => [name, element("div", name)]));
    const zoom = element(
      "div",
      "zoom",
      button("−", () => this.zoomBy(1 / 2), "Show more of the day"),
      button("+", () => this.zoomBy(2), "Stretch the timeline"),
    );
    parts.frame = element(
      "div",
      "board",
      element("div", "top", parts.figures, parts.news),
      parts.map,
      element("div", "side", zoom, parts.rows, parts.spoken, parts.tray, parts.details),
    );
    parts.news.role = parts.spoken.role = "status";
    parts.rows.onclick = ({ target }) => this.clickRow(target);
    parts.frame.addEventListener("focusin", ({ target }) => {
      const { stop } = target.dataset;
      if (stop !== undefined && stop !== this.selected.stop?.id) this.select({ stop });
    });
    Object.assign(this, { root, parts });
    root.append(parts.frame);
    listenForMoves(this);
    this.watcher = new ResizeObserver(() => this.resize());
  }

  /** Draws new data from the server, keeping the selection, the view and the keyboard's focus. */
  show(data, report) {
    const { parts } = this, before = this.data, hadFocus = this.root.activeElement !== null;
    putDown(this);
    Object.assign(this, { data, report });
    this.stopWaiting();
    this.stops = new Map([
      ...data.lanes.flatMap(({ visits }, lane) =>
        visits.map((stop, position) => [stop.id, { stop, lane, position }])
      ),
      ...data.unserved.map((stop) => [stop.id, { stop, lane: null }]),
    ]);
    this.stops.delete(null); // reloads
    parts.frame.classList.toggle("dark", isDark(parts.frame));
    parts.frame.classList.toggle("editable", data.editable);
    parts.frame.classList.toggle("mapless", !data.depots.length);
    this.fitHeight();
    drawFigures(this);
    drawTimeline(this);
    if (data.depots.length) {
      this.map ??= openMap(this);
      drawMap(this);
    }
    const newlyOffered = data.offers?.stop === before?.offers?.stop ? null : data.offers?.stop;
    const stop = newlyOffered ?? this.selected.stop?.id;
    this.select({ stop, lane: stop === undefined ? this.selected.lane : null }, hadFocus);
    this.size ??= { width: parts.frame.offsetWidth, height: parts.frame.offsetHeight };
    if (!before) [parts.frame, document.body].forEach((each) => this.watcher.observe(each));
  }

  /** Selects a stop by its id, a route by its row, or with neither nothing. */
  select({ stop, lane = null }, focus = true) {
    const found = this.stops.get(stop);
    this.selected = found ?? { stop: null, lane: lane in this.data.lanes ? lane : null };
    markTimeline(this);
    drawDetails(this);
    if (this.map) markMap(this);
    if (!focus) return;
    const chip = this.chips.get(stop);
    const shown = chip ?? this.rows[this.selected.lane]?.line.firstChild;
    shown?.focus({ preventScroll: true });
    shown?.scrollIntoView({ block: "nearest", inline: "nearest" });
    if (found && this.map) revealOnMap(this, found.stop);
  }

  clickRow(target) {
    if (target.closest("[data-stop]")) return;
    const row = target.closest(".row");
    if (!row) return;
    const lane = Number(row.dataset.lane);
    this.select(lane === this.selected.lane && !this.selected.stop ? {} : { lane });
  }

  /** The best places for the selected stop, once the server has been asked for them. */
  get offers() {
    const { offers } = this.data;
    return offers && offers.stop === this.selected.stop?.id ? offers.places : [];
  }

  move(stop, { lane, position = null, reload = null }) {
    const from = this.stops.get(stop);
    if (this.waiting || from.lane === lane && (lane === null || from.position === position)) return;
    this.send(
      lane === null ? { kind: "leave", stop } : { kind: "move", stop, lane, position, reload },
    );
    if (lane === null || position === null) return;
    // The stop waits in its new place until the server has timed the routes again.
    const chip = this.chips.get(stop);
    chip.textContent = "";
    chip.style.cssText = `left: ${gapAt(this, lane, position, stop) - 6}px; width: 12px`;
    this.rows[lane].track.append(chip);
    chip.focus({ preventScroll: true });
  }

  send(action) {
    if (this.waiting) return;
    this.parts.frame.ariaBusy = "true";
    this.waiting = setTimeout(() => this.show(this.data, this.report), PATIENCE_MS);
    this.report("action", { ...action, version: this.data.version });
  }

  stopWaiting() {
    clearTimeout(this.waiting);
    this.waiting = null;
    this.parts.frame.ariaBusy = "false";
  }

  say(words) {
    this.parts.spoken.textContent = words;
  }

  zoomBy(factor) {
    const { rows } = this.parts, before = this.zoom;
    const middle = rows.scrollLeft + rows.clientWidth / 2;
    this.zoom = clamp(before * factor, 1, MOST_ZOOM);
    this.redrawTimeline();
    rows.scrollLeft = middle * this.zoom / before - rows.clientWidth / 2;
  }

  redrawTimeline() {
    putDown(this);
    const focused = this.root.activeElement?.dataset.stop;
    drawTimeline(this);
    markTimeline(this);
    this.chips.get(focused)?.focus({ preventScroll: true });
  }

  /** The board takes what is left of the screen below the page's heading. */
  fitHeight() {
    const { frame } = this.parts;
    const scrolled = this.root.host.closest("[data-testid=stMain]")?.scrollTop ?? 0;
    const room = innerHeight - frame.getBoundingClientRect().top - scrolled - GAP_BELOW;
    frame.style.height = `${Math.round(clamp(room, LEAST_HEIGHT, MOST_HEIGHT))}px`;
  }

  /** Only a change of width fits the map again, so a longer heading does not move its view. */
  resize() {
    this.fitHeight();
    const { offsetWidth: width, offsetHeight: height } = this.parts.frame, before = this.size;
    if (width === before.width && height === before.height) return;
    this.size = { width, height };
    this.redrawTimeline();
    this.map?.leaflet.invalidateSize();
    if (this.map && width !== before.width) fitMap(this);
  }

  close() {
    this.stopWaiting();
    this.watcher.disconnect();
    this.map?.leaflet.remove();
    this.parts.frame.remove();
  }
}

function isDark(frame) {
  const [red, green, blue] = getComputedStyle(frame).backgroundColor.match(/[\d.]+/g).map(Number);
  return red + green + blue < 3 * 128;
}

const boards = new WeakMap();

/** Streamlit calls this whenever the data or the theme changes, and its result at the end. */
export default function ({ parentElement, data, setTriggerValue }) {
  if (!boards.has(parentElement)) boards.set(parentElement, new Board(parentElement));
  boards.get(parentElement).show(JSON.parse(data.json), setTriggerValue);
  return () => {
    // The clean-up of an overtaken call comes while the board is still on the page.
    if (parentElement.isConnected) return;
    boards.get(parentElement)?.close();
    boards.delete(parentElement);
  };
}
