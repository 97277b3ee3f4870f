"use strict";
// Users' text goes into the page through `make` alone, as text nodes. Plotly gets numbers and colours only.

const PAGE_LENGTH = 200, MOST_NAMES = 300, OPEN_EXAMPLES = 3, STABLE = 0.75, FADED = "#e2e5ea";
const byId = id => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const map = byId("map"), frame = byId("frame"), tip = byId("tip");
const lowerRows = data.rows.map(text => text.toLowerCase());
const state = { level: data.main, words: [], chosen: null, listed: PAGE_LENGTH, matches: null, groups: [] };
for (const level of data.levels) {
  level.groups.sort((a, b) => (b.isNew ?? 0) - (a.isNew ?? 0) || b.size - a.size || a.id - b.id);
  level.largest = level.groups.reduce((most, group) => Math.max(most, group.size), 0);
  level.byId = new Map(level.groups.map(group => [group.id, group]));
}

function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children.filter(Boolean));
  return element;
}

const number = value => value.toLocaleString("en-US");
const counted = (value, noun) => `${number(value)} ${noun}${value === 1 ? "" : "s"}`;
const percent = share => share > 0 && share < 0.001 ? "under 0.1%" : `${(100 * share).toFixed(share < 0.1 ? 1 : 0)}%`;
const kind = level => level === data.main ? "cluster" : "group";
const colour = id => id < 0 ? "#9aa1ab" : `hsl(${Math.round((215 + 137.508 * id) % 360)}, 62%, ${[48, 38, 58][id % 3]}%)`;
const dot = id => make("span", { className: "dot", style: `background: ${colour(id)}` });
const bar = share => make("span", { className: "bar", style: `width: ${100 * share}%` });
const holdsWords = lowerText => state.words.every(word => lowerText.includes(word));

// Only clusters have numbers that the command's other files share.
function title(level, group) {
  if (!group) return "In no cluster";
  if (level !== data.main) return group.name || `Group of ${counted(group.size, "row")}`;
  return group.name ? `${group.id} · ${group.name}` : `Cluster ${group.id}`;
}

function marked(text) {
  if (!state.words.length) return [text];
  const pattern = state.words.map(word => word.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&")).join("|");
  return text.split(new RegExp(`(${pattern})`, "i")).map((part, at) => at % 2 ? make("mark", {}, part) : part);
}

function showFacts() {
  const clusters = data.levels[data.main].groups;
  const stable = clusters.filter(group => group.stability >= STABLE).reduce((sum, group) => sum + group.size, 0);
  const opened = clusters.filter(group => group.isNew).length;
  const facts = [
    [number(data.total), data.areTexts ? "texts" : "rows"],
    [number(clusters.length), clusters.length === 1 ? "cluster" : "clusters"],
    [percent(data.levels[data.main].largest / data.total), "in the largest"],
    [percent(stable / data.total), "in stable clusters"],
    ...(opened ? [[number(opened), "new in this update"]] : []),
    ...(data.unclustered ? [[percent(data.unclustered / data.total), "in no cluster"]] : []),
  ];
  byId("facts").append(...facts.map(([value, name]) => make("div", {}, make("dt", {}, name), make("dd", {}, value))));
  byId("map-note").textContent = [
    data.x.length < data.total ? `Each dot is one of a sample of ${number(data.x.length)} rows.` : "Each dot is a row.",
    data.axes.length ? `Across: ${data.axes[0]}. Up: ${data.axes[1]}.` : "Near dots are alike; long distances mean little.",
    "Point at a dot to read it, click it to pick its cluster, and drag to zoom in on more names.",
  ].join(" ");
  byId("level").append(...data.levels.map((level, at) => {
    const side = at < data.main ? "broader " : at > data.main ? "finer " : "";
    return make("option", { selected: at === data.main }, counted(level.groups.length, side + kind(at)));
  }));
  byId("level").hidden = byId("to-hierarchy").hidden = byId("hierarchy").hidden = data.levels.length < 2;
}

// Keeps the groups whose description, or any of whose rows, holds every word. The best matches come first.
function search() {
  const { groups, labels } = data.levels[state.level];
  state.matches = new Map();
  state.groups = groups;
  byId("found").textContent = "";
  if (!state.words.length) return;
  let rows = 0;
  lowerRows.forEach((text, row) => {
    if (!holdsWords(text)) return;
    if (!state.matches.has(labels[row])) state.matches.set(labels[row], []);
    state.matches.get(labels[row]).push(row);
    rows += 1;
  });
  const named = group => holdsWords(`${title(state.level, group)} ${group.detail}`.toLowerCase());
  const worth = new Map(groups.map(group => [group, named(group) * data.total + (state.matches.get(group.id)?.length ?? 0)]));
  state.groups = groups.filter(group => worth.get(group)).sort((a, b) => worth.get(b) - worth.get(a));
  const among = data.rows.length < data.total ? ` of a sample of ${number(data.rows.length)}` : "";
  byId("found").textContent = `${counted(state.groups.length, kind(state.level))}, ${counted(rows, "row")}${among}`;
}

function drawMap() {
  const { labels } = data.levels[state.level];
  const named = new Set(state.groups.map(group => group.id).filter(id => !state.matches.has(id)));
  const lit = row => (state.chosen === null || labels[row] === state.chosen)
    && (named.has(labels[row]) || holdsWords(lowerRows[row]));
  const rows = data.x.map((_, row) => row).sort((a, b) => lit(a) - lit(b));
  const trace = {
    type: "scatter", mode: "markers", hoverinfo: "none", customdata: rows,
    x: rows.map(row => data.x[row]), y: rows.map(row => data.y[row]),
    marker: {
      size: Math.max(3.5, Math.min(9, frame.clientWidth / Math.sqrt(rows.length) / 3)), opacity: 0.8,
      color: rows.map(row => lit(row) ? colour(labels[row]) : FADED),
    },
  };
  const axis = name => ({ visible: false, range: map.layout?.[name].range ?? [-0.04, 1.04] });
  const layout = { margin: { l: 0, r: 0, t: 0, b: 0 }, hovermode: "closest", xaxis: axis("xaxis"), yaxis: axis("yaxis") };
  Plotly.react(map, [trace], layout, { displayModeBar: false, showTips: false, responsive: true, doubleClick: false });
  placeNames();
}

function pixels(x, y) {
  const [left, right] = map.layout.xaxis.range, [bottom, top] = map.layout.yaxis.range;
  return [(x - left) / (right - left) * frame.clientWidth, (top - y) / (top - bottom) * frame.clientHeight];
}

// New and larger groups go first, and a name that would cover another waits until the map is zoomed.
function placeNames() {
  const names = [], taken = [], width = frame.clientWidth, height = frame.clientHeight;
  for (const group of state.groups) {
    if (!group.at || (state.chosen !== null && group.id !== state.chosen)) continue;
    const [x, y] = pixels(...group.at);
    if (x < 0 || y < 0 || x > width || y > height) continue;
    const text = title(state.level, group).split(", ").slice(0, data.areTexts ? 2 : undefined).join(", ");
    names.push({ x, y, element: make("span", {}, text) });
    if (names.length === MOST_NAMES) break;
  }
  byId("names").replaceChildren(...names.map(name => name.element));
  const sizes = names.map(({ element }) => [element.offsetWidth, element.offsetHeight]);
  names.forEach(({ x, y, element }, at) => {
    const [w, h] = sizes[at], left = Math.max(0, Math.min(x - w / 2, width - w)), top = Math.max(0, Math.min(y - h - 3, height - h));
    if (taken.some(box => left < box.right && box.left < left + w + 4 && top < box.bottom && box.top < top + h + 2)) return element.remove();
    taken.push({ left, top, right: left + w + 4, bottom: top + h + 2 });
    element.style.cssText = `left: ${left}px; top: ${top}px`;
  });
  byId("reset").hidden = state.chosen === null && [map.layout.xaxis, map.layout.yaxis].every(axis => axis.range[0] === -0.04);
}

function showTip(row) {
  const level = data.levels[state.level], id = level.labels[row], [x, y] = pixels(data.x[row], data.y[row]);
  tip.replaceChildren(make("small", {}, dot(id), title(state.level, level.byId.get(id))), data.rows[row]);
  tip.hidden = false;
  tip.style.left = `${Math.max(4, Math.min(x + 12, frame.clientWidth - tip.offsetWidth - 4))}px`;
  tip.style.top = `${y + tip.offsetHeight + 16 < frame.clientHeight ? y + 12 : Math.max(4, y - tip.offsetHeight - 12)}px`;
}

function tableRow(group) {
  const level = data.levels[state.level], matches = state.matches.get(group.id);
  const list = rows => make("ul", {}, ...rows.map(row => make("li", {}, ...marked(data.rows[row]))));
  const examples = matches?.slice(0, 50) ?? group.examples, rest = examples.slice(OPEN_EXAMPLES);
  const above = data.levels[state.level - 1]?.byId.get(group.parent), nearest = level.byId.get(group.nearest);
  const detail = data.areTexts ? group.detail.replace(group.name, "").replace(/^, /, "Also: ") : group.detail;
  const pick = () => { choose(group.id); frame.scrollIntoView({ block: "nearest" }); };
  return make("tr", { className: group.id === state.chosen ? "chosen" : "" },
    make("td", {},
      make("button", { onclick: pick, title: "Show on the map" }, dot(group.id), ...marked(title(state.level, group))),
      group.isNew && make("span", { className: "new" }, "new"),
      detail && make("small", {}, ...marked(detail)),
      nearest && make("small", {}, `Nearest: ${title(state.level, nearest)}`),
      above?.size > group.size && above.name && make("small", {}, `Part of: ${title(state.level - 1, above)}`)),
    make("td", {}, `${number(group.size)} (${percent(group.size / data.total)})`, bar(group.size / level.largest)),
    make("td", { className: "stability" }, group.stability?.toFixed(2), bar(group.stability ?? 0)),
    make("td", {},
      matches && make("small", {}, `${counted(matches.length, "matching row")}:`),
      list(examples.slice(0, OPEN_EXAMPLES)),
      rest.length && make("details", {}, make("summary", {}, `${rest.length} more`), list(rest))));
}

function drawTable() {
  const isMain = state.level === data.main, left = state.groups.length - state.listed;
  const groups = state.groups.toSorted((a, b) => (b.id === state.chosen) - (a.id === state.chosen));
  document.body.classList.toggle("other-level", !isMain);
  byId("table-title").textContent = isMain ? "Clusters" : state.level < data.main ? "Broader groups" : "Finer groups";
  document.querySelector("th").textContent = isMain ? "Cluster" : "Group";
  byId("table-note").textContent = [
    data.areTexts && "Each is named by the words that set it apart.",
    data.haveColumns && "Each is named by the columns that set it apart, with its median and, in brackets, the other rows'.",
    isMain && `Stability, from 0 to 1, says how well a cluster recurs when the rows are resampled; from ${STABLE} it counts as stable.`,
    isMain && !state.words.length && "The first example is the most typical row.",
  ].filter(Boolean).join(" ");
  byId("clusters").replaceChildren(...groups.slice(0, state.listed).map(tableRow));
  byId("more").hidden = left <= 0;
  byId("more").textContent = `Show more (${number(left)} left)`;
}

// A branch is filled when it is opened. A group with one part gives way to that part.
function branches(level, groups) {
  const elements = groups.slice(0, PAGE_LENGTH).map(group => branch(level, group));
  const more = () => button.replaceWith(...branches(level, groups.slice(PAGE_LENGTH)));
  const button = make("button", { onclick: more }, "Show more");
  return groups.length > PAGE_LENGTH ? [...elements, button] : elements;
}

function branch(level, group) {
  const parts = data.levels[level + 1]?.groups.filter(part => part.parent === group.id) ?? [];
  if (parts.length === 1 && level !== data.main) return branch(level + 1, parts[0]);
  const name = level === data.main ? make("b", {}, dot(group.id), title(level, group)) : title(level, group);
  const line = [name, make("small", {}, counted(group.size, "row"))];
  if (parts.length < 2) return make("p", {}, ...line);
  const details = make("details", {}, make("summary", {}, ...line));
  details.addEventListener("toggle", () => details.append(...branches(level + 1, parts)), { once: true });
  return details;
}

function choose(id) {
  state.chosen = id === state.chosen ? null : id;
  drawMap();
  drawTable();
}

function refresh() {
  Object.assign(state, {
    level: byId("level").selectedIndex,
    words: byId("search").value.toLowerCase().split(/\s+/).filter(Boolean),
    chosen: null,
    listed: PAGE_LENGTH,
  });
  search();
  drawMap();
  drawTable();
}

showFacts();
refresh();
byId("tree").append(...branches(0, data.levels[0].groups));
map.on("plotly_hover", event => showTip(event.points[0].customdata));
map.on("plotly_unhover", () => { tip.hidden = true; });
map.on("plotly_click", event => choose(data.levels[state.level].labels[event.points[0].customdata]));
map.on("plotly_relayout", placeNames);
let typing;
byId("search").oninput = () => { clearTimeout(typing); typing = setTimeout(refresh, 150); };
byId("level").onchange = refresh;
byId("more").onclick = () => { state.listed += PAGE_LENGTH; drawTable(); };
byId("reset").onclick = () => {
  map.layout.xaxis.range = [-0.04, 1.04];
  map.layout.yaxis.range = [-0.04, 1.04];
  choose(null);
};
