// @ts-check
// What the browser tests ask of an open report. Except for tooltips, each probe lists the faults that it finds.

/** @type {(selector: string, within?: ParentNode) => HTMLElement[]} */
var visible = (selector, within = document) => [...within.querySelectorAll(selector)].filter((e) => e.checkVisibility());
/** @type {(figure: Element) => string} */
var nameOf = (figure) => figure.querySelector("h3")?.textContent ?? "the network";

/** @type {(live: boolean) => string[]} */
function undrawnCharts(live) {
  const figures = visible(".chart");
  if (figures.length < 25) return [`only ${figures.length} charts show`];
  // Axes, grids and the warm-up have these colours; anything else is data.
  const furniture = ["none", "#fff", "#e6e9ee", "#9aa3af", "#f0f2f5", "#5b6675", "#000", "transparent", null];
  return figures.flatMap((figure) => {
    const drawings = visible(".still > svg, .plot svg", figure);
    if (drawings.length !== 1 || Boolean(drawings[0].closest(".plot")) !== live) return `${nameOf(figure)} shows the wrong drawings`;
    const frame = drawings[0].getBoundingClientRect();
    const data = [...drawings[0].querySelectorAll("path, circle")].filter((shape) => {
      const box = shape.getBoundingClientRect();
      return ["fill", "stroke"].some((paint) => !furniture.includes(shape.getAttribute(paint))) &&
        box.width + box.height > 2 && box.bottom > frame.top + 24 && box.right <= frame.right;
    });
    return data.length > 0 && frame.width > 200 && !drawings[0].innerHTML.includes("NaN") ? [] : `${nameOf(figure)} is empty`;
  });
}

/** @type {() => string[]} */
function overlappingLabels() {
  return visible("figure").flatMap((figure) => {
    const labels = visible("text", figure).filter((text) => text.textContent).map((text) => ({text: text.textContent, box: text.getBoundingClientRect()}));
    const overlap = (/** @type {DOMRect} */ a, /** @type {DOMRect} */ b) =>
      Math.min(a.right, b.right) - Math.max(a.left, b.left) > 2 && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 3;
    return labels.flatMap((a, i) => labels.slice(0, i).filter((b) => overlap(a.box, b.box)).map((b) => `${nameOf(figure)}: ${a.text} lies on ${b.text}`));
  });
}

/** @type {() => string[]} */
function policySwitchFaults() {
  const [figure] = visible(".network"), buttons = visible("button", figure);
  const each = (/** @type {string} */ selector, /** @type {(e: Element) => string} */ read) => [...figure.querySelectorAll(selector)].map(read).join();
  const state = () => ({
    colours: each(".router", (e) => e.getAttribute("fill")), widths: each(".link", (e) => e.getAttribute("stroke-width") ?? "1"),
    tips: each("title", (e) => e.textContent), files: each("a", (e) => e.getAttribute("href")), pressed: each("button", (e) => e.ariaPressed),
  });
  const first = state();
  buttons[2].click();
  const last = state();
  buttons[0].click();
  return Object.entries(state()).flatMap(([what, again]) => last[what] === first[what] ? `${what} did not change` : again === first[what] ? [] : `${what} did not change back`);
}

/** @type {() => string[]} */
function settingSwitchFaults() {
  const select = document.querySelector("select");
  select.selectedIndex = 1;
  select.dispatchEvent(new Event("change"));
  const shown = visible(".point");
  return shown.length === 1 && shown[0] === document.querySelectorAll(".point")[1] ? [] : ["the second setting is not the one that shows"];
}

/** @type {() => string[]} */
function legendFaults() {
  const button = visible(".legend button")[0], plot = button.closest("figure").querySelector(".plot");
  const shapes = () => plot.querySelectorAll("svg > g path").length, before = shapes();
  button.click();
  const without = shapes();
  button.click();
  return without < before && shapes() === before ? [] : [`${before} shapes, then ${without}, then ${shapes()}`];
}

/**
 * Points at the first value of every chart, and gives the text of each tooltip.
 * @type {() => string[]}
 */
function tooltips() {
  return visible(".plot").map((plot) => {
    const chart = echarts.getInstanceByDom(plot), dataIndex = chart.getOption().series[0].data.findIndex(([x, y]) => x !== null && y !== null);
    chart.dispatchAction({type: "showTip", seriesIndex: 0, dataIndex});
    const tip = plot.querySelector(".tip");
    if (!tip?.querySelector("b")) throw new Error(`${nameOf(plot.closest("figure"))} has no tooltip`);
    return tip.textContent;
  });
}

/** @type {() => string[]} */
function foreignElements() {
  return [...document.querySelectorAll("img, [onerror], a:not([href^='figures/'], [href^='./'])")].map((e) => e.outerHTML);
}

/** @type {() => Promise<string[]>} */
async function overflow() {
  for (let frame = 0; frame < 3; frame++) await new Promise(requestAnimationFrame);
  const {scrollWidth, clientWidth} = document.documentElement;
  return scrollWidth <= clientWidth ? [] : [`the page is ${scrollWidth} pixels wide in a window of ${clientWidth}`];
}
