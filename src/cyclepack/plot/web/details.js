// The panel: search, and the details of a site or a ring. Users' text is never taken for markup.
// A choice is {site} or {ring}; both count from 0, and a site's ring is -1 if it has none.

const REACH = 10; // Pixels around the pointer.
const MOST_FOUND = 12, MOST_LISTED = 200;
const [search, found, details] = ["search", "found", "details"].map((id) => document.getElementById(id));
const ringSites = (ring) => data.ring_sites.slice(data.ring_starts[ring], data.ring_starts[ring + 1]);
const ringCount = data.ring_starts.length - 1, gateways = new Set(data.gateways), leftOut = new Set(data.left_out);
// A ring's links, as pairs in a flat list. One that ends at another gateway has no closing link.
function ringLinks(ring) {
  const sites = ringSites(ring), pairs = sites.flatMap((v, i) => [v, sites[(i + 1) % sites.length]]);
  return gateways.has(sites.at(-1)) ? pairs.slice(0, -2) : pairs;
}
const ringOf = new Int32Array(x.length).fill(-1), next = new Int32Array(x.length).fill(-1);
const ringsAt = new Map(data.gateways.map((v) => [v, []]));
for (let ring = 0; ring < ringCount; ring++) {
  ringSites(ring).forEach((v, i, sites) => {
    if (gateways.has(v)) ringsAt.get(v).push(ring);
    else [ringOf[v], next[v]] = [ring, sites[(i + 1) % sites.length]];
  });
}
const ringNumbers = new Map(data.rings).get("ring") ?? [];
let pinned = null, showing = null;

function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

const label = ({ site, ring }) => (site === undefined ? `ring ${ringNumbers[ring]}` : data.names[site]);

function link(choice) {
  const button = element("button", label(choice) || "(no id)");
  button.onclick = () => visit(choice);
  return button;
}

function links(indices, kind = "site") {
  const rest = indices.length - MOST_LISTED;
  return [...indices.slice(0, MOST_LISTED).map((i) => link({ [kind]: i })), rest > 0 ? `and ${rest} more` : ""];
}

const rounded = (value) => (value >= 1000 ? Math.round(value).toLocaleString("en") : String(Number(value.toPrecision(4))));

function cell(name, value) {
  if (typeof value !== "number" || !data.lengths.includes(name)) return String(value);
  return data.unit && value >= 1000 ? `${(value / 1000).toFixed(2)} km` : `${rounded(value)} ${data.unit}`.trim();
}

// `special` holds the cells that are links.
function table(title, columns, row, special) {
  const cells = new Map(columns.map(([name, values]) => [name, values[row] ?? ""]));
  for (const [name, value] of cells) cells.set(name, value === "" ? [] : [cell(name, value)]);
  for (const [name, value] of Object.entries(special)) cells.set(name, value);
  const rows = [...cells].filter(([, parts]) => parts.some((part) => part !== ""));
  const lines = rows.map(([name, parts]) => element("tr", element("th", name), element("td", ...parts)));
  return [element("h2", title), element("table", ...lines)];
}

function show(choice) {
  if (choice?.site === showing?.site && choice?.ring === showing?.ring) return;
  showing = choice;
  const { site, ring = ringOf[site] ?? -1 } = choice ?? {};
  const parts = [], sites = ring < 0 ? [] : ringSites(ring);
  if (ring >= 0) parts.push(...table(`Ring ${ringNumbers[ring]}`, data.rings, ring, { ring: [], "in order": links(sites) }));
  if (site !== undefined) {
    const twins = everyone.filter((v) => v !== site && x[v] === x[site] && y[v] === y[site]);
    const special = { is_gateway: [], rings: links(ringsAt.get(site) ?? [], "ring"), "at the same place": links(twins) };
    if (ring >= 0) Object.assign(special, { ring: [link({ ring })], next: [link({ site: next[site] })] });
    const own = table(`${gateways.has(site) ? "Gateway" : "Site"} ${data.names[site]}`, data.sites, site, special);
    const others = data.others.length ? table("From the input", data.others, site, {}) : [];
    parts.unshift(...own);
    parts.push(...others);
  }
  details.replaceChildren(...parts);
  fill(layers.chosen_ring, strokes((ring < 0 ? (ringsAt.get(site) ?? []) : [ring]).flatMap(ringLinks)));
  fill(layers.chosen_site, places(site === undefined ? [] : [site]));
}

function pin(choice) {
  pinned = choice;
  show(choice);
  markRow(choice?.ring ?? ringOf[choice?.site]);
}

function visit(choice) {
  const { site, ring = ringOf[site] } = choice;
  // A site on a very long ring would be lost in the view of the whole.
  const whole = ring >= 0 && (site === undefined || ringSites(ring).length <= 12);
  frameSites(whole ? ringSites(ring) : [site, ...(ringsAt.get(site) ?? []).flatMap(ringSites)]);
  pin(choice);
}

// The site under the pointer, or else the ring whose line is there, if its layer is shown.
function at(px, py) {
  let site = -1, ring = -1, toSite = (REACH * unit) ** 2, toRing = toSite;
  const across = (v) => (period ? px - x[v] - period * Math.round((px - x[v]) / period) : px - x[v]);
  const tryLink = (u, v, own) => {
    const ax = across(u), ay = py - y[u], bx = xFrom(u, v) - x[u], by = y[v] - y[u];
    const along = Math.min(Math.max((ax * bx + ay * by) / (bx * bx + by * by), 0), 1);
    const away = (ax - along * bx) ** 2 + (ay - along * by) ** 2;
    if (away < toRing) [ring, toRing] = [own, away];
  };
  const withRings = layers.hops[0].visible;
  const isShown = (v) => (gateways.has(v) ? layers.gateways : leftOut.has(v) ? layers.left_out : layers.sites[0]).visible;
  for (let v = 0; v < x.length; v++) {
    const away = across(v) ** 2 + (py - y[v]) ** 2;
    if (away < toSite && isShown(v)) [site, toSite] = [v, away];
    if (withRings && next[v] >= 0) tryLink(v, next[v], ringOf[v]);
  }
  for (const own of withRings ? new Set([...ringsAt.values()].flat()) : []) {
    const start = data.ring_starts[own];
    tryLink(data.ring_sites[start], data.ring_sites[start + 1], own);
  }
  return site >= 0 ? { site } : ring >= 0 ? { ring } : null;
}

// Exact ids first, then "ring 12", then ids and at last other columns that hold the text.
function matches(typed) {
  const sought = typed.trim().toLowerCase();
  if (!sought) return [];
  const where = (texts, test) => everyone.filter((v) => test(texts[v]));
  const holds = (text) => text.toLowerCase().includes(sought);
  const exact = [
    ...where(data.names, (name) => name === typed),
    ...where(data.names, (name) => name.toLowerCase() === sought),
  ];
  let sites = new Set([...exact, ...where(data.names, holds)]);
  if (!sites.size) sites = new Set(data.others.flatMap(([, texts]) => where(texts, holds)));
  const choices = [...sites].map((site) => ({ site }));
  const ring = ringNumbers.indexOf(Number(sought.match(/^ring\s*(\d+)$/)?.[1]));
  if (ring >= 0) choices.splice(new Set(exact).size, 0, { ring });
  return choices;
}

search.oninput = () => {
  const choices = matches(search.value), rest = choices.length - MOST_FOUND;
  const remark = rest > 0 ? `and ${rest} more` : search.value.trim() && !choices.length ? "Nothing found." : "";
  found.replaceChildren(...choices.slice(0, MOST_FOUND).map(link), remark);
};

search.onkeydown = ({ key }) => {
  const [first] = key === "Enter" ? matches(search.value) : [];
  if (first) visit(first);
};

// Bokeh calls this with each of its events, and each change of the view.
let waiting = false;
function heard(event, models) {
  ({ plot, ground, layers } = models);
  if (event.event_name === "mousemove") show(at(event.x, event.y) ?? pinned);
  else if (event.event_name === "mouseleave") show(pinned);
  else if (event.event_name === "tap") pin(at(event.x, event.y));
  else if (event.event_name === "reset") frameAll();
  else if (!waiting) {
    // The two ranges and the two sides change one after the other.
    waiting = true;
    queueMicrotask(() => {
      waiting = false;
      const size = `${plot.inner_width} ${plot.inner_height}`;
      if (!(plot.inner_width > 1 && plot.inner_height > 1)) return;
      if (size === heard.size) return refresh();
      heard.size = size;
      refit();
    });
  }
}
