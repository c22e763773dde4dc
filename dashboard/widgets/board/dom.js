// Building elements. Text only ever enters the page here, as text nodes.

/** An element with the given classes and children. Strings become text; empty values are skipped. */
export function element(tag, classes, ...children) {
  const made = document.createElement(tag);
  made.className = classes;
  made.append(...children.flat().filter(Boolean));
  return made;
}

export function button(label, onClick, hint = "", classes = "") {
  const made = element("button", classes, label);
  return Object.assign(made, { type: "button", title: hint, onclick: onClick });
}

/** The names whose value is true, as a class attribute. */
export function classesOf(flags) {
  return Object.keys(flags).filter((name) => flags[name]).join(" ");
}

export function coloured(made, colour) {
  if (colour) made.style.setProperty("--given", colour);
  made.classList.add("coloured");
  return made;
}

/** Places an element between two pixel positions of a row. */
export function between(made, left, right) {
  Object.assign(made.style, { left: `${left}px`, width: `${Math.max(right - left, 1)}px` });
  return made;
}

/** 510 as "08:30". */
export function clockText(minutes) {
  const whole = Math.round(minutes);
  return [Math.floor(whole / 60) % 24, whole % 60].map((n) => String(n).padStart(2, "0")).join(":");
}

export function clamp(value, least, most) {
  return Math.min(Math.max(value, least), most);
}

/** The classes that say how a stop stands, the same on the map and on the timeline. */
export function stopClasses(stop) {
  return `${stop.state} ${classesOf({ pinned: stop.pinned, broken: stop.broken.length })}`;
}
