// The map. The lab gives each router its place on the report's map, and this file scales that to the window.
import {find, percent, roundUp, scaled, setText, shorten, svg} from "./dom.js";

export class NetworkMap {
  // select is called with {router} or {link} when one is clicked.
  constructor(network, select) {
    Object.assign(this, {network, select, element: find("#map")});
    const isRouter = id => network.nodes[id].role === "router";
    this.routers = network.nodes.map((node, id) => ({...node, id, roles: new Set()})).filter(r => isRouter(r.id));
    this.byID = new Map(this.routers.map(r => [r.id, r]));
    for (const node of network.nodes) this.byID.get(node.router).roles.add(node.role);
    this.links = network.links.flatMap(([a, b], id) => isRouter(a) && isRouter(b) ? [{id, a: this.byID.get(a), b: this.byID.get(b)}] : []);
    this.peaks = [];
  }

  // draw makes the elements anew, for the present size of the window.
  draw() {
    const width = this.element.getBoundingClientRect().width, narrow = width < 600;
    const extent = axis => [Math.min(...this.routers.map(r => r[axis])), Math.max(...this.routers.map(r => r[axis]))];
    const [left, right] = extent("x"), [top, bottom] = extent("y");
    const margin = narrow ? 30 : 44, tallest = narrow ? 440 : Math.max(380, innerHeight - 360);
    const scale = Math.min(1.6, (width - 2 * margin) / (right - left), (tallest - 2 * margin) / (bottom - top));
    // One axis may be stretched a little, to use the room that the other leaves.
    const scaleX = Math.min(1.5 * scale, 1.6, (width - 2 * margin) / (right - left));
    const scaleY = Math.min(1.5 * scale, 1.6, (tallest - 2 * margin) / (bottom - top));
    const height = Math.max(160, (bottom - top) * scaleY + 2 * margin);
    for (const r of this.routers) {
      r.cx = width / 2 + (r.x - (left + right) / 2) * scaleX;
      r.cy = height / 2 + (r.y - (top + bottom) / 2) * scaleY;
    }
    let nearest = Infinity;
    for (const a of this.routers) {
      for (const b of this.routers) if (a.id < b.id) nearest = Math.min(nearest, Math.hypot(a.cx - b.cx, a.cy - b.cy));
    }
    this.radius = Math.max(3, Math.min(narrow ? 12 : 16, (this.routers.length < 50 ? 0.42 : 0.34) * nearest));
    this.paths = svg("g");
    this.rings = svg("g");
    this.shownFetch = undefined;
    this.element.setAttribute("height", height);
    this.element.replaceChildren(...this.links.map(l => this.drawLink(l)), this.paths, ...this.routers.map(r => this.drawRouter(r)), this.rings);
    this.drawNames(width, height);
  }

  button(choice, attributes, ...children) {
    const element = svg("g", {role: "button", tabindex: 0, ...attributes}, svg("title"), ...children);
    element.onclick = () => this.select(choice);
    element.onkeydown = event => {
      if (event.key !== "Enter" && event.key !== " ") return;
      event.preventDefault();
      this.select(choice);
    };
    return element;
  }

  drawLink(link) {
    const ends = {x1: link.a.cx, y1: link.a.cy, x2: link.b.cx, y2: link.b.cy};
    link.wire = svg("line", {class: "wire", ...ends});
    return link.element = this.button({link: link.id}, {class: "link", "data-link": link.id}, svg("line", {class: "target", ...ends}), link.wire);
  }

  reach(router) { return this.radius + (router.roles.has("producer") ? 4 : 0); }

  drawRouter(router) {
    const reach = this.reach(router), inner = this.radius - (this.radius > 6 ? 2 : 0.8);
    // A stroke as wide as its circle fills a slice of it.
    router.fill = svg("circle", {class: "fill", r: inner / 2, "stroke-width": inner, pathLength: 100});
    return router.element = this.button({router: router.id},
      {class: router.roles.has("consumer") ? "router consumer" : "router", "data-router": router.id, transform: `translate(${router.cx} ${router.cy})`},
      svg("circle", {class: "target", r: reach + 6}),
      ...router.roles.has("producer") ? [svg("rect", {class: "producer", x: -reach, y: -reach, width: 2 * reach, height: 2 * reach, rx: 3})] : [],
      svg("circle", {class: "body", r: this.radius}), router.fill);
  }

  // drawNames puts each name on the side that is farthest from the router's links. A name that would
  // cover a router or another name is left to the router's tooltip.
  drawNames(width, height) {
    const square = r => ({x: r.cx - this.reach(r), y: r.cy - this.reach(r), width: 2 * this.reach(r), height: 2 * this.reach(r)});
    const overlap = (a, b) => a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
    const taken = this.routers.map(square);
    const named = this.routers.filter(r => this.routers.length <= 250 || r.roles.has("producer")).sort((a, b) => b.roles.has("producer") - a.roles.has("producer"));
    const labels = named.map(r => this.element.appendChild(svg("text", {"dominant-baseline": "central"}, shorten(r.name, 20))));
    const lengths = labels.map(label => label.getComputedTextLength());
    named.forEach((r, i) => {
      const bearings = this.links.filter(l => l.a === r || l.b === r).map(l => l.a === r ? l.b : l.a).map(p => Math.atan2(p.cy - r.cy, p.cx - r.cx));
      const sides = [2, 6, 0, 4, 1, 3, 7, 5].map(eighth => eighth * Math.PI / 4).map(angle => {
        const [dx, dy, gap] = [Math.cos(angle), Math.sin(angle), this.reach(r) + (this.radius > 8 && named.length < 50 ? 6 : 3)];
        const [across, down] = [Math.round(dx), Math.round(dy)];
        const x = r.cx + dx * gap + (across - 1) * lengths[i] / 2;
        return {
          x: across ? x : Math.max(2, Math.min(x, width - lengths[i] - 2)), y: r.cy + dy * gap + 6 * (down - 1), width: lengths[i], height: 12,
          crowding: Math.max(0.3, ...bearings.map(bearing => Math.cos(bearing - angle))),
        };
      });
      const box = sides.sort((a, b) => a.crowding - b.crowding)
        .find(b => b.x >= 0 && b.y >= 0 && b.x + b.width <= width && b.y + b.height <= height && !taken.some(other => overlap(b, other)));
      if (!box) return labels[i].remove();
      labels[i].setAttribute("x", box.x);
      labels[i].setAttribute("y", box.y + 6);
      taken.push({...box, x: box.x - 3, width: box.width + 6});
    });
  }

  show(state, selection) {
    for (const r of this.routers) {
      const cache = state.nodes[r.id].cache, share = cache ? cache.used / cache.size : 0;
      r.fill.style.strokeDasharray = `${100 * share} 100`;
      r.element.classList.toggle("uncached", !cache);
      r.element.classList.toggle("selected", selection.router === r.id);
      setText(r.element.firstChild, `${r.name}: ${cache ? percent(share) + " full" : "no cache"}`);
    }
    // The scale follows the highest load of the last minute, so that a link's width can be seen to change.
    const load = l => state.loads?.[l.id] ?? 0;
    this.peaks = [...this.peaks.filter(p => p.at > state.now - 60), {at: state.now, load: Math.max(0, ...this.links.map(load))}];
    const top = roundUp(Math.max(1e5, ...this.peaks.map(p => p.load)));
    const hot = l => state.links[l.id].rate_bps > 0 && load(l) > 0.9 * state.links[l.id].rate_bps;
    setText(find("#scale"), `Load of ${scaled(top, "bit/s")}`);
    find("#uncached").hidden = this.routers.every(r => state.nodes[r.id].cache);
    find("#full").hidden = !state.links.some(l => l.rate_bps > 0);
    for (const l of this.links) {
      const up = state.links[l.id].up;
      l.wire.style.strokeWidth = up ? 1.5 + 7.5 * load(l) / top : 2.5;
      for (const [name, on] of Object.entries({down: !up, loaded: load(l) > 0, hot: hot(l), selected: selection.link === l.id})) l.element.classList.toggle(name, on);
      setText(l.element.firstChild, `${l.a.name} – ${l.b.name}: ${up ? scaled(load(l), "bit/s") : "cut"}`);
    }
    if (this.shownFetch !== (state.fetch?.at ?? null)) this.drawFetch(state.fetch);
  }

  // drawFetch draws the last get. Consumers and producers are shown by their routers.
  drawFetch(fetch) {
    this.shownFetch = fetch?.at ?? null;
    const place = id => this.byID.get(this.network.nodes[id].router);
    const ring = (id, kind, gap) => svg("circle", {class: `path ${kind}`, cx: place(id).cx, cy: place(id).cy, r: this.reach(place(id)) + gap});
    const paths = fetch?.paths ?? [];
    this.paths.replaceChildren(...paths.flatMap(path => path.steps.filter(s => place(s.from) !== place(s.to)).map(s => svg("line", {
      class: path.steps.length === path.hops ? "path" : "path possible", x1: place(s.from).cx, y1: place(s.from).cy, x2: place(s.to).cx, y2: place(s.to).cy,
    }))));
    this.rings.replaceChildren(...fetch ? [ring(fetch.node, "asker", 4)] : [], ...paths.map(path => ring(path.server, "server", 4)));
  }
}
