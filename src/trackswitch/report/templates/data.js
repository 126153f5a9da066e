// The tracks that report/viewer.py put in the page. Users' text only ever becomes text nodes.

const byId = (id) => document.getElementById(id);
const DATA = JSON.parse(byId("viewer-data").textContent);
const FAULT = 4, CHANGE = 8, BEFORE_GAP = 16;

function bytesOf(base64) {
  const text = atob(base64), bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

const FLAGS = bytesOf(DATA.flags);

const TRACKS = DATA.tracks.id.map((id, index) => ({
  ...Object.fromEntries(Object.entries(DATA.tracks).map(([name, values]) => [name, values[index]])),
  index,
  source: DATA.sources[DATA.tracks.source[index]],
  start: DATA.offsets[index],
  stop: DATA.offsets[index + 1],
}));

// Each is an array over all points: frame, time, the coordinates and the method's traces.
const SERIES = {};
for (const [name, encoded] of Object.entries(DATA.series)) {
  const values = (SERIES[name] = Float64Array.from(new Float32Array(bytesOf(encoded).buffer)));
  for (const { index, start, stop } of TRACKS)
    for (let i = start; i < stop; i++) values[i] += DATA.origins[name][index];
}
SERIES.time = SERIES.frame.slice();
for (const { source, start, stop } of TRACKS)
  for (let i = start; i < stop; i++) SERIES.time[i] *= source.dt ?? 1;

function changesIn({ start, stop }) {
  const points = [];
  for (let i = start; i < stop; i++) if (FLAGS[i] & CHANGE) points.push(i);
  return points;
}

function axisLabel(name) {
  const others = { lag: `lag time (${DATA.units.time})`, msd: `MSD (${DATA.units.length}²)`, probability: "probability" };
  if (name in others) return others[name];
  if (DATA.traces.includes(name)) return name.replaceAll("_", " ");
  return `${name} (${name === "time" ? DATA.units.time : DATA.units.length})`;
}

const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

function swatchLabel(name, colour = DATA.colours[name]) {
  const swatch = element("i");
  swatch.style.background = colour;
  return element("span", { className: "motion" }, swatch, name);
}

const CONDITIONS = [...new Set(DATA.sources.map(({ condition }) => condition))];
const rounded = (value) => (Number.isInteger(value) && value < 1e9 ? value.toLocaleString("en") : String(Number(value.toPrecision(3))));

// The subsets of tracks that the list and the gallery offer.
const FILTERS = new Map([
  ["All tracks", () => true],
  ["With a change", (track) => track.n_changepoints > 0],
  ["Without a change", (track) => !track.n_changepoints],
  ...[...new Set(DATA.tracks.motion)].sort().map((m) => [`Motion: ${m}`, (track) => track.motion === m]),
  ...CONDITIONS.filter(Boolean).map((c) => [`Condition: ${c}`, (track) => track.source.condition === c]),
]);
const filterOptions = () => [...FILTERS.keys()].map((name) => new Option(name, name));

function trackOutcome(track) {
  if (track.n_changepoints) return counted(track.n_changepoints, "change");
  return DATA.segments.totals[track.index] ? track.motion : "skipped";
}
