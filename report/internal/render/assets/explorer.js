// @ts-check
// Draws the explorer's chart for whatever the reader picks. Names reach the page only as text nodes.

/**
 * @typedef {number[]} Estimate the mean and its margin, either of which may be missing
 * @typedef {{name: string, colour: string, marker: number, dash: ?number[]}} Policy
 * @typedef {{label: string, column: string, ascending: boolean, footnotes: ?string[], values: Estimate[][]}} Metric
 * @typedef {{name: string, label: string, values: string[], places: ?number[], log: boolean, word: string, wheres: string[]}} Key
 * @typedef {{metric: number, x: number, values: number[]}} Pick
 * @typedef {{policies: Policy[], metrics: Metric[], keys: Key[], settings: number[][], figures: (Pick & {file: string})[], command: string}} Explorer
 * @typedef {{title: string, settings: number[]}} Panel
 * @typedef {{data: Explorer, metric: Metric, x: number, shown: number[], ticks: number[], width: number}} Frame what the panels share
 */

const EVERY = -1, MOST_PANELS = 24;

/** @type {(tag: string, attributes: Record<string, string|number>, ...children: (Node|string)[]) => SVGElement} */
function shape(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(...children);
  return made;
}

/** @type {(text: string, x: number, y: number, anchor: string, fill?: string) => SVGElement} */
const caption = (text, x, y, anchor, fill = MUTED) => shape("text", {x, y: y + 4, "text-anchor": anchor, fill}, text);

/** @type {(x1: number, y1: number, x2: number, y2: number, stroke: string) => SVGElement} */
const rule = (x1, y1, x2, y2, stroke) => shape("path", {d: `M${x1},${y1} ${x2},${y2}`, stroke});

/** @type {(policy: Policy, x: number, y: number, ...children: Node[]) => SVGElement} */
function marker(policy, x, y, ...children) {
  const outline = ["m-3.6,0a3.6,3.6 0 1 0 7.2,0a3.6,3.6 0 1 0 -7.2,0", "m-3.2,-3.2h6.4v6.4h-6.4z", "m0,-4.5l4.3,7.7h-8.6z", "m0,-4.5l4.5,4.5l-4.5,4.5l-4.5,-4.5z"];
  // The clear edge makes the marker easier to point at.
  return shape("path", {class: "value", d: `M${x},${y}${outline[policy.marker]}`, fill: policy.colour, stroke: "transparent", "stroke-width": 6}, ...children);
}

/** @type {(policy: Policy, place: string, estimate: Estimate) => SVGElement} */
const tip = (policy, place, estimate) => shape("title", {}, `${policy.name}${place && ` at ${place}`}: ${withMargin(estimate[0], estimate[1] ?? null)}`);

const measure = document.createElement("canvas").getContext("2d");
measure.font = "12px Arial, 'Liberation Sans', Helvetica, sans-serif";
/** @type {(text: string) => number} */
const widthOf = (text) => measure.measureText(text).width;

/** @type {(text: string, width: number) => string} */
function shortened(text, width) {
  const letters = [...text];
  for (let n = Math.min(letters.length, 80); widthOf(text) > width && n > 1; n--) {
    text = `${letters.slice(0, Math.ceil(n / 2)).join("")}…${letters.slice(letters.length - Math.floor(n / 2)).join("")}`;
  }
  return text;
}

/**
 * Round numbers that enclose the estimates. They start at 0 for bars, and for lines unless that would flatten them.
 * @type {(estimates: Estimate[], bars: boolean, percent: boolean) => number[]}
 */
function roundTicks(estimates, bars, percent) {
  let low = Infinity, high = 0, most = 0;
  for (const [mean, margin = 0] of estimates) [low, high, most] = [Math.min(low, mean - margin), Math.max(high, mean + margin), Math.max(most, mean)];
  if (percent && most <= 100) high = Math.min(high, 100);
  if (bars || !(low >= 0.6 * high) || high - low < 1e-9 * high) low = 0;
  high ||= 1;
  const power = 10 ** Math.floor(Math.log10((high - low) / 5)), step = power * [1, 2, 5, 10].find((factor) => (high - low) / (factor * power) <= 5);
  const first = Math.floor(low / step + 1e-9), last = Math.ceil(high / step - 1e-9);
  return Array.from({length: last - first + 1}, (_, i) => (first + i) * step);
}

/** @type {(tick: number) => string} */
const tickText = (tick) => tick.toLocaleString("en", {maximumSignificantDigits: 6, notation: tick >= 1e4 ? "compact" : "standard"});

/** @type {(ticks: number[], start: number, end: number) => (value: number) => number} */
const scale = (ticks, start, end) => (value) => start + (end - start) * Math.min(1, Math.max(0, (value - ticks[0]) / (ticks.at(-1) - ticks[0])));

/**
 * Labels the ticks under an axis, but for those that would touch the one before.
 * @type {(ticks: [string, number][], y: number, width: number) => SVGElement[]}
 */
function labelsBelow(ticks, y, width) {
  let taken = -Infinity;
  return ticks.flatMap(([text, at]) => {
    const half = widthOf(text) / 2, x = Math.min(Math.max(at, half), width - half);
    if (x - half < taken + 5) return rule(at, y, at, y + 4, RULE);
    taken = x + half;
    return [rule(at, y, at, y + 4, RULE), caption(text, x, y + 14, "middle")];
  });
}

/** @type {(frame: Frame, panel: Panel, height: number) => SVGElement} */
function drawLines({data, metric, x: keyIndex, shown, ticks, width}, panel, height) {
  const key = data.keys[keyIndex], along = key.places.map((place) => key.log ? Math.log(place) : place);
  const left = 8 + Math.max(...ticks.map((tick) => widthOf(tickText(tick)))), right = width - 8, bottom = height - 22;
  const x = scale([Math.min(...along), Math.max(...along)], left + 6, right - 6), y = scale(ticks, bottom, 8);
  const valueOf = (/** @type {number} */ setting) => data.settings[setting][keyIndex];
  const settings = panel.settings.toSorted((a, b) => along[valueOf(a)] - along[valueOf(b)]);
  const places = key.values.map((text, i) => /** @type {[string, number]} */ ([text, x(along[i])])).sort((a, b) => a[1] - b[1]);
  const svg = shape("svg", {width, height, fill: "none"},
    ...ticks.flatMap((tick) => [rule(left, y(tick), right, y(tick), GRID), caption(tickText(tick), left - 6, y(tick), "end")]),
    rule(left, bottom, right, bottom, RULE), ...labelsBelow(places, bottom, width));
  // The best line is drawn last, so that no other hides it.
  const score = (/** @type {number} */ i) => (metric.ascending ? -1 : 1) * settings.reduce((sum, setting) => sum + (metric.values[setting][i][0] ?? 0), 0);
  for (const index of shown.toSorted((a, b) => score(a) - score(b))) {
    const policy = data.policies[index], marks = [];
    let line = "", pen = "M";
    for (const setting of settings) {
      const estimate = metric.values[setting][index], [mean, margin = 0] = estimate, at = x(along[valueOf(setting)]);
      if (mean === undefined) {
        pen = "M";
        continue;
      }
      [line, pen] = [`${line}${pen}${at},${y(mean)}`, "L"];
      const low = y(mean - margin), high = y(mean + margin);
      if (low - high > 4) marks.push(shape("path", {d: `M${at - 3},${low}h6m-3,0V${high}m-3,0h6`, stroke: policy.colour}));
      marks.push(marker(policy, at, y(mean), tip(policy, key.values[valueOf(setting)], estimate)));
    }
    svg.append(shape("path", {d: line, stroke: policy.colour, "stroke-width": 1.8, "stroke-dasharray": policy.dash?.join(" ") ?? "none"}), ...marks);
  }
  return svg;
}

/**
 * Draws a bar for each policy, in a group for each value of the key on x if there is one.
 * @type {(frame: Frame, panel: Panel) => SVGElement}
 */
function drawBars({data, metric, x: keyIndex, shown, ticks, width}, panel) {
  const grouped = keyIndex !== EVERY, pitch = grouped ? 16 : shown.length > 8 ? 20 : 30, thickness = grouped ? 13 : 0.64 * pitch;
  const groupName = (/** @type {number} */ setting) => grouped ? data.keys[keyIndex].values[data.settings[setting][keyIndex]] : "";
  const names = grouped ? panel.settings.map(groupName) : shown.map((index) => data.policies[index].name);
  const left = 10 + Math.min(0.4 * width, Math.max(...names.map(widthOf))), x = scale(ticks, left, width - 12 - widthOf(number(1.1111 * ticks.at(-1))));
  const parts = [];
  let top = 4;
  for (const setting of panel.settings) {
    const values = metric.values[setting], score = (/** @type {number} */ i) => (metric.ascending ? -1 : 1) * values[i][0];
    const order = grouped ? shown : shown.toSorted((a, b) => values[a].length && values[b].length ? score(b) - score(a) : values[b].length - values[a].length);
    if (grouped) parts.push(caption(shortened(groupName(setting), left - 9), left - 8, top + pitch * shown.length / 2, "end", INK));
    for (const index of order) {
      const policy = data.policies[index], [mean, margin = 0] = values[index], y = top + pitch / 2;
      top += pitch;
      if (!grouped) parts.push(caption(shortened(policy.name, left - 9), left - 8, y, "end", INK));
      if (mean === undefined) continue;
      parts.push(shape("path", {class: "value", d: `M${left},${y - thickness / 2}H${x(mean)}v${thickness}H${left}z`, fill: policy.colour}, tip(policy, groupName(setting), values[index])));
      if (margin > 0) parts.push(shape("path", {d: `M${x(mean - margin)},${y - 3}v6m0,-3H${x(mean + margin)}m0,-3v6`, stroke: INK}));
      parts.push(caption(number(mean, 3), x(mean + margin) + 5, y, "start"));
    }
    top += grouped ? 10 : 2;
  }
  return shape("svg", {width, height: top + 22, fill: "none"}, ...ticks.map((tick) => rule(x(tick), 4, x(tick), top, GRID)), ...parts,
    rule(left, top, x(ticks.at(-1)), top, RULE), ...labelsBelow(ticks.map((tick) => [tickText(tick), x(tick)]), top, width));
}

/**
 * Groups the picked settings by their values of the keys that are not on x.
 * @type {(data: Explorer, pick: Pick) => Panel[]}
 */
function panelsOf(data, pick) {
  const panels = new Map();
  data.settings.forEach((values, setting) => {
    if (values.some((value, key) => pick.values[key] !== EVERY && pick.values[key] !== value)) return;
    const title = data.keys.flatMap((key, k) => k !== pick.x && pick.values[k] === EVERY ? `${key.name}: ${key.values[values[k]]}` : []).join("\n");
    panels.set(title, {title, settings: [...panels.get(title)?.settings ?? [], setting]});
  });
  return [...panels.values()];
}

/** @type {(data: Explorer, pick: Pick) => string} */
function commandFor(data, pick) {
  const keys = data.keys.map((key, k) => k === pick.x ? `--x ${key.word}` : pick.values[k] === EVERY ? `--panels ${key.word}` : `--where ${key.wheres[pick.values[k]]}`);
  return [data.command, "--y", data.metrics[pick.metric].column, ...keys, "-o figure.pdf"].join(" ");
}

/** @type {(figure: HTMLElement) => void} */
function explore(figure) {
  /** @type {Explorer} */
  const data = JSON.parse(figure.querySelector("script").textContent);
  const start = data.figures[0], hidden = new Set(), view = figure.querySelector(".view");
  const menu = (/** @type {string} */ name, /** @type {string[]} */ options, /** @type {number} */ chosen) => {
    const select = document.createElement("select");
    select.append(...options.map((text, i) => new Option(text, String(i), false, i === chosen)));
    figure.querySelector(".pickers").append(element("label", "", element("span", "", name), select));
    return select;
  };
  // EVERY comes first in a menu, so an option's index is one more than what it stands for.
  const metrics = menu("Metric", data.metrics.map((metric) => metric.label), start.metric);
  const axis = menu("Against", ["Policy", ...data.keys.map((key) => key.name)], start.x + 1);
  const values = data.keys.map((key, k) => menu(key.name, ["all", ...key.values], start.values[k] + 1));
  axis.parentElement.hidden = data.keys.length === 0;

  const draw = () => {
    const x = axis.selectedIndex - 1, pick = {metric: metrics.selectedIndex, x, values: values.map((select, k) => k === x ? EVERY : select.selectedIndex - 1)};
    values.forEach((select, k) => { select.parentElement.hidden = k === x; });
    const metric = data.metrics[pick.metric], lines = x !== EVERY && data.keys[x].places !== null;
    const all = panelsOf(data, pick), panels = all.slice(0, MOST_PANELS), shown = data.policies.flatMap((_, i) => x !== EVERY && hidden.has(i) ? [] : i);
    const estimates = panels.flatMap((panel) => panel.settings.flatMap((setting) => shown.map((i) => metric.values[setting][i]))).filter((e) => e.length > 0);
    const room = view.clientWidth - (lines ? 20 : 0), narrowest = !lines ? 300 : room < 500 ? 150 : 200;
    const columns = Math.ceil(panels.length / Math.ceil(panels.length / Math.max(1, Math.floor(room / narrowest))));
    const frame = {data, metric, x, shown, ticks: roundTicks(estimates, !lines, metric.label.includes("(%")), width: Math.floor(Math.min(760, room / columns))};
    const height = Math.min(panels.length > columns ? 220 : 300, Math.max(160, 1.1 * frame.width));
    const drawn = panels.map((panel) => element("div", "panel", element("p", "", panel.title), lines ? drawLines(frame, panel, height) : drawBars(frame, panel)));
    drawn.forEach((panel) => { panel.style.width = `${frame.width}px`; });
    view.replaceChildren(...estimates.length === 0 ? [element("p", "axis", "No run has a value here.")] : [
      element("div", "plots", ...lines ? [element("p", "axis upright", metric.label)] : [], element("div", "panels", ...drawn)),
      element("p", "axis", lines ? data.keys[x].label : metric.label)]);
    view.append(...[...metric.footnotes ?? [], ...all.length > panels.length ? [`The first ${panels.length} of ${all.length} panels. Pick a value to see the others.`] : []]
      .map((text) => element("p", "footnote", text)));

    figure.querySelector(".legend").toggleAttribute("hidden", x === EVERY);
    const written = data.figures.find((f) => f.metric === pick.metric && f.x === x && f.values.join() === pick.values.join());
    linkFiles(figure, written?.file);
    figure.querySelector(".command").toggleAttribute("hidden", !metric.column);
    figure.querySelector(".command code").textContent = commandFor(data, pick);
  };

  data.policies.forEach((policy, i) => {
    const key = shape("svg", {width: 19, height: 12}, rule(0, 6, 19, 6, policy.colour), marker(policy, 9.5, 6));
    figure.querySelector(".legend").append(legendButton(key, policy.name, (shown) => {
      hidden[shown ? "delete" : "add"](i);
      draw();
    }));
  });
  figure.addEventListener("change", draw);
  figure.classList.add("live");
  let drawnAt = view.clientWidth;
  draw();
  new ResizeObserver(() => {
    if (view.clientWidth > 0 && view.clientWidth !== drawnAt) requestAnimationFrame(draw);
    drawnAt = view.clientWidth;
  }).observe(view);
}

document.querySelectorAll(".explorer").forEach(explore);
