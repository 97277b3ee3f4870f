// The map: dots on a canvas, with the names and the tip as elements above it.
import { byId, colour, counted, dot, make, sentences, number, shortened } from "dom.js";
import { data, summary, title } from "data.js";

const MOST_NAMES = 300, NAME_LENGTH = 40, TIP_LENGTH = 400, FADED = "#e2e5ea";
const MARGIN = 0.04, LEAST_SPAN = 0.15;  // of the map, which runs from 0 to 1
const WHOLE = [[-MARGIN, 1 + MARGIN], [-MARGIN, 1 + MARGIN]];
const RADII = [1.75, 4.5], REACH = 20, LEAST_DRAG = 8;  // in pixels: of a dot, from the pointer to its dot, of a box to zoom to
const map = byId("map"), frame = byId("frame"), tip = byId("tip"), box = byId("box");
let shown, places;  // the view that is drawn, and where its dots are in pixels

const ranges = () => shown.ranges ?? WHOLE;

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
  const { level, picked, found } = view, width = frame.clientWidth, height = frame.clientHeight;
  places = data.x.map((x, at) => pixels(x, data.y[at], width, height));
  const inView = [...places.keys()].filter(at => isWithin(places[at], width, height));
  const lit = inView.filter(at => (!picked || groupAt(at) === picked) && found.holds(data.drawn[at]));
  const radius = Math.max(RADII[0], Math.min(RADII[1], width / Math.sqrt(inView.length) / 6));
  Object.assign(map, { width: width * devicePixelRatio, height: height * devicePixelRatio });
  const pen = map.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  const paint = (at, fill) => {
    pen.fillStyle = fill;
    pen.beginPath();
    pen.arc(...places[at], radius, 0, 2 * Math.PI);
    pen.fill();
  };
  if (lit.length < inView.length) inView.forEach(at => paint(at, FADED));
  pen.globalAlpha = 0.8;
  lit.forEach(at => paint(at, colour(level.labels[data.drawn[at]])));
  map.ariaLabel = `Map with ${counted(lit.length, "coloured dot")} in view`;
  tip.hidden = true;
  placeNames();
}

const isWithin = ([x, y], width, height) => x >= 0 && y >= 0 && x <= width && y <= height;

function pixels(x, y, width, height) {
  const [[left, right], [bottom, top]] = ranges();
  return [(x - left) / (right - left) * width, (top - y) / (top - bottom) * height];
}

// New and larger groups go first, and a name that would cover another waits until the map is zoomed.
export function placeNames() {
  const width = frame.clientWidth, height = frame.clientHeight;
  const names = (shown.picked ? [shown.picked] : shown.found.groups).filter(group => group.at)
    .map(group => [group, ...pixels(...group.at, width, height)])
    .filter(([, ...place]) => isWithin(place, width, height))
    .slice(0, MOST_NAMES)
    .map(([group, x, y]) => ({ x, y, element: make("span", {}, shortened(title(group), NAME_LENGTH)) }));
  byId("names").replaceChildren(...names.map(name => name.element));
  const sizes = names.map(({ element }) => [element.offsetWidth, element.offsetHeight]);
  const taken = [];
  names.forEach(({ x, y, element }, at) => {
    const [w, h] = sizes[at], left = Math.max(0, Math.min(x - w / 2, width - w)), top = Math.max(0, Math.min(y - h - 3, height - h));
    if (taken.some(box => left < box.right && box.left < left + w + 4 && top < box.bottom && box.top < top + h + 2)) return element.remove();
    taken.push({ left, top, right: left + w + 4, bottom: top + h + 2 });
    element.style.cssText = `left: ${left}px; top: ${top}px`;
  });
}

const groupAt = at => shown.level.byId.get(shown.level.labels[data.drawn[at]]);

// The dot nearest to the pointer, or -1 if none is within reach.
function dotUnder({ offsetX, offsetY }) {
  const distances = places.map(([x, y]) => Math.hypot(x - offsetX, y - offsetY));
  return distances.indexOf(Math.min(REACH, ...distances));
}

function showTip(at) {
  tip.hidden = at < 0;
  map.style.cursor = at < 0 ? "" : "pointer";
  if (at < 0) return;
  const group = groupAt(at), [x, y] = places[at];
  tip.replaceChildren(make("small", {}, dot(group?.id ?? -1), title(group)), shortened(summary(data.drawn[at], group), TIP_LENGTH));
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
    matchMedia("(pointer: coarse)").matches ? "Tap a dot to open its cluster." : "Point at a dot to read it, click it to open its cluster, and drag to zoom in on more names.",
  );
  let start = null, wasDragged = false;  // a mouse drags a box to zoom to; a finger scrolls the page
  const sides = event => [[start.offsetX, event.offsetX], [start.offsetY, event.offsetY]].map(ends => ends.sort((a, b) => a - b));
  map.onpointerdown = event => {
    start = event.pointerType === "mouse" && event.button === 0 ? { offsetX: event.offsetX, offsetY: event.offsetY } : null;
    wasDragged = false;
    if (start) map.setPointerCapture(event.pointerId);
  };
  map.onpointermove = event => {
    if (!start) return showTip(event.pointerType === "mouse" ? dotUnder(event) : -1);
    const [[left, right], [top, bottom]] = sides(event);
    wasDragged = Math.min(right - left, bottom - top) >= LEAST_DRAG;
    box.hidden = !wasDragged;
    box.style.cssText = `left: ${left}px; top: ${top}px; width: ${right - left}px; height: ${bottom - top}px`;
  };
  map.onpointerup = event => {
    if (wasDragged) {
      const [[left, right], [bottom, top]] = ranges(), [across, down] = sides(event);
      onZoom([
        across.map(x => left + (right - left) * x / frame.clientWidth),
        down.reverse().map(y => top - (top - bottom) * y / frame.clientHeight),
      ]);
    }
    start = null;
    box.hidden = true;
  };
  map.onpointerleave = event => { if (event.pointerType === "mouse") showTip(-1); };
  map.onclick = event => {
    const at = wasDragged ? -1 : dotUnder(event);
    if (at >= 0) onPick(groupAt(at));
    showTip(at);
  };
  new ResizeObserver(() => drawMap(shown)).observe(frame);
  byId("zoom-in").onclick = () => onZoom(zoomed(1 / 2));
  byId("zoom-out").onclick = () => onZoom(zoomed(2));
}
