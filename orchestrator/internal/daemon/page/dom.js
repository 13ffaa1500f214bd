// Helpers that make elements and format numbers. Text only ever becomes a text node, so no name is read as markup.

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

export const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);
export const svg = (tag, attributes = {}, ...children) => fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
export const find = selector => document.querySelector(selector);

// setText leaves an unchanged text alone, so that the reader's selection survives an update.
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

export const whole = n => n.toLocaleString("en");
export const count = (n, noun) => `${whole(n)} ${noun}${n === 1 ? "" : "s"}`;
export const percent = share => `${(100 * share).toFixed(1)}%`;
export const milliseconds = ms => `${ms.toLocaleString("en", {maximumFractionDigits: ms < 1000 ? 1 : 0})} ms`;
export const shorten = (text, most) => [...text].length > most ? [...text].slice(0, most - 1).join("") + "…" : text;

// scaled writes a quantity with three digits and a decimal prefix, as in "1.25 Mbit/s".
export function scaled(value, unit) {
  const rounded = Number(value.toPrecision(3));
  const power = Math.max(0, Math.min(4, Math.floor(Math.log10(rounded) / 3)));
  return `${Number((rounded / 1000 ** power).toPrecision(3))} ${["", "k", "M", "G", "T"][power]}${unit}`;
}

// roundUp returns the first of 1, 2, 5, 10, 20 and so on that is at least the value.
export function roundUp(value) {
  const decade = 10 ** Math.floor(Math.log10(value));
  return decade * [1, 2, 5, 10].find(step => step * decade >= value);
}
