// The map. Plotly draws the dots, and gets numbers and colours only. The names and the tip are our own elements.
import { byId, colour, dot, make, sentences, number, shortened } from "dom.js";
import { data, summary, title } from "data.js";

const MOST_NAMES = 300, NAME_LENGTH = 40, TIP_LENGTH = 400, FADED = "#e2e5ea";
const MARGIN = 0.04, LEAST_SPAN = 0.15;  // of the map, which runs from 0 to 1
const WHOLE = [[-MARGIN, 1 + MARGIN], [-MARGIN, 1 + MARGIN]];
const map = byId("map"), frame = byId("frame"), tip = byId("tip");
const isTouch = matchMedia("(pointer: coarse)").matches;
let shown;  // the view that is drawn

const ranges = () => [map.layout.xaxis.range, map.layout.yaxis.range].map(range => [...range]);

// The ranges of both axes that show a group, or null for the whole map.
export function rangesAround(group) {
  const dots = data.drawn.flatMap((row, at) => group.level.labels[row] === group.id ? [at] : []);
  if (!dots.length) return null;
  return [data.x, data.y].map(values => {
    const own = dots.map(at => values[at]), low = Math.min(...own), high = Math.max(...own);
    const half = Math.max(high - low, LEAST_SPAN) / 2 + MARGIN;
    return [(low + high) / 2 - half, (low + high) / 2 + half];
  });
}

export function drawMap(view) {
  shown = view;
  const { level, picked, found } = view;
  const isLit = data.drawn.map(row => (!picked || level.labels[row] === picked.id) && found.holds(row));
  const dots = data.drawn.map((_, at) => at).sort((a, b) => isLit[a] - isLit[b]);
  const trace = {
    type: "scatter", mode: "markers", hoverinfo: "none", customdata: dots,
    x: dots.map(at => data.x[at]), y: dots.map(at => data.y[at]),
    marker: {
      size: Math.max(3.5, Math.min(9, frame.clientWidth / Math.sqrt(dots.length) / 3)), opacity: 0.8,
      color: dots.map(at => isLit[at] ? colour(level.labels[data.drawn[at]]) : FADED),
    },
  };
  const [xaxis, yaxis] = (view.ranges ?? WHOLE).map(range => ({ visible: false, range: [...range] }));
  const layout = { margin: { l: 0, r: 0, t: 0, b: 0 }, hovermode: "closest", xaxis, yaxis };
  Plotly.react(map, [trace], layout, { displayModeBar: false, showTips: false, responsive: true, doubleClick: false });
  tip.hidden = true;
  placeNames();
}

function pixels(x, y) {
  const [[left, right], [bottom, top]] = ranges();
  return [(x - left) / (right - left) * frame.clientWidth, (top - y) / (top - bottom) * frame.clientHeight];
}

// New and larger groups go first, and a name that would cover another waits until the map is zoomed.
export function placeNames() {
  const width = frame.clientWidth, height = frame.clientHeight, zoom = byId("zoom");
  const names = (shown.picked ? [shown.picked] : shown.found.groups).filter(group => group.at)
    .map(group => [group, ...pixels(...group.at)])
    .filter(([, x, y]) => x >= 0 && y >= 0 && x <= width && y <= height)
    .slice(0, MOST_NAMES)
    .map(([group, x, y]) => ({ x, y, element: make("span", {}, shortened(title(group), NAME_LENGTH)) }));
  byId("names").replaceChildren(...names.map(name => name.element));
  const sizes = names.map(({ element }) => [element.offsetWidth, element.offsetHeight]);
  const taken = shown.picked ? [] : [{ left: zoom.offsetLeft, top: 0, right: width, bottom: zoom.offsetTop + zoom.offsetHeight }];
  names.forEach(({ x, y, element }, at) => {
    const [w, h] = sizes[at], left = Math.max(0, Math.min(x - w / 2, width - w)), top = Math.max(0, Math.min(y - h - 3, height - h));
    if (taken.some(box => left < box.right && box.left < left + w + 4 && top < box.bottom && box.top < top + h + 2)) return element.remove();
    taken.push({ left, top, right: left + w + 4, bottom: top + h + 2 });
    element.style.cssText = `left: ${left}px; top: ${top}px`;
  });
}

const groupAt = at => shown.level.byId.get(shown.level.labels[data.drawn[at]]);

function showTip(at) {
  const group = groupAt(at), [x, y] = pixels(data.x[at], data.y[at]);
  tip.replaceChildren(make("small", {}, dot(group?.id ?? -1), title(group)), shortened(summary(data.drawn[at], group), TIP_LENGTH));
  tip.hidden = false;
  tip.style.left = `${Math.max(4, Math.min(x + 12, frame.clientWidth - tip.offsetWidth - 4))}px`;
  tip.style.top = `${y + tip.offsetHeight + 16 < frame.clientHeight ? y + 12 : Math.max(4, y - tip.offsetHeight - 12)}px`;
}

// The ranges times a factor, around the picked group or else the middle; null once they hold the whole map.
function zoomed(factor) {
  const found = ranges().map(([low, high], axis) => {
    const middle = shown.picked?.at?.[axis] ?? (low + high) / 2, half = factor * (high - low) / 2;
    return [middle - half, middle + half];
  });
  return found.every(([low, high]) => high - low >= 1) ? null : found;
}

// Call this after the first `drawMap`. `onZoom` gets the new ranges, and `onPick` a group.
export function startMap({ onZoom, onPick }) {
  byId("map-note").textContent = sentences(
    data.x.length < data.rowCount ? `Each dot is one of a sample of ${number(data.x.length)} rows.` : "Each dot is a row.",
    data.axes.length ? `Across: ${data.axes[0]}. Up: ${data.axes[1]}.` : "Near dots are alike; long distances mean little.",
    isTouch ? "Tap a dot to open its cluster." : "Point at a dot to read it, click it to open its cluster, and drag to zoom in on more names.",
  );
  // Plotly never sees a finger, which so scrolls the page. A tap reaches it as a click.
  frame.addEventListener("touchstart", event => event.stopPropagation(), { capture: true, passive: true });
  map.on("plotly_hover", event => showTip(event.points[0].customdata));
  map.on("plotly_unhover", () => { tip.hidden = true; });
  map.on("plotly_click", event => onPick(groupAt(event.points[0].customdata)));
  map.on("plotly_relayout", change => change.autosize ? placeNames() : onZoom(ranges()));
  byId("zoom-in").onclick = () => onZoom(zoomed(1 / 2));
  byId("zoom-out").onclick = () => onZoom(zoomed(2));
}
