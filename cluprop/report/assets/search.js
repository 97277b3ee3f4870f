// Finding words and phrases. The search of DataTables finds "art" in "start", so it is not used.
import { make } from "dom.js";
import { data, shownCell, title } from "data.js";

// A letter, digit or mark of a script that has blanks between its words.
const UNSPACED = ["Han", "Hiragana", "Katakana", "Thai", "Lao", "Khmer", "Myanmar"].map(name => `\\p{scx=${name}}`).join("");
const LETTER = `(?![${UNSPACED}])[\\p{L}\\p{N}\\p{M}]`;
const APOSTROPHES = /['‘’ʼ]/g;

// A bare word matches the start of a word. A quoted phrase matches whole words, with any blanks between.
function pattern(term, isQuoted) {
  const escaped = term.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&").replace(APOSTROPHES, APOSTROPHES.source).replace(/\s+/g, "\\s+");
  const body = `(?:${escaped.normalize("NFC")}|${escaped.normalize("NFD")})`;
  const start = new RegExp(`^${LETTER}`, "u").test(term) ? `(?<!${LETTER})` : "";
  const end = isQuoted && new RegExp(`${LETTER}$`, "u").test(term) ? `(?!${LETTER})` : "";
  return `(?=${body})${start}${body}${end}`;  // looking ahead first spares most of the slow looks behind
}

function patterns(query) {
  const terms = query.replace(/[“”„«»]/g, '"').matchAll(/"([^"]*)"?|([^\s"]+)/g);
  return [...terms].flatMap(([, phrase, word]) => (phrase ?? word).trim() ? [pattern((phrase ?? word).trim(), !word)] : []);
}

let searched;  // each row's id, text and cells in one string, made at the first search
const rowText = (id, row) => [id, data.texts?.[row], ...data.columns.map(column => shownCell(column.cells[row]))].join("\0");

// The rows that hold every term, and the groups with such a row or such a description, the best first.
export function search(query, level) {
  const sources = patterns(query), terms = sources.map(source => new RegExp(source, "iu"));
  if (!terms.length) return { isActive: false, groups: level.groups, holds: () => true, marked: text => [text] };
  const holdsTerms = text => terms.every(term => term.test(text));
  searched ??= data.ids.map(rowText);
  const isMatch = searched.map(holdsTerms);
  const matches = new Map(level.groups.map(group => [group, group.rows.filter(row => isMatch[row])]));
  const named = new Set(level.real.filter(group => holdsTerms(`${title(group)}\0${group.detail}`)));
  const worth = group => named.has(group) * data.ids.length + matches.get(group).length;
  const anyTerm = new RegExp(`(${sources.join("|")})`, "iu");
  return {
    isActive: true,
    rows: isMatch.flatMap((found, row) => found ? [row] : []),
    groups: level.groups.filter(worth).sort((a, b) => worth(b) - worth(a)),
    matches,
    // A group that matches by its description alone matches with all its rows.
    holds(row) {
      const group = level.byId.get(level.labels[row]);
      return isMatch[row] || (named.has(group) && !matches.get(group).length);
    },
    marked: text => text.split(anyTerm).map((part, at) => at % 2 ? make("mark", {}, part) : part),
  };
}
