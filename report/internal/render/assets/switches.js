// @ts-check
// The page's controls: a map's policies, a sweep's settings and the contents list. None needs ECharts.
// This file also has the helpers that explorer.js and charts.js share.
"use strict";

/** @typedef {{fills: string[], inks: string[], hitRatios: string[], widths: ?number[], loads: ?string[]}} Look */

const INK = "#1c2430", MUTED = "#5b6675", RULE = "#9aa3af", GRID = "#e6e9ee";

/** @type {(tag: string, className: string, ...children: (Node|string)[]) => HTMLElement} */
function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

/** @type {(v: ?number, digits?: number) => string} */
const number = (v, digits = 4) => v === null ? "–" : v.toLocaleString("en", Math.abs(v) >= 1000 ? {maximumFractionDigits: 0} : {maximumSignificantDigits: digits});

/** @type {(mean: ?number, margin: ?number) => string} */
const withMargin = (mean, margin) => number(mean) + (margin === null ? "" : ` ± ${number(margin, 2)}`);

/** @type {(key: Node, name: string, show: (shown: boolean) => void) => HTMLElement} */
function legendButton(key, name, show) {
  const button = element("button", "", key, name);
  button.setAttribute("aria-pressed", "true");
  button.addEventListener("click", () => {
    const shown = button.getAttribute("aria-pressed") !== "true";
    button.setAttribute("aria-pressed", String(shown));
    show(shown);
  });
  return button;
}

/**
 * Points a figure's links at the files of a name, or hides them if there is none.
 * @type {(figure: Element, name?: string) => void}
 */
function linkFiles(figure, name) {
  for (const a of figure.querySelectorAll(".files a")) {
    a.toggleAttribute("hidden", !name);
    if (name) a.setAttribute("href", `figures/${name}.${a.textContent.toLowerCase()}`);
  }
}

/**
 * Replaces the value in a shape's tip, which follows the last colon.
 * @param {Element} shape
 * @param {string} value
 */
function retip(shape, value) {
  const tip = shape.firstElementChild;
  tip.textContent = tip.textContent.slice(0, tip.textContent.lastIndexOf(": ") + 2) + value;
}

/**
 * @param {Element} figure
 * @param {HTMLButtonElement} chosen
 * @param {Look} look
 */
function showPolicy(figure, chosen, look) {
  figure.querySelectorAll(".switch button").forEach((button) => button.setAttribute("aria-pressed", String(button === chosen)));
  figure.querySelectorAll(".router").forEach((router, i) => {
    router.setAttribute("fill", look.fills[i]);
    retip(router, look.hitRatios[i]);
  });
  figure.querySelectorAll(".name").forEach((name, i) => name.setAttribute("fill", look.inks[i]));
  figure.querySelectorAll(".link").forEach((link, i) => {
    link.setAttribute("stroke-width", String(look.widths[i]));
    retip(link, look.loads[i]);
  });
  linkFiles(figure, chosen.dataset.file);
  figure.querySelector("svg").setAttribute("aria-label", `The network under ${chosen.textContent}`);
}

for (const figure of document.querySelectorAll(".network")) {
  /** @type {Look[]} */
  const looks = JSON.parse(figure.querySelector("script").textContent);
  figure.querySelectorAll(".switch button").forEach((button, i) => button.addEventListener("click", () => showPolicy(figure, button, looks[i])));
  // On a narrow screen the whole map shows at first. Enlarged, it scrolls sideways from its middle.
  figure.querySelector(".zoom").addEventListener("click", function () {
    this.textContent = figure.classList.toggle("enlarged") ? "Show the whole map" : "Enlarge the map";
    const map = figure.querySelector(".scroll");
    map.scrollLeft = (map.scrollWidth - map.clientWidth) / 2;
  });
}

// A figure that has no files is saved from its drawing in the page.
for (const button of document.querySelectorAll(".save")) {
  button.addEventListener("click", () => {
    const svg = button.closest("figure").querySelector(".still svg, .scroll svg"), link = document.createElement("a");
    link.href = `data:image/svg+xml,${encodeURIComponent(new XMLSerializer().serializeToString(svg))}`;
    link.download = `${svg.getAttribute("aria-label")}.svg`;
    link.click();
  });
}

/** @type {(name: string) => HTMLDetailsElement|undefined} */
const shownSection = (name) => [...document.querySelectorAll("details.section")].find((s) => s.dataset.name === name && !s.closest("[hidden]"));

// Another setting opens with the same sections unfolded.
document.querySelector("#point")?.addEventListener("change", function () {
  const before = [...document.querySelectorAll(".point:not([hidden]) > details")];
  document.querySelectorAll(".point").forEach((point, i) => point.toggleAttribute("hidden", i !== this.selectedIndex));
  for (const section of before) shownSection(section.dataset.name)?.toggleAttribute("open", section.open);
});

for (const link of document.querySelectorAll("nav a")) {
  link.addEventListener("click", (event) => {
    event.preventDefault();
    const section = shownSection(link.hash.slice(1));
    section?.toggleAttribute("open", true);
    (section ?? document.querySelector(".chooser")).scrollIntoView();
  });
}

addEventListener("beforeprint", () => document.querySelectorAll("details").forEach((details) => { details.open = true; }));
