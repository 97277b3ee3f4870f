// The hierarchy, as a tree whose branches are filled when they are opened.
import { counted, dot, make } from "dom.js";
import { data } from "data.js";
import { titleElement } from "tables.js";

const LISTED = 200;  // branches, before a button for more

export function branches(groups, onPick) {
  const elements = groups.slice(0, LISTED).map(group => branch(group, onPick));
  const more = () => button.replaceWith(...branches(groups.slice(LISTED), onPick));
  const button = make("button", { onclick: more }, "Show more");
  return groups.length > LISTED ? [...elements, button] : elements;
}

// A group with one part gives way to that part, unless it is a cluster.
function branch(group, onPick) {
  const parts = data.levels[data.levels.indexOf(group.level) + 1]?.real.filter(part => part.parent === group.id) ?? [];
  if (parts.length === 1 && !group.level.isMain) return branch(parts[0], onPick);
  const name = group.level.isMain ? make("b", {}, dot(group.id), titleElement(group)) : titleElement(group);
  const line = [name, make("button", { className: "link", onclick: () => onPick(group) }, counted(group.size, "row"))];
  if (parts.length < 2) return make("p", {}, ...line);
  const details = make("details", {}, make("summary", {}, ...line));
  details.addEventListener("toggle", () => details.append(...branches(parts, onPick)), { once: true });
  return details;
}
