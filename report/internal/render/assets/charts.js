// @ts-check
// Puts ECharts in the place of each drawing once it has loaded. Names reach the page only as text nodes.
// The colours and the small helpers come from switches.js.
"use strict";

/**
 * @typedef {{at: number, label: string}} Tick
 * @typedef {[?number, ?number, ?number]} Item x, y and the margin of the value
 * @typedef {{name: string, color: string, symbol: string, data: Item[], [option: string]: unknown}} Series
 * @typedef {{min: number, max: number, data?: string[], [option: string]: unknown}} Axis
 * @typedef {{option: {series: Series[], xAxis: Axis[], yAxis: Axis[]}, kind: string, keys: ?string[], xTicks: ?Tick[],
 *   yTicks: ?Tick[], dashes: number[][], dense: boolean[], banded: boolean, values: string[][], colours?: string[],
 *   pitch: number, warmup?: number, events?: number[], height: number}} Live
 */

/** @type {(axis: Axis, ticks: ?Tick[]) => void} */
function styleAxis(axis, ticks) {
  const customValues = ticks?.map((tick) => tick.at);
  const formatter = (/** @type {number} */ v) => ticks.find((tick) => Math.abs(tick.at - v) <= 1e-7 * Math.abs(v))?.label ?? "";
  Object.assign(axis, {
    nameTextStyle: {color: INK}, axisLine: {show: false, onZero: false}, axisTick: {show: false, customValues},
    splitLine: {show: true, lineStyle: {color: GRID}},
    axisLabel: ticks ? {color: MUTED, hideOverlap: true, customValues, formatter} : {color: INK, interval: 0},
  });
}

/** @type {(live: Live, items: {seriesIndex: number, data: Item}[]) => HTMLElement} */
function tooltip(live, items) {
  const lines = live.kind === "lines", {series, xAxis, yAxis} = live.option, [x, y] = items[0].data;
  const place = lines ? `${xAxis[0].name}: ${live.xTicks?.find((tick) => tick.at === x)?.label ?? number(x)}` : yAxis[0].data[y];
  return element("div", "tip", element("strong", "", place), ...items.map(({seriesIndex, data}) => {
    const swatch = element("i", "swatch");
    swatch.style.background = live.colours?.[data[1]] ?? series[seriesIndex].color;
    const value = withMargin(data[lines ? 1 : 0], data[2]);
    return element("div", "", swatch, series[seriesIndex].name ?? "", element("b", "", value));
  }));
}

/**
 * Splits a line at its gaps.
 * @type {(data: Item[]) => Item[][]}
 */
function stretches(data) {
  const all = [[]];
  for (const item of data) {
    if (item[1] === null) all.push([]);
    else all.at(-1).push(item);
  }
  return all.filter((run) => run.length > 1);
}

/**
 * How far a series lies below the middle of its row, in pixels.
 * @type {(live: Live, index: number, shown: boolean[]) => number}
 */
const offset = (live, index, shown) => live.pitch * (shown.slice(0, index).filter(Boolean).length - (shown.filter(Boolean).length - 1) / 2);

/**
 * Draws what goes with a series: its intervals, and the values at the ends of bars.
 * @type {(live: Live, index: number, shown: boolean[]) => object}
 */
function adornment(live, index, shown) {
  const {data, color} = live.option.series[index], lines = live.kind === "lines";
  const {min, max} = (lines ? live.option.yAxis : live.option.xAxis)[0];
  const shift = offset(live, index, shown);
  const renderItem = (/** @type {{dataIndex: number}} */ {dataIndex}, /** @type {{coord: (at: number[]) => number[]}} */ api) => {
    /** @type {(item: Item, side: number) => number[]} */
    const end = ([x, y, margin], side) => {
      const value = Math.min(max, Math.max(min, (lines ? y : x) + side * margin));
      const [px, py] = api.coord(lines ? [x, value] : [value, y]);
      return [px, py + shift];
    };
    if (live.dense[index]) {
      const outline = (/** @type {Item[]} */ run) => [...run.map((item) => end(item, -1)), ...run.map((item) => end(item, 1)).reverse()];
      return {type: "group", children: stretches(data).map((run) => ({type: "polygon", shape: {points: outline(run)}, style: {fill: color, opacity: 0.1}}))};
    }
    const item = data[dataIndex], children = [];
    if (item[lines ? 1 : 0] === null) return {type: "group", children};
    const low = end(item, -1), high = end(item, 1);
    if (Math.hypot(high[0] - low[0], high[1] - low[1]) > 2) {
      const dots = live.kind === "dots", [dx, dy] = lines ? [3, 0] : [0, dots ? 0 : 3];
      const style = {stroke: live.kind === "bars" ? INK : color, fill: "none", opacity: dots ? 0.45 : 1};
      const cap = (/** @type {number[]} */ [x, y]) => [[x, y], [x - dx, y - dy], [x + dx, y + dy], [x, y]];
      children.push({type: "polyline", shape: {points: [...cap(low), ...cap(high)]}, style});
    }
    if (live.kind === "bars") {
      const x = Math.max(high[0], api.coord([0, item[1]])[0]) + 5;
      children.push({type: "text", style: {text: live.values[index][dataIndex], x, y: high[1], verticalAlign: "middle", fontSize: 11, fill: MUTED}});
    }
    return {type: "group", children};
  };
  // A band is drawn whole, for the first item alone.
  const items = live.dense[index] ? data.slice(0, 1) : data;
  return {type: "custom", renderItem, silent: true, z: 3, tooltip: {show: false}, data: items.map(([x, y]) => [x, y])};
}

/**
 * Chooses the values of a line that get a marker: a few of a dense line's, and any between two gaps.
 * @type {(live: Live, index: number) => (value: Item, item: {dataIndex: number}) => string}
 */
function markers(live, index) {
  const {series} = live.option, {data, symbol} = series[index];
  const every = live.dense[index] ? Math.floor(data.length / 4) : 1, phase = Math.floor(every * (index + 1) / (series.length + 1));
  const gap = (/** @type {number} */ i) => (data[i]?.[1] ?? null) === null;
  return (_, {dataIndex: i}) => gap(i - 1) && gap(i + 1) || i % every === phase ? symbol : "none";
}

/** @type {(live: Live) => object} */
function moments(live) {
  const label = {color: MUTED, fontSize: 11}, {min, max} = live.option.xAxis[0];
  const position = live.warmup - min < (max - min) / 5 ? [0, -16] : "top";
  return {
    type: "line", data: [], silent: true, z: 0,
    markArea: {itemStyle: {color: "#5b6675", opacity: 0.09}, label: {...label, position, opacity: 1},
      data: live.warmup ? [[{name: "warm-up", xAxis: min}, {xAxis: live.warmup}]] : []},
    markLine: {symbol: "none", precision: 9, lineStyle: {color: MUTED, type: [3, 3]}, label: {...label, formatter: "{b}"},
      data: (live.events ?? []).map((at, i) => ({name: String(i + 1), xAxis: at}))},
  };
}

/** @type {(live: Live, shown: boolean[], width: number) => object} */
function options(live, shown, width) {
  const {series, xAxis: [x], yAxis: [y]} = live.option, lines = live.kind === "lines";
  styleAxis(x, live.xTicks);
  styleAxis(y, lines ? live.yTicks : null);
  Object.assign(x, {axisLine: {show: true, onZero: false, lineStyle: {color: RULE}}, splitLine: {show: !lines, lineStyle: {color: GRID}}});
  if (lines) {
    y.nameGap = 16 + 7 * Math.max(...live.yTicks.map((tick) => tick.label.length));
  } else {
    Object.assign(y.axisLabel, {width: 0.38 * width, overflow: "truncate"});
    y.splitLine = {show: false};
  }
  const drawn = series.map((s, i) => ({
    ...s, data: shown[i] ? s.data : [], encode: {x: 0, y: 1}, emphasis: {disabled: true},
    lineStyle: {...s.lineStyle, type: live.dashes[i] ?? "solid"},
    ...lines && {symbol: markers(live, i)},
    ...live.colours && {itemStyle: {color: (/** @type {{data: Item}} */ item) => live.colours[item.data[1]]}},
    ...live.kind === "dots" && {symbolOffset: [0, offset(live, i, shown)], itemStyle: {opacity: 1}, z: 4},
    // A bar series without data would keep its room in each row.
    ...!shown[i] && {type: "scatter", stack: undefined},
  }));
  const extras = series.flatMap((_, i) => shown[i] && live.kind !== "stacked" && (live.banded || !live.dense[i]) ? [adornment(live, i, shown)] : []);
  return {
    animation: false, xAxis: x, yAxis: y, series: [...drawn, ...extras, ...lines ? [moments(live)] : []],
    textStyle: {fontFamily: "Arial, 'Liberation Sans', Helvetica, sans-serif"},
    grid: lines ? {left: y.nameGap + 16, right: 16, top: 22, bottom: 44} : {left: 4, right: live.kind === "bars" ? 46 : 18, top: 6, bottom: 24, containLabel: true},
    tooltip: {trigger: "axis", confine: true, axisPointer: {type: lines ? "line" : "shadow", axis: lines ? "x" : "y"},
      formatter: (/** @type {{seriesIndex: number, data: Item}[]} */ items) => tooltip(live, items)},
  };
}

/** @type {(figure: Element) => void} */
function enliven(figure) {
  /** @type {Live} */
  const live = JSON.parse(figure.querySelector("script").textContent);
  const shown = live.option.series.map(() => true), plot = element("div", "plot"), legend = element("div", "legend");
  plot.style.height = `${live.height}px`;
  figure.querySelector(".still").after(element("div", "interactive", legend, plot));
  const chart = echarts.init(plot, null, {renderer: "svg"});
  const draw = () => {
    // Otherwise ECharts reuses the shapes of one series' error bars for another's.
    chart.clear();
    chart.setOption(options(live, shown, plot.clientWidth));
  };
  live.keys?.forEach((key, i) => {
    legend.append(legendButton(new DOMParser().parseFromString(key, "image/svg+xml").documentElement, live.option.series[i].name ?? "", (on) => {
      shown[i] = on;
      draw();
    }));
  });
  draw();
  figure.classList.add("live");
  new ResizeObserver(() => {
    if (plot.clientWidth > 0 && plot.clientWidth !== chart.getWidth()) {
      chart.resize();
      draw();
    }
  }).observe(plot);
}

function showLiveCharts() {
  if (!("echarts" in window)) return;
  for (const figure of document.querySelectorAll(".chart:not(.live)")) {
    if (figure.closest("[hidden], details:not([open])")) continue;
    try {
      enliven(figure);
    } catch (error) {
      // The drawing stays, and the other charts are not held up.
      figure.querySelector(".interactive")?.remove();
      console.error(error);
    }
  }
}

document.querySelector("#point")?.addEventListener("change", showLiveCharts);
document.addEventListener("toggle", showLiveCharts, true);
showLiveCharts();
