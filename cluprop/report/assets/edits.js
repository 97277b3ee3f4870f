// Renaming and merging. The page cannot change the model: it keeps the edits, and gives the line that applies them.
import { byId, make } from "dom.js";
import { clusters, data, title } from "data.js";

const KEY = `cluprop-edits-1-${data.key}`;

// `names` has the typed names by cluster number. Each of `merges` lists numbers, and a tick joins the last.
const none = () => ({ names: {}, merges: [[]] });
let edits = none(), onChange = () => {};

// A browser may forbid storage. The edits then last as long as the tab.
function load() {
  try { edits = JSON.parse(localStorage.getItem(KEY)) ?? none(); } catch { /* keep those in memory */ }
}

function save() {
  try { localStorage.setItem(KEY, JSON.stringify(edits)); } catch { /* the same */ }
  showEdits();
  onChange();
}

const ownName = id => edits.names[id] ?? clusters.byId.get(id).given;
const mergeOf = id => edits.merges.find(merge => merge.includes(id));

function rename(group, input) {
  const name = input.value.replace(/[\p{Cc}\p{Cs}\p{Zl}\p{Zp}]/gu, " ").trim();
  const rival = name && clusters.real.find(other => other !== group && ownName(other.id) === name);
  input.setCustomValidity(rival ? `Cluster ${rival.id} has this name already.` : "");
  if (rival || name === group.given) delete edits.names[group.id];
  else edits.names[group.id] = name;
  save();
}

function tick(id, isTicked) {
  const open = edits.merges.at(-1).filter(other => other !== id);
  const closed = edits.merges.slice(0, -1).map(merge => merge.filter(other => other !== id));
  edits.merges = [...closed.filter(merge => merge.length > 1), isTicked ? [...open, id] : open];
  save();
}

// A merge keeps its first number, and the first name among its clusters. Renaming comes after merging.
function steps() {
  const merges = edits.merges.filter(merge => merge.length > 1), names = [];
  for (const { id } of clusters.real) {
    const members = mergeOf(id) ?? [id];
    const wanted = members.map(ownName).find(Boolean) ?? "";
    const present = members.map(member => clusters.byId.get(member).given).find(Boolean) ?? "";
    if (members[0] === id && wanted !== present) names.push([id, wanted]);
  }
  return { merges, names: names.sort(([a], [b]) => a - b) };
}

// Within single quotes a POSIX shell takes every character as it is, but for the quote itself.
const quoted = word => /^[\w./][\w=,./-]*$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;

function shellLine({ merges, names }) {
  const file = (data.modelFile ?? "MODEL").replace(/^-/, "./-");
  const flags = [...merges.map(merge => ["--merge", merge.join(",")]), ...names.map(pair => ["--rename", pair.join("=")])];
  return ["cluprop edit", quoted(file), ...flags.map(([flag, value]) => `${flag} ${quoted(value)}`)].join(" ");
}

function pythonLine({ merges, names }) {
  const renaming = names.map(([id, name]) => `${id}: ${JSON.stringify(name)}`).join(", ");
  return `model${merges.map(merge => `.merge([${merge.join(", ")}])`).join("")}${renaming && `.rename({${renaming}})`}`;
}

// A field for a cluster's name, and a box that marks it for merging.
export function editControls(group) {
  const name = make("input", { className: "rename", placeholder: "Rename", autocomplete: "off", dir: "auto", ariaLabel: `Name of cluster ${group.id}` });
  const box = make("input", { type: "checkbox", autocomplete: "off", ariaLabel: `Merge cluster ${group.id}` });
  name.oninput = () => rename(group, name);
  box.onchange = () => tick(group.id, box.checked);
  const status = make("small", { role: "status" });
  return make("span", { className: "edit", group }, name, make("label", {}, box, " Merge"), status);
}

// Brings all that shows an edit up to date, in place, so that the keyboard's focus stays where it is.
export function showEdits() {
  for (const group of clusters.real) group.typed = edits.names[group.id];
  for (const element of document.querySelectorAll(".title")) {
    if (element.textContent !== title(element.group)) element.textContent = title(element.group);
  }
  for (const element of document.querySelectorAll(".edit")) {
    const { id } = element.group, [name, box] = element.querySelectorAll("input"), merge = mergeOf(id);
    if (name !== document.activeElement && name.validity.valid) name.value = ownName(id);
    box.checked = Boolean(merge);
    const others = merge?.filter(other => other !== id).join(", ");
    element.lastChild.textContent = name.validationMessage || (others ? `Merges with ${others}` : "");
  }
  const wanted = steps(), isShell = byId("language").value === "Shell", ticked = edits.merges.at(-1).length;
  const count = wanted.merges.length + wanted.names.length;
  byId("edits").hidden = !count && !ticked;
  byId("command").hidden = byId("copy").hidden = byId("language").hidden = !count;
  byId("command").textContent = (isShell ? shellLine : pythonLine)(wanted);
  byId("next-merge").hidden = ticked < 2;
  byId("edits-note").textContent = ticked === 1 ? `Tick the clusters to merge with ${edits.merges.at(-1)[0]}.`
    : `Run this to change the model${isShell && !data.modelFile ? ", with the saved model's file for MODEL" : ""}:`;
}

export function startEdits(callback) {
  onChange = callback;
  load();
  if (location.href === "about:srcdoc") byId("language").value = "Python";  // in a notebook
  byId("language").onchange = showEdits;
  byId("next-merge").onclick = () => { edits.merges.push([]); save(); byId("command").focus(); };
  byId("discard").onclick = () => { if (confirm("Discard the edits made on this page?")) { edits = none(); save(); } };
  byId("copy").onclick = () => {
    getSelection().selectAllChildren(byId("command"));  // for Ctrl-C, where the browser refuses the next line
    navigator.clipboard?.writeText(byId("command").textContent).catch(() => {});
  };
  addEventListener("storage", () => { load(); showEdits(); onChange(); });  // from another tab
  showEdits();
}
