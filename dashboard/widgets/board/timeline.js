// The whole fleet through the day: a row per vehicle, and a tray of unserved stops.

import { between, clamp, classesOf, clockText, coloured, element, stopClasses } from "./dom.js";

const NAME_WIDTH = 138, MARGIN = 14, AXIS_HEIGHT = 26;
const NARROWEST_STOP = 7, WIDEST_STOP = 20, NUMBERED_FROM = 15, FEW_STOPS = 6;
const TICK_MINUTES = [5, 10, 15, 30, 60, 120, 240, 480, 1440];

export function drawTimeline(board) {
  const { data, parts } = board, { rows } = parts;
  const [first, last] = data.span;
  const busiest = Math.max(1, ...data.lanes.map((lane) => lane.visits.length));
  const room = Math.max(rows.clientWidth - NAME_WIDTH, NARROWEST_STOP * busiest + 2 * MARGIN);
  const width = room * board.zoom;
  board.x = (minutes) =>
    MARGIN + (clamp(minutes, first, last) - first) / (last - first) * (width - 2 * MARGIN);

  const sheet = element("div", "sheet", axis(board, width));
  const height = clamp((rows.clientHeight - AXIS_HEIGHT) / data.lanes.length, 22, 58);
  sheet.classList.toggle("compact", height < 32);
  sheet.classList.toggle("single", data.lanes.length === 1);
  sheet.style.setProperty("--name-width", `${NAME_WIDTH}px`);
  sheet.style.setProperty("--row-height", `${Math.floor(height)}px`);
  sheet.style.width = `${NAME_WIDTH + width}px`;
  board.chips = new Map();
  board.rows = data.lanes.map((lane, at) => row(board, lane, at, width));
  sheet.append(...board.rows.map((each) => each.line));
  rows.replaceChildren(sheet);
  drawTray(board);
}

function axis(board, width) {
  const [first, last] = board.data.span;
  const step = TICK_MINUTES.find((each) => each * width / (last - first) >= 64) ?? last - first;
  const track = element("div", "track");
  const mark = (classes, minutes) => {
    const tick = element("div", classes, element("span", "", clockText(minutes)));
    tick.style.left = `${board.x(minutes)}px`;
    tick.style.setProperty("--rows", board.data.lanes.length);
    return tick;
  };
  const grid = element("div", "grid");
  for (let at = Math.ceil(first / step) * step; at <= last; at += step) {
    track.append(mark("tick", at));
    grid.append(mark("gridline", at));
  }
  if (board.data.clock !== null) track.append(mark("tick now", board.data.clock));
  return [element("div", "axis", element("div", "name", "Time of day"), track), grid];
}

function row(board, lane, at, width) {
  // A long name is cut short before the vehicle's number, which tells it from the others.
  const [, type, number] = lane.name.match(/^(.*?)( \d+)?$/s);
  const name = element(
    "button",
    `name ${classesOf({ pinned: lane.pinned, broken: lane.broken.length })}`,
    element("b", "", element("span", "words", type), number),
    element("small", "", lane.summary),
  );
  Object.assign(name, {
    type: "button",
    title: [lane.name, lane.summary, ...lane.broken].join("\n"),
  });
  const track = element("div", "track");
  for (const { kind, start, end, label } of lane.spans) {
    const span = between(element("div", `span ${kind}`), board.x(start), board.x(end));
    span.title = label;
    track.append(span);
  }
  if (lane.idle && board.data.editable) {
    track.append(element("span", "hint", "Drop a stop here to start a route"));
  }
  const places = chipPlaces(lane.visits, board.x, width);
  lane.visits.forEach((visit, position) => {
    const [left, right] = places[position];
    const text = Math.round(right - left) >= NUMBERED_FROM ? visit.mark : "";
    const made = visit.id === null ? element("div", "chip reload", text) : chip(board, visit, text);
    made.title = visit.tip;
    if (text && visit.id !== null) made.dataset.name = visit.name;
    track.append(between(made, left, right - 1));
  });
  const line = coloured(
    element("div", classesOf({ row: true, idle: lane.idle }), name, track),
    lane.colour,
  );
  line.dataset.lane = at;
  return { line, track, places };
}

function chip(board, stop, text) {
  const made = element("button", `chip ${stopClasses(stop)}`, text);
  Object.assign(made, { type: "button", tabIndex: -1, ariaLabel: stop.tip, title: stop.tip });
  made.dataset.stop = stop.id;
  board.chips.set(stop.id, made);
  return made;
}

/**
 * The left and right pixel of each visit. A short stay is widened so that it can be grasped, and
 * visits that would then overlap are set side by side around their true times.
 */
function chipPlaces(visits, x, width) {
  const busy = visits.length ? x(visits.at(-1).end) - x(visits[0].start) : 0;
  const apart = busy / Math.max(visits.length - 1, 1);
  const roomForNumbers = apart >= 0.8 * NUMBERED_FROM || visits.length <= FEW_STOPS;
  const narrowest = roomForNumbers
    ? clamp(0.8 * apart, NUMBERED_FROM, WIDEST_STOP)
    : Math.max(0.8 * apart, NARROWEST_STOP);
  const least = Math.min(narrowest, width / visits.length);
  const beyond = ({ start, end }) => Math.max(x(end) - x(start) - least, 0);
  // In a full row, long stays give up some of their width so that the last stop stays in view.
  const asked = visits.reduce((sum, visit) => sum + beyond(visit), 0);
  const granted = Math.min((width - least * visits.length) / (asked || 1), 1);
  const runs = [];
  for (const { start, end } of visits) {
    const size = least + granted * beyond({ start, end });
    let run = { wanted: (x(start) + x(end) - size) / 2, size, sizes: [size] };
    const leftOf = (each) =>
      Math.max(0, Math.min(each.wanted / each.sizes.length, width - each.size));
    while (runs.length && runs.at(-1).left + runs.at(-1).size > leftOf(run)) {
      const before = runs.pop();
      run = {
        wanted: before.wanted + run.wanted - before.size * run.sizes.length,
        size: before.size + run.size,
        sizes: [...before.sizes, ...run.sizes],
      };
    }
    runs.push({ ...run, left: leftOf(run) });
  }
  return runs.flatMap(({ left, sizes }) => sizes.map((size) => [left, left += size]));
}

function drawTray(board) {
  const { unserved, editable } = board.data, { tray } = board.parts;
  const chips = unserved.map((stop) => chip(board, stop, stop.name));
  const empty = editable ? "Drop a stop here to leave it out" : "";
  tray.classList.toggle("filled", chips.length > 0);
  tray.hidden = !editable && !chips.length;
  tray.replaceChildren(
    element("b", "", `Unserved (${chips.length})`),
    element("div", "chips", chips.length ? chips : element("span", "hint", empty)),
  );
}

/** Marks the selected route and stop, with the stop's windows and the range in which it starts. */
export function markTimeline(board) {
  const { stop, lane } = board.selected;
  for (const old of board.parts.rows.querySelectorAll(".window, .range, .offer")) old.remove();
  const tabStop = stop?.id ?? board.chips.keys().next().value;
  for (const [id, made] of board.chips) {
    made.classList.toggle("selected", id === stop?.id);
    made.tabIndex = id === tabStop ? 0 : -1;
  }
  board.rows.forEach(({ line, track }, at) => {
    line.classList.toggle("selected", at === lane);
    const band = (classes, [start, end]) =>
      between(element("div", classes), board.x(start ?? -Infinity), board.x(end ?? Infinity));
    track.prepend(...(stop?.windows ?? []).map((window) => band("window", window)));
    if (stop?.range && at === lane) track.append(band("range", stop.range));
  });
  board.offers.forEach((offer, rank) => {
    const flag = element("div", "offer", "ABCDE"[rank]);
    flag.style.left = `${gapAt(board, offer.lane, offer.position, stop.id)}px`;
    board.rows[offer.lane].track.append(flag);
  });
}

/** The pixel ranges of a row's visits, without the stop that is being moved. */
export function placesWithout(board, lane, stopId) {
  const { visits } = board.data.lanes[lane];
  return board.rows[lane].places.filter((_, at) => visits[at].id !== stopId);
}

/** The pixel at which a stop would go in, before the visit at `position`. */
export function gapAt(board, lane, position, stopId) {
  const places = placesWithout(board, lane, stopId);
  const before = places[position - 1]?.[1], after = places[position]?.[0];
  if (before === undefined) return after === undefined ? MARGIN : Math.max(after - 5, 2);
  return after === undefined ? before + 5 : (before + after - 1) / 2;
}
