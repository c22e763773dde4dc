// The words on the board: the plan's figures above, and what is selected below the timeline.

import { button, classesOf, coloured, element } from "./dom.js";

const KEYS = "Keys: arrows select, Space picks up and drops, Esc cancels, " +
  "B finds the best places, P pins, Delete leaves out.";

export function drawFigures({ data, parts }) {
  parts.figures.replaceChildren(...data.figures.map(({ label, value, change, hint }) => {
    const figure = element(
      "div",
      "figure",
      element("small", "", label),
      element("div", "", element("b", "", value), changeOf(change)),
    );
    return Object.assign(figure, { title: hint });
  }));
  const { text, changes } = data.news;
  const broken = [...new Set([...data.news.broken, ...data.broken])];
  const count = broken.length > 1 ? `${broken.length} rules are broken. ` : "";
  parts.news.replaceChildren(
    element("div", "", element("span", "words", text), changes.map(changeOf)),
    broken.length
      ? element("p", "fault", count, broken.join(" "))
      : element("p", "hint", data.remark),
  );
  parts.news.title = [text, ...broken, data.remark].filter(Boolean).join("\n");
}

function changeOf(change) {
  return change && element("span", `change ${change.tone}`, change.text);
}

export function drawDetails(board) {
  const { stop, lane } = board.selected;
  const content = stop ? ofStop(board, stop) : lane === null ? ofPlan(board) : ofRoute(board, lane);
  board.parts.details.replaceChildren(...content.filter(Boolean));
}

function ofPlan({ data }) {
  const key = data.legend.map(([kind, meaning]) =>
    element("span", "", coloured(element("i", kind), "var(--muted)"), meaning)
  );
  const how = data.editable
    ? "Drag a stop, on the timeline or from the map, to where it should go. Drop it on a " +
      "vehicle's name for its best place in that route. Right-click the map to add an order there."
    : "Click a stop or a vehicle to see it on both the map and the timeline.";
  return [
    data.broken.length > 1 && faults(data.broken),
    element("div", "legend", key),
    element("p", "hint", how),
    data.editable && element("p", "hint", KEYS),
  ];
}

function ofRoute(board, at) {
  const lane = board.data.lanes[at];
  const pin = button(
    lane.pinned ? "Unpin route" : "Pin route",
    () => board.send({ kind: "pin-route", lane: at }),
    "Solving the rest leaves a pinned route exactly as it is (P)",
  );
  const actions = board.data.can_pin && !lane.idle ? [pin] : [];
  return [heading(lane.colour, "", lane.name, "", actions), faults(lane.broken), facts(lane.facts)];
}

function ofStop(board, stop) {
  const lane = board.data.lanes[board.selected.lane];
  const act = (label, kind, hint) => button(label, () => board.send({ kind, stop: stop.id }), hint);
  const actions = [
    !board.offers.length && act("Best places", "offer", "Where this stop fits best (B)"),
    lane && board.data.can_pin && !lane.pinned &&
    act(stop.pinned ? "Unpin" : "Pin", "pin", "Solving the rest keeps it on this vehicle (P)"),
    lane && act("Leave out", "leave", "Move it to the unserved (Delete)"),
  ];
  const colour = lane?.colour ?? "var(--risk)";
  return [
    heading(colour, stop.mark, stop.name, stop.where, board.data.editable ? actions : []),
    faults(stop.broken),
    board.offers.length ? offers(board, stop) : facts(stop.facts),
  ];
}

function heading(colour, mark, title, remark, actions) {
  const badge = coloured(element("i", "badge", mark), colour);
  const words = element("div", "words", element("b", "", title), element("span", "", remark));
  return element("header", "", badge, words, actions);
}

function faults(sentences) {
  return sentences.length > 0 &&
    element("ul", "fault", sentences.map((each) => element("li", "", each)));
}

function facts(pairs) {
  const items = pairs.map(([name, value]) =>
    element("div", "", element("dt", "", name), element("dd", "", value))
  );
  return element("dl", "", items);
}

function offers(board, stop) {
  const rows = board.offers.map((offer, rank) => {
    const row = button(
      [
        element("i", "offer", "ABCDE"[rank]),
        element("span", "words", element("b", "", offer.text), ` ${offer.effect}`),
        ...offer.changes.map(changeOf),
      ],
      () => board.move(stop.id, offer),
      [offer.text, offer.effect].join("\n"),
      classesOf({ place: true, broken: offer.broken }),
    );
    row.disabled = offer.present;
    return row;
  });
  return element("div", "places", rows);
}
