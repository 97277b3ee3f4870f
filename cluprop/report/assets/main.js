// The page's state lives in the browser's history. The controls and the view are both drawn from it, so they
// agree after Back, Forward and a reload.
import { byId, counted, make, number, percent } from "dom.js";
import { clusters, data } from "data.js";
import { startEdits } from "edits.js";
import { drawMap, placeNames, rangesAround, startMap } from "map.js";
import { search } from "search.js";
import { STABLE, drawClusters, drawRows } from "tables.js";
import { branches } from "tree.js";

const TYPING_PAUSE = 200;  // milliseconds
const START = { key: data.key, level: data.main, query: "", picked: null, ranges: null };
const state = () => history.state?.key === data.key ? history.state : START;  // the file may have been written anew
let drawn = {}, found, typing;

function showFacts() {
  const sum = groups => groups.reduce((total, group) => total + group.size, 0);
  const count = clusters.real.length, opened = clusters.real.filter(group => group.isNew).length;
  const facts = [
    [number(data.total), data.texts ? "texts" : "rows"],
    [number(count), count === 1 ? "cluster" : "clusters"],
    [percent(clusters.real.reduce((most, group) => Math.max(most, group.size), 0) / data.total), "in the largest"],
    [percent(sum(clusters.real.filter(group => group.stability >= STABLE)) / data.total), "in stable clusters"],
    opened && [number(opened), "new in this update"],
    clusters.byId.has(-1) && [percent(clusters.byId.get(-1).size / data.total), "in no cluster"],
  ];
  byId("facts").append(...facts.filter(Boolean).map(([value, name]) => make("div", {}, make("dt", {}, name), make("dd", {}, value))));
  byId("level").append(...data.levels.map((level, at) => {
    const side = at < data.main ? "broader " : at > data.main ? "finer " : "";
    return make("option", {}, counted(level.real.length, side + level.noun));
  }));
  byId("level").hidden = byId("to-hierarchy").hidden = byId("hierarchy").hidden = data.levels.length < 2;
}

// Only what changed is drawn again, so that a table keeps its page and its order.
function draw() {
  const now = state(), level = data.levels[now.level];
  const isNewSearch = now.level !== drawn.level || now.query !== drawn.query;
  clearTimeout(typing);
  if (byId("search").value !== now.query) byId("search").value = now.query;
  byId("level").selectedIndex = now.level;
  if (isNewSearch) found = search(now.query, level);
  const view = { level, found, picked: level.byId.get(now.picked), ranges: now.ranges };
  const among = data.ids.length < data.rowCount ? ` of the ${number(data.ids.length)} in this page` : "";
  const groups = counted(found.groups.filter(group => group.id >= 0).length, level.noun);
  byId("found").textContent = found.isActive ? `${groups}, ${counted(found.rows.length, "row")}${among}` : "";
  drawMap(view);
  if (isNewSearch || now.picked !== drawn.picked) drawRows(view, open);
  if (isNewSearch) drawClusters(view, open);
  drawn = now;
}

// A step is one that Back undoes.
function change(changes, isStep = true) {
  const next = { ...state(), query: byId("search").value, ...changes };
  if (JSON.stringify(next) === JSON.stringify(state())) return;
  history[isStep ? "pushState" : "replaceState"](next, "");
  draw();
}

function pick(group) {
  change({ level: data.levels.indexOf(group.level), picked: group.id, ranges: state().ranges && rangesAround(group) });
}

// From a table or the tree: pick, and go to where the map and the first rows are in view.
function open(group) {
  pick(group);
  byId("frame").scrollIntoView();
  byId("rows-title").focus({ preventScroll: true });
}

function close() {
  const wasPicked = state().picked;
  change(wasPicked === null ? { query: "" } : { picked: null });
  const button = [...document.querySelectorAll("#clusters .open")].find(each => each.lastChild.group.id === wasPicked);
  (button ?? byId("table-title")).focus();
}

showFacts();
startEdits(placeNames);
draw();
startMap({ onZoom: ranges => change({ ranges }, false), onPick: group => group.id === state().picked ? change({ picked: null }) : pick(group) });
byId("tree").append(...branches(data.levels[0].real, open));

// Typing on is no new step.
const searchNow = () => change({ picked: null, ranges: null }, !state().query || !byId("search").value || state().picked !== null);
byId("search").oninput = () => { clearTimeout(typing); typing = setTimeout(searchNow, TYPING_PAUSE); };
byId("search").onkeydown = event => {
  if (event.key !== "Enter") return;
  searchNow();
  if (found.isActive) goTo(byId("rows-title"));
};
byId("level").onchange = () => change({ level: byId("level").selectedIndex, picked: null });
byId("reset").onclick = () => change({ picked: null, ranges: null });
byId("close").onclick = close;
byId("rows").onkeydown = event => { if (event.key === "Escape") close(); };
for (const link of byId("links").children) link.onclick = () => goTo(byId(link.dataset.target));
addEventListener("popstate", draw);
addEventListener("pageshow", event => event.persisted && draw());

function goTo(heading) {
  heading.scrollIntoView();
  heading.focus();
}
