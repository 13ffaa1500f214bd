// The charts of the last minute. Each point is one sample of about a second.
import {count, find, milliseconds, percent, roundUp, setText, shorten, svg, whole} from "./dom.js";

const span = 60;

export function showCharts(state) {
  const samples = state.samples.filter(s => s.to > state.now - span);
  // The headline figures start at the last restart, so that they never mix two policies.
  const restart = state.restarts.at(-1);
  const current = samples.filter(s => s.from >= restart.at);
  const sum = field => current.reduce((total, s) => total + s[field], 0);
  const [interests, completed, failed] = [sum("interests"), sum("completed"), sum("failed")];
  const period = `in the last ${Math.round(Math.min(span, state.now - (current[0]?.from ?? state.now)))} s`;

  // Both figures cover only what has ended, so they can improve when a consumer is cut off. By Little's law, the
  // completed requests account for usual waiting ones. Many more than that means that requests are stuck.
  const usual = sum("latency_ms") / 1000 / (current.at(-1)?.to - current[0]?.from) || 0;
  for (const line of document.querySelectorAll(".unanswered")) {
    setText(line, `${count(state.waiting, "request")} waiting, ${whole(failed)} failed`);
    line.classList.toggle("failure", failed > 0 || state.waiting > 3 * usual + 5);
  }

  setText(find("#hits strong"), interests ? percent(sum("hits") / interests) : "–");
  setText(find("#hits p"), interests ? `Of ${count(interests, "Interest")} ${period}.` : "No recent Interests. Start the workload, or fetch an object.");
  draw(find("#hits svg"), state, samples, {top: 100, unit: "%", value: s => 100 * s.hits / s.interests, tip: s => percent(s.hits / s.interests)});

  setText(find("#latency strong"), completed ? milliseconds(sum("latency_ms") / completed) : "–");
  setText(find("#latency p"), (completed + failed ? `Of ${count(completed, "workload request")} ${period}.` : "No recent requests of the workload.") +
    (failed ? ` It leaves out ${count(failed, "failed request")}; red bars give their share.` : ""));
  const latency = s => s.latency_ms / s.completed;
  draw(find("#latency svg"), state, samples, {
    top: roundUp(Math.max(10, ...samples.map(latency).filter(Number.isFinite))), unit: " ms", value: latency,
    tip: s => milliseconds(latency(s)), failedShare: s => s.failed / (s.failed + s.completed),
  });
}

function draw(chart, state, samples, {top, unit, value, tip, failedShare}) {
  const {width, height} = chart.getBoundingClientRect();
  const left = 10 + 6.5 * `${top}${unit}`.length, right = width - 4, upper = 16, lower = height - 20;
  const x = time => Math.max(left, right - (state.now - time) / span * (right - left));
  const y = share => lower - share * (lower - upper);
  const parts = [];
  for (const share of [0, 0.5, 1]) {
    parts.push(svg("line", {class: "grid", x1: left, x2: right, y1: y(share), y2: y(share)}),
      svg("text", {x: left - 6, y: y(share) + 4, "text-anchor": "end"}, `${share * top}${unit}`));
  }
  for (const [age, text, anchor] of [[span, "60 s ago", "start"], [span / 2, "30 s ago", "middle"], [0, "now", "end"]]) {
    parts.push(svg("text", {x: x(state.now - age), y: height - 4, "text-anchor": anchor}, text));
  }

  // A dashed line marks each restart. Its policy is named if the next mark leaves room.
  let taken = width;
  for (const restart of state.restarts.filter(r => r.at > state.now - span).reverse()) {
    const at = x(restart.at), name = shorten(restart.policy, 16), room = 6.5 * name.length + 6;
    parts.push(svg("line", {class: "restart", x1: at, x2: at, y1: upper - 2, y2: lower}));
    const start = Math.min(at, width - room);
    if (start + room <= taken) parts.push(svg("text", {x: start, y: 10}, name));
    taken = start;
  }

  let path = "", previous = null;
  for (const s of samples) {
    if (failedShare && s.failed) {
      parts.push(svg("rect", {class: "failed", x: x(s.from), width: x(s.to) - x(s.from), y: y(failedShare(s)) - 1, height: lower - y(failedShare(s)) + 1}));
    }
    if (!Number.isFinite(value(s))) continue;
    const cx = x((s.from + s.to) / 2), cy = y(value(s) / top);
    path += `${previous?.to === s.from ? "L" : "M"}${cx} ${cy}`;
    parts.push(svg("circle", {class: "dot", cx, cy, r: 2}, svg("title", {}, tip(s))));
    previous = s;
  }
  chart.replaceChildren(...parts, svg("path", {class: "series", d: path}));
}
