// Building elements and wording numbers. Users' text enters the page through `make` alone, as text nodes.

export const byId = id => document.getElementById(id);

export function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children.filter(Boolean));
  return element;
}

export const number = value => value.toLocaleString("en-US");
export const counted = (value, noun) => `${number(value)} ${noun}${value === 1 ? "" : "s"}`;
export const percent = share => share > 0 && share < 0.001 ? "under 0.1%" : `${(100 * share).toFixed(share < 0.1 ? 1 : 0)}%`;
export const sentences = (...parts) => parts.filter(Boolean).join(" ");
export const shortened = (text, length) => text.length > length ? `${text.slice(0, length - 1)}…` : text;

// Hues a golden angle apart, so that clusters with near numbers look different.
export const colour = id => id < 0 ? "#9aa1ab" : `hsl(${Math.round((215 + 137.508 * id) % 360)}, 62%, ${[48, 38, 58][id % 3]}%)`;
export const dot = id => make("span", { className: "dot", style: `background: ${colour(id)}` });
export const bar = share => make("span", { className: "bar", style: `width: ${100 * share}%` });
