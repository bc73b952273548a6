// The list of rings. A click on a row shows that ring, and one on a heading sorts by it.

const ROWS_AT_ONCE = 200;
const ringList = document.getElementById("rings"), ringRows = ringList.querySelector("tbody");
const ringColumns = new Map(data.rings);
const measure = ringColumns.has("cost") ? "cost" : "ring_length";
const listed = ["ring", "sites", "load", measure, "change"].filter((name) => ringColumns.get(name)?.[0] != null);
const ringOrder = Array.from({ length: ringCount }, (_, ring) => ring);
let markedRing = -1;

function ringRow(ring) {
  const swatch = element("b", "● ");
  swatch.style.color = data.palette[data.colours[ring]];
  const cells = listed.map((name) => {
    const value = ringColumns.get(name)[ring];
    if (name === "ring") return element("td", swatch, element("button", String(value)));
    if (name === "load" && data.capacity) {
      return element("td", `${rounded(value)} (${Math.round((100 * value) / data.capacity)}%)`);
    }
    return element("td", typeof value === "number" && !data.lengths.includes(name) ? rounded(value) : cell(name, value));
  });
  const row = element("tr", ...cells);
  row.onclick = () => visit({ ring });
  row.onmouseenter = () => layers && show({ ring });
  row.ariaCurrent = ring === markedRing ? "true" : null;
  return row;
}

// A long list grows as it is scrolled.
function listMore() {
  const count = ringRows.children.length;
  ringRows.append(...ringOrder.slice(count, count + ROWS_AT_ONCE).map(ringRow));
}

function markRow(ring) {
  markedRing = ring;
  ringRows.querySelector("[aria-current]")?.removeAttribute("aria-current");
  const row = ringRows.children[ringOrder.indexOf(ring)];
  if (!row) return;
  row.ariaCurrent = "true";
  // On a narrow screen the whole panel would scroll, away from the details.
  if (!matchMedia("(max-width: 45rem)").matches) row.scrollIntoView({ block: "nearest" });
}

function sortBy(name, heading, falling) {
  const values = ringColumns.get(name), sign = falling ? -1 : 1;
  const compare = (a, b) => (a > b) - (a < b);
  ringOrder.sort((a, b) => sign * compare(values[a], values[b]) || ringNumbers[a] - ringNumbers[b]);
  for (const each of headings) each.ariaSort = each !== heading ? null : falling ? "descending" : "ascending";
  ringRows.replaceChildren();
  ringList.scrollTop = 0;
  listMore();
}

const headings = listed.map((name) => {
  const heading = element("th", element("button", name === "ring_length" ? "distance" : name));
  // Of a figure, the largest matter most.
  const first = name === "ring" || name === "change" ? "ascending" : "descending";
  heading.onclick = () => sortBy(name, heading, (heading.ariaSort === first) !== (first === "descending"));
  return heading;
});

if (ringCount) {
  ringList.hidden = false;
  ringList.querySelector("thead").append(element("tr", ...headings));
  sortBy("ring", headings[0], false);
  ringList.onmouseleave = () => layers && show(pinned);
  ringList.onscroll = () => {
    if (ringList.scrollTop + 2 * ringList.clientHeight > ringList.scrollHeight) listMore();
  };
}
