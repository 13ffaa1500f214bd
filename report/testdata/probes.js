// @ts-check
// What the browser tests ask of an open report. Except for tooltips and pick, each probe lists the faults that it finds.

/** @type {(selector: string, within?: ParentNode) => HTMLElement[]} */
var visible = (selector, within = document) => [...within.querySelectorAll(selector)].filter((e) => e.checkVisibility());
/** @type {(figure: Element) => string} */
var nameOf = (figure) => figure.querySelector("h3")?.textContent ?? "the network";

var settled = async () => { for (let frame = 0; frame < 3; frame++) await new Promise(requestAnimationFrame); };

/**
 * Clicks each entry of the contents list, which must unfold its section.
 * @type {() => Promise<string[]>}
 */
async function contentsFaults() {
  const faults = document.querySelector(".section:not([open])") ? [] : ["nothing is folded"];
  visible("nav a").forEach((link) => link.click());
  await settled();
  return [...faults, ...visible(".section:not([open])").map((section) => `${section.dataset.name} stays folded`)];
}

/**
 * Chooses options of the explorer's menus, and gives the title and the values of each panel, and then the texts
 * under the chart and the links to its files.
 * @type {(choices: Record<string, string>) => string[]}
 */
function pick(choices) {
  const [figure] = visible(".explorer");
  for (const [menu, option] of Object.entries(choices)) {
    const select = visible("label", figure).find((label) => label.firstChild.textContent === menu).lastChild;
    select.selectedIndex = [...select.options].findIndex((o) => o.text === option);
    select.dispatchEvent(new Event("change", {bubbles: true}));
  }
  return [...visible(".panel p, .value, .view > p, code", figure).map((e) => e.textContent), ...visible("a", figure).map((a) => a.getAttribute("href"))];
}

/**
 * Tries each metric against each axis. Every value must lie where its axis says.
 * @type {() => string[]}
 */
function explorerFaults() {
  const [figure] = visible(".explorer"), [metrics, axes] = figure.querySelectorAll("select");
  const centre = (/** @type {Element} */ e) => { const box = e.getBoundingClientRect(); return {x: box.x + box.width / 2, y: box.y + box.height / 2, right: box.right}; };
  const parse = (/** @type {string} */ text) => parseFloat(text.replaceAll(",", "")) * ({K: 1e3, M: 1e6}[text.at(-1)] ?? 1);
  return [...metrics.options].flatMap((metric) => [...axes.options].flatMap((axis) => {
    pick({Metric: metric.text, Against: axis.text});
    const lines = figure.querySelector(".upright") !== null, svg = figure.querySelector(".panel svg"), values = visible(".value", svg);
    const ticks = visible(`text[text-anchor=${lines ? "end" : "middle"}]`, svg), [first, last] = [ticks[0], ticks.at(-1)];
    const along = (/** @type {Element} */ tick) => lines ? centre(tick).y : centre(tick).x;
    const misplaced = values.filter((shape) => {
      const value = parse(shape.textContent.split(": ").at(-1).split(" ")[0]), share = (value - parse(first.textContent)) / (parse(last.textContent) - parse(first.textContent));
      return !(Math.abs(along(first) + share * (along(last) - along(first)) - (lines ? centre(shape).y : centre(shape).right)) < 3);
    });
    return values.length > 0 && misplaced.length === 0 ? overlappingLabels(".explorer") : `${metric.text} against ${axis.text}: ${misplaced.length} of ${values.length} values are misplaced`;
  }));
}

/** @type {(live: boolean) => Promise<string[]>} */
async function undrawnCharts(live) {
  await settled();
  const figures = visible(".chart");
  if (figures.length < 20) return [`only ${figures.length} charts show`];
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

/** @type {(figures?: string) => string[]} */
function overlappingLabels(figures = "figure") {
  return visible(figures).flatMap((figure) => {
    const labels = visible("text", figure).filter((text) => text.textContent).map((text) => ({text: text.textContent, box: text.getBoundingClientRect()}));
    const overlap = (/** @type {DOMRect} */ a, /** @type {DOMRect} */ b) =>
      Math.min(a.right, b.right) - Math.max(a.left, b.left) > 2 && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 3;
    return labels.flatMap((a, i) => labels.slice(0, i).filter((b) => overlap(a.box, b.box)).map((b) => `${nameOf(figure)}: ${a.text} lies on ${b.text}`));
  });
}

/** @type {() => string[]} */
function policySwitchFaults() {
  const [figure] = visible(".network"), buttons = visible(".switch button", figure);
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
  const select = document.querySelector("#point");
  select.selectedIndex = 1;
  select.dispatchEvent(new Event("change"));
  const shown = visible(".point");
  if (shown.length !== 1 || shown[0] !== document.querySelectorAll(".point")[1]) return ["the second setting is not the one that shows"];
  return shown[0].querySelector("details:not([open])") ? ["the sections are folded again"] : [];
}

/** @type {() => string[]} */
function legendFaults() {
  const button = visible(".chart .legend button")[0], plot = button.closest("figure").querySelector(".plot");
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
  return [...document.querySelectorAll("img, [onerror], a:not([href^='figures/'], [href^='./'], [href^='#'])")].map((e) => e.outerHTML);
}

/** @type {() => Promise<string[]>} */
async function overflow() {
  await settled();
  const {scrollWidth, clientWidth} = document.documentElement;
  const [map] = visible(".network .scroll"), fits = () => map.scrollWidth <= map.clientWidth, whole = fits();
  visible(".zoom")[0].click();
  if (!whole || fits()) return ["the map does not show whole at first and larger on a click"];
  return scrollWidth <= clientWidth ? [] : [`the page is ${scrollWidth} pixels wide in a window of ${clientWidth}`];
}
