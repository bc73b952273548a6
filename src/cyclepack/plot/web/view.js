// What the plot shows. Bokeh is given only what is near the view, which keeps large maps smooth.
"use strict";

const data = JSON.parse(document.getElementById("data").textContent);
const { x, y, period } = data;
const everyone = Array.from(x.keys());
const MOST_MARKED = 3000, MOST_NAMED = 60, MOST_EDGES = 10000, MOST_BARRIERS = 300;
const EVERYWHERE = { left: -Infinity, right: Infinity, bottom: -Infinity, top: Infinity };

let plot, ground, layers;
let drawn = null; // The box that the layers were filled for, and how.
let unit = 0; // The map's units to a pixel.

// The x of site v as seen from site u: an edge may leave a world map at one side.
const xFrom = (u, v) => (period ? x[v] - period * Math.round((x[v] - x[u]) / period) : x[v]);

// How much longer the map is than the ground at a place.
const stretchAt = {
  mercator: (_, north) => (Math.cosh((2 * Math.PI * north) / period) * period) / (2 * Math.PI * data.earth),
  polar: (east, north) => 1 + (east ** 2 + north ** 2) / (2 * data.earth) ** 2,
  flat: () => 1,
}[data.projection];

// Those in a box, but only one in each square of so many pixels: it would hide the others.
function visible(sites, box, pixels = 3) {
  const side = pixels * unit, across = Math.ceil((box.right - box.left) / side) + 1;
  const taken = new Uint8Array(across * (Math.ceil((box.top - box.bottom) / side) + 1));
  return sites.filter((v) => {
    if (x[v] < box.left || x[v] > box.right || y[v] < box.bottom || y[v] > box.top) return false;
    const square = Math.floor((x[v] - box.left) / side) + across * Math.floor((y[v] - box.bottom) / side);
    return !taken[square] && (taken[square] = 1);
  });
}

function viewBox(scale = 1) {
  const { x_range: across, y_range: up } = plot;
  const dx = ((scale - 1) * (across.end - across.start)) / 2;
  const dy = ((scale - 1) * (up.end - up.start)) / 2;
  return { left: across.start - dx, right: across.end + dx, bottom: up.start - dy, top: up.end + dy };
}

// Pairs of sites, in a flat list, as one line with gaps: a glyph for each would be far slower.
function strokes(pairs, box = EVERYWHERE, { shortest = 0, most = Infinity } = {}) {
  const line = { x: [], y: [] };
  const add = (u, v) => {
    const far = xFrom(u, v);
    if (Math.max(x[u], far) < box.left || Math.min(x[u], far) > box.right) return;
    if (Math.max(y[u], y[v]) < box.bottom || Math.min(y[u], y[v]) > box.top) return;
    if (Math.abs(far - x[u]) + Math.abs(y[v] - y[u]) < shortest) return;
    if (line.x.at(-1) !== x[u] || line.y.at(-1) !== y[u]) {
      line.x.push(NaN, x[u]);
      line.y.push(NaN, y[u]);
    }
    // A stroke of no length is not drawn.
    line.x.push(far === x[u] && y[u] === y[v] ? far + 1.5 * unit : far);
    line.y.push(y[v]);
  };
  for (let i = 0; i < pairs.length; i += 2) {
    const u = pairs[i], v = pairs[i + 1];
    add(u, v);
    if (xFrom(u, v) !== x[v]) add(v, u);
    if (line.x.length > 3 * most) return { x: [], y: [] };
  }
  return line;
}

const places = (sites) => ({ x: sites.map((v) => x[v]), y: sites.map((v) => y[v]) });

// Halfway along each pair in a box, unless so many marks would hide the plan.
function middles(pairs, box) {
  const found = { x: [], y: [] };
  for (let i = 0; i < pairs.length; i += 2) {
    const u = pairs[i], v = pairs[i + 1], across = (x[u] + xFrom(u, v)) / 2, up = (y[u] + y[v]) / 2;
    if (across < box.left || across > box.right || up < box.bottom || up > box.top) continue;
    found.x.push(across);
    found.y.push(up);
  }
  return found.x.length > MOST_BARRIERS ? { x: [], y: [] } : found;
}

// The legend's boxes, by the layers that each one shows.
const SWITCHED = { used: ["hops", "sites"], left_out: ["left_out", "specks"], blocked: ["blocked", "barriers"] };
const switches = [...document.querySelectorAll("#switches input")];

function switchLayers() {
  for (const box of switches) {
    const own = (SWITCHED[box.name] ?? [box.name]).flatMap((name) => layers[name]);
    if (box.name === "streets" && box.checked && !plot.renderers.includes(own[0])) plot.renderers = [...own, ...plot.renderers];
    for (const layer of own) layer.visible = box.checked;
  }
}

for (const box of switches) box.onchange = () => layers && switchLayers();
// A page that is opened as a file sends no Referer, which OpenStreetMap's tile policy asks for.
if (data.needs_serving && !/^https?:$/.test(location.protocol)) {
  Object.assign(switches.at(-1), { checked: false, disabled: true });
  document.getElementById("unserved-page").hidden = false;
}

function fill(layer, columns, style = {}) {
  layer.glyph.setv(style);
  layer.data_source.data = columns;
}

// After each move. With many sites in view there are only hairlines; with few, every mark.
function refresh() {
  const view = viewBox();
  unit = (view.right - view.left) / plot.inner_width;
  const stretch = stretchAt((view.left + view.right) / 2, (view.bottom + view.top) / 2);
  ground.end = (view.right - view.left) / stretch;

  const count = visible(everyone, view).length;
  const level = count > MOST_MARKED ? 0 : count > 1000 ? 1 : count > MOST_NAMED ? 2 : 3;
  if (drawn?.level === level && unit < 2 * drawn.unit && unit > drawn.unit / 2) {
    const { left, right, bottom, top } = drawn.box;
    if (view.left >= left && view.right <= right && view.bottom >= bottom && view.top <= top) return;
  }
  const box = viewBox(1.5);
  drawn = { box, level, unit };
  const size = [0, 4.5, 6.5, 9][level], line_width = [1, 1.5, 2, 2.5][level];
  const marked = (sites) => places(level ? visible(sites, box) : []);
  const shortest = (size / 2) * unit; // A stroke that short lies under its sites' marks.
  data.groups.forEach(({ hops, sites }, i) => {
    fill(layers.hops[i], strokes(hops, box, { shortest }), { line_width });
    fill(layers.sites[i], marked(sites), { size });
  });
  fill(layers.left_out, marked(data.left_out), { size, line_width: 0.7 * line_width });
  fill(layers.specks, strokes(level ? [] : data.left_out.flatMap((v) => [v, v]), box));
  fill(layers.edges, strokes(level > 1 ? data.edges : [], box, { shortest, most: MOST_EDGES }));
  fill(layers.blocked, strokes(data.blocked, box, { most: MOST_EDGES }));
  fill(layers.barriers, middles(data.blocked, box), { size: Math.max(size + 3, 9) });
  const gateways = visible(data.gateways, box);
  fill(layers.gateways, places(gateways), { size: Math.max(1.7 * size, 6) });
  const namedGateways = gateways.length <= MOST_NAMED / 2 ? gateways : [];
  const named = visible(level === 3 ? [...gateways, ...everyone] : namedGateways, box, 20);
  // Bokeh would take text between $$ or \[ \] for a formula.
  const text = named.map((v) => data.names[v].slice(0, 24).replace(/[$\\]/g, "$&\u200b"));
  fill(layers.names, { ...places(named), text });
}

function look(middleX, middleY, newUnit) {
  const across = (newUnit * plot.inner_width) / 2, up = (newUnit * plot.inner_height) / 2;
  plot.x_range.setv({ start: middleX - across, end: middleX + across });
  plot.y_range.setv({ start: middleY - up, end: middleY + up });
  refresh();
}

function frame(xs, ys, margin, least) {
  const ends = (values) => [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
  const [left, right] = ends(xs), [bottom, top] = ends(ys);
  const across = Math.max(margin * (right - left), least), up = Math.max(margin * (top - bottom), least);
  look((left + right) / 2, (bottom + top) / 2, Math.max(across / plot.inner_width, up / plot.inner_height));
}

function frameAll() {
  const far = new Set(data.far), sites = places(everyone.filter((v) => !far.has(v)));
  if (x.length) frame(sites.x, sites.y, 1.15, data.edge);
  else frame([0], [0], 1, 1);
}

function frameSites(sites) {
  frame(sites.map((v) => xFrom(sites[0], v)), sites.map((v) => y[v]), 2.5, 2 * data.edge);
}

// The window has another size: keep the middle and the scale.
function refit() {
  const view = viewBox();
  if (unit) look((view.left + view.right) / 2, (view.bottom + view.top) / 2, unit);
  else frameAll();
  switchLayers();
}
