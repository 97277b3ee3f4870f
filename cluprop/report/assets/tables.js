// The table of clusters and the table of rows. DataTables sorts them and cuts them into pages.
import { jQuery } from "datatables";
import { bar, byId, counted, dot, make, number, percent, sentences, shortened } from "dom.js";
import { columnsFor, data, nameOf, shownCell, summary, title } from "data.js";
import { editControls, showEdits } from "edits.js";

export const STABLE = 0.75;
const EXAMPLES = 3, EXAMPLE_LENGTH = 200, PAGE_LENGTHS = [25, 100, 1000, { label: "All", value: -1 }];
const tables = new Map();  // by the element that holds each

// Each column has a `title`, a `cell` that gives an item's elements, and perhaps a `value` to sort by.
// DataTables would take a string for HTML, so it gets elements only.
function fill(holder, noun, items, columns) {
  const pageLength = tables.get(holder)?.page.len() ?? PAGE_LENGTHS[0];
  tables.get(holder)?.destroy();
  const headings = columns.map(column => make("th", {}, column.title));
  const table = make("table", {}, make("thead", {}, make("tr", {}, ...headings)));
  holder.replaceChildren(table);
  const isLong = items.length > PAGE_LENGTHS[0];
  tables.set(holder, jQuery(table).DataTable({
    data: items,
    columns: columns.map(({ cell, value, isNumber, className }) => ({
      data: null, className, orderable: Boolean(value), type: isNumber ? "num" : "string-utf8",
      render: (_, purpose, item) => purpose === "display" ? make("div", { dir: "auto" }, ...cell(item)) : value?.(item) ?? "",
    })),
    order: [], searching: false, autoWidth: false, pageLength, lengthMenu: PAGE_LENGTHS,
    layout: { topStart: null, topEnd: null, bottomStart: isLong ? ["info", "pageLength"] : null, bottomEnd: isLong ? "paging" : null },
    language: { info: `_START_ to _END_ of _TOTAL_ ${noun}s`, lengthMenu: "_MENU_ a page", emptyTable: `No ${noun} matches.` },
    drawCallback: showEdits,
  }).on("page", () => holder.scrollIntoView()));
}

// `showEdits` keeps these up to date.
export const titleElement = (group, parts = [title(group)]) => make("span", { className: "title", group }, ...parts);

export function drawClusters({ level, found }, onPick) {
  const above = data.levels[data.levels.indexOf(level) - 1];
  const described = group => {
    const nearest = group.nearest >= 0 && level.byId.get(group.nearest), parent = above?.byId.get(group.parent);
    const isOwnName = data.texts && group.name && group.detail.startsWith(group.name) && /^(, |$)/.test(group.detail.slice(group.name.length));
    const detail = isOwnName ? group.detail.slice(group.name.length).replace(/^, /, "Also: ") : group.detail;
    return [
      make("button", { className: "open", onclick: () => onPick(group) }, dot(group.id), titleElement(group, found.marked(title(group)))),
      group.isNew && make("span", { className: "new" }, "new"),
      detail && make("small", {}, ...found.marked(detail)),
      nearest && make("small", {}, "Nearest: ", titleElement(nearest)),
      parent?.size > group.size && parent.name && make("small", {}, "Part of: ", titleElement(parent)),
      level.isMain && group.id >= 0 && editControls(group),
    ];
  };
  const examples = group => {
    const matches = found.matches?.get(group), rows = matches?.length ? matches : group.rows;
    const items = rows.slice(0, EXAMPLES).map(row => make("li", {}, ...found.marked(shortened(summary(row, group), EXAMPLE_LENGTH))));
    return [matches?.length && make("small", {}, counted(matches.length, "matching row")), make("ul", {}, ...items)];
  };
  byId("table-title").textContent = level.isMain ? "Clusters" : data.levels.indexOf(level) < data.main ? "Broader groups" : "Finer groups";
  byId("table-note").textContent = sentences(
    `Choose a ${level.noun} to read its rows.`,
    data.texts && "Each is named by the words that set it apart.",
    data.columns.length && "Each is named by the columns that set it apart, with its median and, in brackets, the other rows'.",
    level.isMain && `Stability, from 0 to 1, says how well a cluster recurs when the rows are resampled; from ${STABLE} it counts as stable.`,
  );
  fill(byId("clusters"), level.noun, found.groups, [
    { title: level.isMain ? "Cluster" : "Group", className: "name", cell: described, value: group => group.id, isNumber: true },
    {
      title: "Rows", className: "size", value: group => group.size, isNumber: true,
      cell: group => [`${number(group.size)} (${percent(group.size / data.total)})`, bar(group.size / level.largest)],
    },
    level.isMain && {
      title: "Stability", className: "stability", value: group => group.stability, isNumber: true,
      cell: group => group.id < 0 ? [] : [group.stability.toFixed(2), bar(group.stability)],
    },
    { title: "Most typical rows", className: "examples", cell: examples },
  ].filter(Boolean));
}

// The rows of the picked group, or those that match the search, or those that are both.
export function drawRows({ level, picked, found }, onPick) {
  byId("rows").hidden = byId("to-rows").hidden = !picked && !found.isActive;
  byId("rows-edits").replaceChildren(...picked?.id >= 0 && level.isMain ? [editControls(picked)] : []);
  if (byId("rows").hidden) return;
  const rows = picked ? picked.rows.filter(found.holds) : found.rows;
  const held = picked ? picked.rows.length : data.ids.length, all = (picked ?? data).rowCount;
  byId("rows-title").replaceChildren(...picked ? [dot(picked.id), titleElement(picked)] : ["Matching rows"]);
  byId("rows-note").textContent = sentences(
    rows.length < held ? `${number(rows.length)} of ${counted(held, "row")} match the search.` : `${counted(held, "row")}, the most typical first.`,
    held < all && `The page lacks the other ${number(all - held)} of ${picked ? `this ${level.noun}'s` : "the"} ${number(all)} rows.`,
    picked?.detail && `What sets it apart: ${picked.detail}.`,
  );
  const groupOf = row => level.byId.get(level.labels[row]);
  const plain = (heading, cells, more) => ({
    title: heading, value: ({ row }) => cells[row], cell: ({ row }) => found.marked(shownCell(cells[row])), ...more,
  });
  const values = columnsFor(picked).map(({ title: heading, cells, isNumber }) =>
    plain(heading, cells, { isNumber, className: picked?.columns?.includes(heading) ? "value telling" : "value" }));
  fill(byId("rows-table"), "row", rows.map(row => ({ row })), [
    plain("Row", data.ids, { className: "id", value: ({ row }) => data.ids[row].replace(/\d+/g, digits => digits.padStart(20, "0")) }),
    data.texts && plain("Text", data.texts, { className: "text" }),
    !picked && {
      title: level.isMain ? "Cluster" : "Group", className: "group", value: ({ row }) => level.labels[row], isNumber: true,
      cell: ({ row }) => [make("button", { className: "link", onclick: () => onPick(groupOf(row)) }, titleElement(groupOf(row)))],
    },
    ...values,
  ].filter(Boolean));
  byId("download").onclick = () => {
    const sorted = tables.get(byId("rows-table")).rows({ order: "current" }).data().toArray();
    download(picked ? `${level.noun}-${picked.id}.csv` : "matches.csv", sorted.map(({ row }) => row));
  };
}

// A spreadsheet runs a cell that starts as a formula does, unless an apostrophe stands before it.
function csvCell(cell) {
  let text = String(cell ?? "");
  if (/^\s*[-+=@]/.test(text) && Number.isNaN(Number(text))) text = `'${text}`;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function download(name, rows) {
  const { labels, byId: groups } = data.levels[data.main];
  const columns = [...data.texts ? [{ title: "text", cells: data.texts }] : [], ...data.columns];
  const free = heading => columns.some(column => column.title === heading) ? free(`${heading}_2`) : heading;
  const records = [
    [free("row"), ...columns.map(column => column.title), free("cluster"), free("cluster_name")],
    ...rows.map(row => [data.ids[row], ...columns.map(column => column.cells[row]), labels[row], nameOf(groups.get(labels[row]) ?? {})]),
  ];
  const lines = records.map(record => `${record.map(csvCell).join(",")}\r\n`);
  const href = URL.createObjectURL(new Blob(["\ufeff", ...lines], { type: "text/csv" }));  // the mark tells Excel that it is UTF-8
  make("a", { href, download: name }).click();
}
