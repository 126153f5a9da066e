// The track browser: a list, and the chosen track's path, coordinates, changes and segments.

const MOST_MARKS = 40;
const PROBABILITIES = DATA.probabilities.map(([motion, encoded]) => [motion, bytesOf(encoded)]);
let chosen = null, timeRange = null;

function listTracks() {
  const wanted = byId("track-search").value.trim().toLowerCase(), several = DATA.sources.length > 1;
  const matches = (track) => `${track.id}\n${several ? track.source.name : ""}`.toLowerCase().includes(wanted);
  const tracks = TRACKS.filter(FILTERS.get(byId("track-filter").value)).filter(matches);
  const groups = new Map(tracks.map(({ source }) => [source, several ? element("optgroup", { label: source.name }) : new DocumentFragment()]));
  for (const track of tracks) groups.get(track.source).append(new Option(`${track.id} · ${trackOutcome(track)}`, track.index));
  byId("track-list").replaceChildren(...groups.values());
  byId("track-list").value = chosen?.index;
  byId("track-count").textContent = counted(tracks.length, "track") + (byId("sampled") ? " of the sample" : "");
}

function showTrack(track) {
  chosen = track;
  byId("track-list").value = track.index;
  byId("track-title").textContent = `Track ${track.id} of ${track.source.name}`;
  const details = (DATA.details.rows[track.index] ?? []).map((text, i) => text !== "–" && `${DATA.details.header[i]} ${text}`);
  const thinned = track.stride > 1 && `drawn with one point in ${track.stride}`;
  const facts = [counted(track.n_points, "point"), track.motion, ...details, track.reason, thinned];
  byId("track-facts").textContent = facts.filter(Boolean).join(" · ");
  fillTable("track-changes", DATA.changes);
  fillTable("track-segments", DATA.segments, (row) => {
    drawTrack(timesIn(DATA.segments, row, ["start_frame", "end_frame"]));
    byId("track-view").scrollIntoView({ block: "nearest" });
  });
  drawTrack(null);
}

const rowsOf = ({ rows, offsets }) => rows.slice(offsets[chosen.index], offsets[chosen.index + 1]);

// The times of a row's frames; NaN for a column that the method does not have.
const timesIn = ({ columns }, row, names) =>
  names.map((name) => row[columns.indexOf(name)] * (chosen.source.dt ?? 1));

function fillTable(id, table, click) {
  const { header, columns, numeric, totals } = table, own = rowsOf(table);
  const isLimit = (name) => /_(low|high)$/.test(name) && columns.includes(name.replace(/_(low|high)$/, ""));
  const shown = columns.map((name, i) => !isLimit(name) && own.some((row) => row[i] !== "–"));
  const content = (row, i) => {
    const [low, high] = ["low", "high"].map((end) => row[columns.indexOf(`${columns[i]}_${end}`)] ?? "–");
    const interval = row === header || low === "–" ? [] : [element("small", {}, `${low} to ${high}`)];
    return [row !== header && DATA.motions.includes(row[i]) ? swatchLabel(row[i]) : row[i], ...interval];
  };
  const cells = (tag, row) =>
    row.flatMap((_, i) => (shown[i] ? [element(tag, { className: numeric[i] ? "number" : "" }, ...content(row, i))] : []));
  const head = element("thead", {}, element("tr", {}, ...cells("th", header)));
  const body = element("tbody", {}, ...own.map((row) => element("tr", { onclick: () => click?.(row) }, ...cells("td", row))));
  const total = totals[chosen.index];
  const more = own.length < total ? `The first ${own.length} of ${total}; the CSV file has all.` : "";
  byId(id).hidden = !own.length;
  byId(id).querySelector(".scroll").replaceChildren(element("table", {}, head, body), more);
  fitTable(byId(id).querySelector(".scroll"));
}

function openTrack(track) {
  showTrack(track);
  byId("tracks").scrollIntoView();
}

function drawTrack(range) {
  let { start, stop } = chosen;
  while (range && start < stop - 2 && SERIES.time[start + 1] <= range[0]) start++;
  while (range && stop > start + 2 && SERIES.time[stop - 2] >= range[1]) stop--;
  timeRange = range;
  byId("track-reset").hidden = !range;
  const span = { start, stop }, width = stop - start > 3000 ? 0.7 : 1.4;
  let changes = changesIn(span);
  const crowded = changes.length > MOST_MARKS;
  if (crowded) changes = [];
  byId("track-crowded").hidden = !crowded;
  const intervals = crowded ? [] : rowsOf(DATA.changes).map((row) => timesIn(DATA.changes, row, ["frame_low", "frame_high"]));
  const chart = (canvas, x, y, showX) =>
    new Chart(canvas, { x, y, xRange: extent(x, [span]), yRange: y === "probability" ? [0, 1] : extent(y, [span]), showX });

  byId("track-path").hidden = chosen.source.dimension < 2;
  if (chosen.source.dimension > 1) {
    const path = chart(byId("track-path"), "x", "y");
    path.path(span, width);
    path.faults(span);
    for (const point of changes) path.dot(point, "white");
    if (start < stop) path.dot(start, "#1c2430");
  }

  const names = [...["x", "y", "z"].slice(0, chosen.source.dimension).filter((name) => name in SERIES), ...DATA.traces];
  if (PROBABILITIES.length) names.push("probability");
  const canvases = names.map((name) => element("canvas", { role: "img", ariaLabel: `${name} over time` }));
  byId("track-series").replaceChildren(...canvases);
  names.forEach((name, i) => {
    const series = chart(canvases[i], "time", name, i === names.length - 1);
    if (name === "probability") stackProbabilities(series, span);
    else {
      for (const interval of intervals) series.band(...interval);
      for (const point of changes) series.rule(point);
      series.path(span, width);
      series.faults(span);
    }
    series.listen({ zoom: drawTrack, fullHeight: true });
  });
  drawMsd(byId("track-msd"), msdOf(chosen, span));
}

function stackProbabilities(chart, { start, stop }) {
  for (let i = start; i < stop - 1; i++) {
    let below = 0;
    for (const [motion, values] of PROBABILITIES) chart.column(i, below, (below += values[i] / 255), DATA.colours[motion]);
  }
}

byId("track-filter").append(...filterOptions());
byId("track-filter").onchange = byId("track-search").oninput = listTracks;
byId("track-list").onchange = ({ target }) => target.value && showTrack(TRACKS[target.value]);
byId("track-reset").onclick = () => drawTrack(null);
onRedraw(() => chosen && drawTrack(timeRange));
listTracks();
byId("tracks").hidden = !TRACKS.length;
if (TRACKS.length)
  showTrack(TRACKS.find((track) => track.n_changepoints) ?? TRACKS.find((track) => !track.reason) ?? TRACKS[0]);
