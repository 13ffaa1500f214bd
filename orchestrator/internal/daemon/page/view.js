// The live page of a lab: it asks for the lab's state every second, and sends the controls' commands.
import {showCharts} from "./charts.js";
import {count, find, html, milliseconds, percent, scaled, setText, whole} from "./dom.js";
import {NetworkMap} from "./map.js";

let network, map, state, selection = {}, shownFetch, shownContents;
// pendingCommands counts the commands in progress, and ended says that the lab no longer answers.
let pendingCommands = 0, ended = false;

async function ask(path, command) {
  const response = await fetch(path, command && {method: "POST", body: JSON.stringify(command)});
  if (!response.ok) throw new Error((await response.text()).trim());
  return response.json();
}

function warn(text) {
  find("#alert").hidden = !text;
  setText(find("#alert"), text && text[0].toUpperCase() + text.slice(1));
}

// send disables a control until its command is done.
async function send(control, command) {
  control.disabled = true;
  pendingCommands++;
  warn("");
  const after = await ask("command", command).catch(error => warn(error.message));
  pendingCommands--;
  control.disabled = ended;
  show(after ?? state);
}

function show(next) {
  if (state && next.now < state.now) return; // Answers can overtake each other.
  state = next;
  showControls();
  map.show(state, selection);
  showCharts(state);
  showFetch();
  showDetails();
}

function showControls() {
  const policy = find("#policy"), {workload} = state;
  if (![...policy.options].some(option => option.value === state.policy)) policy.append(new Option(state.policy, state.policy));
  if (!pendingCommands && policy.value !== state.policy) policy.value = state.policy;
  const running = workload.state === "running";
  setText(find("#start"), running ? "Restart workload" : "Start workload");
  setText(find("#workload"), running ? `${state.warming_up ? "Warming up" : "Running"}, ${Math.floor(100 * workload.done)}%` :
    `Workload ${workload.state}${workload.reason ? ": " + workload.reason : ""}`);
  find("#progress").value = workload.done;
}

const nameOf = id => network.nodes[id].name;

function showFetch() {
  const {fetch} = state;
  if (shownFetch === (fetch?.at ?? null)) return;
  shownFetch = fetch?.at ?? null;
  if (!fetch) {
    return find("#fetched").replaceChildren(html("p", {class: "muted"}, `Give a number from 1 (the most popular) to ${whole(network.objects)}, or an NDN name. The map shows the path.`));
  }
  const heading = html("p", {}, html("strong", {}, fetch.name), ` at ${nameOf(fetch.node)}`, fetch.error ? " failed" : ` took ${milliseconds(fetch.latency_ms)}`);
  find("#fetched").replaceChildren(heading, ...fetch.error ? [html("p", {class: "failure"}, fetch.error)] : fetch.paths.map(path => {
    const source = {cache: "from the cache of", producer: "from", aggregated: "shared with another Interest at"}[path.outcome];
    const way = path.steps.length === path.hops ? [fetch.node, ...path.steps.map(s => s.to)].map(nameOf).join(" → ") :
      path.steps.length ? "The routes allow several paths of this length. The map dots them all." : "The present routes do not tell which path that was.";
    return html("div", {class: "way"}, html("p", {}, `${count(path.chunks, "chunk")} ${source} ${nameOf(path.server)}, ${count(path.hops, "hop")}`), html("p", {class: "muted"}, way));
  }));
}

// select shows a router with its links and contents, or one link. The rows stay until the next
// selection, so that an update never takes a button from under the pointer.
function select(choice) {
  selection = choice;
  const ids = [...network.links.keys()].filter(id => id === choice.link || network.links[id].includes(choice.router));
  find("#links").hidden = !ids.length;
  find("#links tbody").replaceChildren(...ids.map(id => {
    const button = html("button");
    button.onclick = () => send(button, {op: "link", node: state.links[id].a, peer: state.links[id].b, state: state.links[id].up ? "down" : "up"});
    const name = network.links[id].filter(end => end !== choice.router).map(nameOf).join(" – ");
    return html("tr", {"data-link": id}, html("td", {}, name), html("td", {class: "number"}), html("td", {class: "number"}), html("td", {class: "number"}, button));
  }));
  find("#contents").hidden = true;
  shownContents = undefined;
  show(state);
  showContents().catch(error => warn(error.message));
}

function showDetails() {
  for (const row of find("#links tbody").rows) {
    const link = state.links[row.dataset.link], load = state.loads?.[row.dataset.link] ?? 0;
    setText(row.cells[1], milliseconds(link.delay_ms));
    setText(row.cells[2], link.up ? scaled(load, "bit/s") : "cut");
    row.cells[2].classList.toggle("failure", !link.up);
    setText(row.cells[3].firstChild, link.up ? "Cut" : "Restore");
  }
  let title = "Routers and links", summary = "Click a router on the map to see what it holds, or a link to cut it.";
  if (selection.router !== undefined) {
    const {cache, interests, hits} = state.nodes[selection.router];
    title = nameOf(selection.router);
    summary = !cache ? "It has no cache." : `It holds ${whole(cache.used)} of ${whole(cache.size)} ${cache.unit}.` +
      (interests ? ` Its cache answered ${percent(hits / interests)} of ${count(interests, "Interest")}, not counting the warm-up.` : "");
  } else if (selection.link !== undefined) {
    const link = state.links[selection.link];
    title = `${link.a} – ${link.b}`;
    summary = `Its rate is ${link.rate_bps ? scaled(link.rate_bps, "bit/s") : "unlimited"}, and it loses ${percent(link.loss)} of packets. The load is that of its busier direction.`;
  }
  setText(find("#selected"), title);
  setText(find("#summary"), summary);
}

async function showContents() {
  const {router} = selection;
  if (router === undefined) return;
  const cache = await ask(`cache?router=${encodeURIComponent(nameOf(router))}`);
  if (router !== selection.router || shownContents === JSON.stringify(cache)) return;
  shownContents = JSON.stringify(cache);
  find("#contents").hidden = !cache.objects;
  setText(find("#objects"), count(cache.objects, "cached object"));
  find("#contents tbody").replaceChildren(...cache.rows.map(row => html("tr", {}, html("td", {}, row.name),
    html("td", {}, row.chunks.map(([first, last]) => first === last ? first : `${first}–${last}`).join(", ")), html("td", {class: "number"}, scaled(row.bytes, "B")))));
  const more = cache.objects - cache.rows.length;
  setText(find("#contents p"), more ? `And ${count(more, "more object")}. The command "cachenet cache" lists them all.` : "");
}

function setUp() {
  document.title = `${network.lab} · cachenet lab`;
  map = new NetworkMap(network, select);
  setText(find("#lab"), network.lab);
  setText(find("#facts"), `${network.scenario} on ${network.backend} · ${count(map.routers.length, "router")}, ${count(map.links.length, "link")}, ${count(network.objects, "object")}`);
  const group = (label, names) => names.length ? [html("optgroup", {label}, ...names.map(name => new Option(name, name)))] : [];
  const having = role => network.nodes.filter(node => node.role === role).map(node => node.name);
  find("#policy").append(...group("In the scenario", network.listed), ...group("Others", network.others));
  find("#asker").append(...group("Consumers", having("consumer")), ...group("Routers", having("router")), ...group("Producers", having("producer")));
  find("#policy").onchange = ({target}) => send(target, {op: "policy", policy: target.value});
  find("#start").onclick = ({target}) => send(target, {op: "start"});
  find("#get").onsubmit = event => {
    event.preventDefault();
    send(find("#fetch"), {op: "get", node: find("#asker").value, object: find("#object").value.trim()});
  };
  map.draw();
  addEventListener("resize", () => {
    map.draw();
    if (state) show(state);
  });
}

// poll keeps asking after a failure, since a tunnel to the lab may come back.
async function poll() {
  let failed = false;
  try {
    if (!network) {
      network = await ask("network");
      setUp();
    }
    show(await ask("state"));
    await showContents();
  } catch (error) {
    failed = true;
    warn(error instanceof TypeError ? "The lab does not answer. It has ended, or its page was stopped." : error.message);
  }
  if (failed !== ended) {
    document.body.classList.toggle("ended", ended = failed);
    for (const control of document.querySelectorAll("button, select, input")) control.disabled = ended;
    if (!ended) warn("");
  }
  setTimeout(poll, ended ? 5000 : 1000);
}

poll();
