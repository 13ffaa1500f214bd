// @ts-check
// The switch between a map's policies, and the one between a sweep's points. Neither needs ECharts.
"use strict";

/** @typedef {{fills: string[], inks: string[], hitRatios: string[], widths: ?number[], loads: ?string[]}} Look */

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
  figure.querySelectorAll("button").forEach((button) => button.setAttribute("aria-pressed", String(button === chosen)));
  figure.querySelectorAll(".router").forEach((router, i) => {
    router.setAttribute("fill", look.fills[i]);
    retip(router, look.hitRatios[i]);
  });
  figure.querySelectorAll(".name").forEach((name, i) => name.setAttribute("fill", look.inks[i]));
  figure.querySelectorAll(".link").forEach((link, i) => {
    link.setAttribute("stroke-width", String(look.widths[i]));
    retip(link, look.loads[i]);
  });
  figure.querySelectorAll(".files a").forEach((a) => a.setAttribute("href", `figures/${chosen.dataset.file}.${a.textContent.toLowerCase()}`));
  figure.querySelector("svg").setAttribute("aria-label", `The network under ${chosen.textContent}`);
}

// On a narrow screen a map scrolls sideways, and its edges are mostly empty.
function centreMaps() {
  document.querySelectorAll(".network .scroll").forEach((map) => { map.scrollLeft = (map.scrollWidth - map.clientWidth) / 2; });
}

for (const figure of document.querySelectorAll(".network")) {
  /** @type {Look[]} */
  const looks = JSON.parse(figure.querySelector("script").textContent);
  figure.querySelectorAll("button").forEach((button, i) => button.addEventListener("click", () => showPolicy(figure, button, looks[i])));
}

document.querySelector("select")?.addEventListener("change", function () {
  document.querySelectorAll(".point").forEach((point, i) => point.toggleAttribute("hidden", i !== this.selectedIndex));
  centreMaps();
});
centreMaps();

addEventListener("beforeprint", () => document.querySelectorAll("details").forEach((details) => { details.open = true; }));
