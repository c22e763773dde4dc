// Moving a stop, with a pointer or with the keyboard.
//
// Both ways end in a target: `{lane, position}` for a place in a route, `{lane, position: null}`
// for the best place in that route, or `{lane: null}` for the unserved.

import { clamp, coloured, element } from "./dom.js";
import { gapAt, placesWithout } from "./timeline.js";

const DRAG_FROM_PX = 5, SCROLL_EDGE_PX = 28, SCROLL_STEP_PX = 9;
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const SHORTCUTS = { b: "offer", p: "pin", Delete: "leave", Backspace: "leave" };

export function listenForMoves(board) {
  const { frame } = board.parts;
  frame.addEventListener("pointerdown", (event) => press(board, event));
  frame.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (board.carried ? keyWhileCarrying(board, event.key) : key(board, event)) {
      event.preventDefault();
    }
  });
  // Leaflet would pan the map under a pin that is being dragged, and take its click as its own.
  for (const type of ["mousedown", "touchstart", "click"]) {
    frame.addEventListener(type, (event) => {
      if (!event.target.closest(".pin[data-stop]")) return;
      event.stopPropagation();
      if (type === "mousedown") event.preventDefault();
    }, true);
  }
}

function press(board, down) {
  const id = down.target.closest("[data-stop]")?.dataset.stop;
  if (id === undefined || down.button !== 0) return;
  putDown(board);
  board.select({ stop: id });
  if (!board.data.editable || board.waiting) return;
  const listening = new AbortController();
  const on = (type, handler) => addEventListener(type, handler, { signal: listening.signal });
  let pointer = down, ghost = null;
  const follow = () => {
    if (listening.signal.aborted) return;
    if (!board.carried) return end(false);
    scrollAtEdges(board.parts.rows, pointer);
    ghost.style.translate = `${pointer.clientX + 12}px ${pointer.clientY + 16}px`;
    ghost.lastChild.textContent = aim(board, targetUnder(board, pointer));
    requestAnimationFrame(follow);
  };
  const end = (dropped) => {
    listening.abort();
    ghost?.remove();
    putDown(board, dropped ? targetUnder(board, pointer) : null);
  };
  on("pointermove", (event) => {
    pointer = event;
    const distance = Math.hypot(event.clientX - down.clientX, event.clientY - down.clientY);
    if (ghost || distance < DRAG_FROM_PX) return;
    const { stop, lane } = pickUp(board, id);
    ghost = element("div", "ghost", element("b", "", stop.name), element("small", ""));
    board.parts.frame.append(coloured(ghost, board.data.lanes[lane]?.colour ?? "var(--risk)"));
    follow();
  });
  on("pointerup", () => end(ghost !== null && board.carried !== null));
  on("pointercancel", () => end(false));
}

function targetUnder(board, { clientX, clientY }) {
  const under = board.root.elementFromPoint(clientX, clientY), { id } = board.carried;
  if (under?.closest(".tray")) return { lane: null };
  const onMap = board.stops.get(under?.closest(".pin")?.dataset.stop);
  if (onMap && onMap.lane !== null && onMap.stop.id !== id) {
    const others = board.data.lanes[onMap.lane].visits.filter((visit) => visit.id !== id);
    return { lane: onMap.lane, position: others.indexOf(onMap.stop) + 1 };
  }
  const row = under?.closest(".row");
  if (!row) return null;
  const lane = Number(row.dataset.lane);
  if (under.closest(".name")) return { lane, position: null };
  const x = clientX - board.rows[lane].track.getBoundingClientRect().left;
  const passed = placesWithout(board, lane, id).filter(([left, right]) => left + right < 2 * x);
  return { lane, position: passed.length };
}

function scrollAtEdges(rows, { clientX, clientY }) {
  const box = rows.getBoundingClientRect();
  if (clientX < box.left || clientX > box.right || clientY < box.top || clientY > box.bottom) {
    return;
  }
  const push = (at, low, high) => (at > high - SCROLL_EDGE_PX) - (at < low + SCROLL_EDGE_PX);
  const names = rows.querySelector(".name").getBoundingClientRect();
  const across = clientX < names.right ? 0 : push(clientX, names.right, box.right);
  rows.scrollBy(SCROLL_STEP_PX * across, SCROLL_STEP_PX * push(clientY, box.top, box.bottom));
}

function pickUp(board, id) {
  board.carried = { id, target: null, caret: element("div", "caret") };
  board.parts.frame.classList.add("carrying");
  return board.stops.get(id);
}

/** Shows where the carried stop would land, and returns that in words. */
function aim(board, target) {
  const { carried, rows, parts } = board;
  carried.target = target;
  parts.tray.classList.toggle("aimed", target?.lane === null);
  rows.forEach(({ line }, at) => line.classList.toggle("aimed", target?.lane === at));
  const exact = Number.isInteger(target?.position);
  carried.caret.hidden = !exact;
  if (!target) return "";
  if (target.lane === null) return "Leave unserved";
  const lane = board.data.lanes[target.lane];
  if (exact) {
    carried.caret.style.left = `${gapAt(board, target.lane, target.position, carried.id)}px`;
    const { track } = rows[target.lane];
    if (carried.caret.parentNode !== track) track.append(carried.caret);
  }
  if (lane.idle) return `${lane.name}, as a new route`;
  const before = lane.visits.filter((visit) => visit.id !== carried.id)[target.position - 1];
  return `${lane.name}, ${
    !exact ? "at its best place" : before ? `after ${before.name}` : "first"
  }`;
}

/** Ends the carrying. With a target the stop moves there; without, it stays. */
export function putDown(board, target = null) {
  if (!board.carried) return;
  const { id, caret } = board.carried;
  aim(board, null);
  caret.remove();
  board.carried = null;
  board.parts.frame.classList.remove("carrying");
  board.say("");
  if (target) board.move(id, target);
}

/** Handles a key while nothing is carried, and says whether it meant anything. */
function key(board, { key, target }) {
  const { stop, lane } = board.selected, id = target.dataset.stop;
  if (key === "Escape") {
    board.select({});
  } else if (id !== undefined && key in ARROWS) {
    board.select({ stop: neighbour(board, id, ...ARROWS[key]) });
  } else if (!board.data.editable || board.waiting) {
    return false;
  } else if (id !== undefined && (key === " " || key === "Enter")) {
    board.select({ stop: id });
    const { lane, position } = pickUp(board, id);
    board.say(`${aim(board, { lane, position })}. Arrows move it, Space drops it, Esc cancels.`);
  } else if (stop && key in SHORTCUTS) {
    board.send({ kind: SHORTCUTS[key], stop: stop.id });
  } else if (lane !== null && key === "p") {
    board.send({ kind: "pin-route", lane });
  } else {
    return false;
  }
  return true;
}

/** The next stop along a row, or the one nearest in time in the row above or below. */
function neighbour(board, id, across, down) {
  const rows = [...board.data.lanes.map((lane) => lane.visits), board.data.unserved]
    .map((visits) => visits.filter((visit) => visit.id !== null))
    .filter((stops) => stops.length);
  const { stop } = board.stops.get(id), at = rows.findIndex((stops) => stops.includes(stop));
  if (across) return (rows[at][rows[at].indexOf(stop) + across] ?? stop).id;
  const apart = (other) => Math.abs(other.start - stop.start);
  return (rows[at + down] ?? [stop]).reduce((a, b) => apart(b) < apart(a) ? b : a).id;
}

function keyWhileCarrying(board, key) {
  const { id, target, caret } = board.carried, { lanes } = board.data;
  if (key === " " || key === "Enter") putDown(board, target);
  else if (key === "Escape" || key === "Tab") putDown(board);
  else if (key in ARROWS && target) {
    const [across, down] = ARROWS[key];
    const lane = clamp((target.lane ?? lanes.length) + down, 0, lanes.length);
    if (lane === lanes.length) {
      board.say(aim(board, { lane: null }));
      return true;
    }
    const others = lanes[lane].visits.filter((visit) => visit.id !== id);
    const { stop } = board.stops.get(id), time = stop.start ?? stop.windows[0]?.[0];
    const position = lane === target.lane
      ? clamp(target.position + across, 0, others.length)
      : others.filter((visit) => visit.start < time).length;
    board.say(aim(board, { lane, position }));
    caret.scrollIntoView({ block: "nearest", inline: "nearest" });
  }
  return key !== "Tab";
}
