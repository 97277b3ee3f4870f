// What content.py wrote. A row is its position in `data.ids`, and more typical rows come first.
import { byId, counted } from "dom.js";

const SHOWN_DIGITS = 7, SUMMARY_COLUMNS = 6;

export const data = JSON.parse(byId("data").textContent);
export const clusters = data.levels[data.main];

for (const level of data.levels) {
  level.isMain = level === clusters;
  level.noun = level.isMain ? "cluster" : "group";
  level.groups.sort((a, b) => (a.id < 0) - (b.id < 0) || (b.isNew ?? 0) - (a.isNew ?? 0) || b.size - a.size || a.id - b.id);
  level.real = level.groups.filter(group => group.id >= 0);
  level.largest = level.groups.reduce((most, group) => Math.max(most, group.size), 0);
  level.byId = new Map(level.groups.map(group => [group.id, Object.assign(group, { level, rows: [] })]));
  level.labels.forEach((id, row) => level.byId.get(id)?.rows.push(row));
}

// The name that the reader typed, or else the one that came with the page.
export const nameOf = group => group.typed === "" && group.given ? "" : group.typed || group.name || "";

// Only clusters have numbers that the model and its other files share.
export function title(group) {
  if (!group || group.id < 0) return "In no cluster";
  if (!group.level.isMain) return group.name || `Group of ${counted(group.size, "row")}`;
  return nameOf(group) ? `${group.id} · ${nameOf(group)}` : `Cluster ${group.id}`;
}

export function shownCell(cell) {
  if (typeof cell !== "number" || Number.isInteger(cell)) return String(cell ?? "");
  return Math.abs(cell) < 10 ** SHOWN_DIGITS ? String(Number(cell.toPrecision(SHOWN_DIGITS))) : cell.toFixed(0);
}

// The columns that set a group apart, and then the others.
export function columnsFor(group) {
  const first = (group?.columns ?? []).flatMap(name => data.columns.filter(column => column.title === name));
  return [...new Set([...first, ...data.columns])];
}

// A row in one line: its text, or its id and a few cells.
export function summary(row, group) {
  if (data.texts) return data.texts[row];
  const columns = columnsFor(group).slice(0, SUMMARY_COLUMNS).filter(column => column.cells[row] !== null);
  const cells = columns.map(column => `${column.title} ${shownCell(column.cells[row])}`);
  return [data.ids[row], cells.join(", ")].filter(Boolean).join(": ");
}
