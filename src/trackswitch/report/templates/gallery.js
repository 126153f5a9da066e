// Many small tracks at once, in the orders of report/gallery.py. A click opens one.

const PER_PAGE = 18;
let galleryPage = 0;

function galleryTracks({ values, descending }) {
  const analysed = TRACKS.filter(({ index }) => DATA.segments.totals[index]);
  const rank = ({ index }) => (values[index] === null ? Number.MAX_VALUE : descending ? -values[index] : values[index]);
  return analysed.filter(FILTERS.get(byId("gallery-filter").value)).sort((a, b) => rank(a) - rank(b));
}

function galleryTile(track, { values, caption }) {
  const value = values[track.index], name = DATA.sources.length > 1 ? `${track.id} · ${track.source.name}` : `Track ${track.id}`;
  const facts = [trackOutcome(track), caption && value !== null && `${caption} ${rounded(value)}`].filter(Boolean).join(" · ");
  const captions = [name, facts].map((text) => element("span", {}, text));
  return element("button", { title: `${name}\n${facts}`, onclick: () => openTrack(track) }, element("canvas"), element("canvas"), ...captions);
}

function drawGallery(page) {
  const order = DATA.orders[byId("gallery-order").value], all = galleryTracks(order);
  const first = (galleryPage = page) * PER_PAGE, tracks = all.slice(first, first + PER_PAGE);
  const tiles = tracks.map((track) => galleryTile(track, order));
  byId("gallery-tracks").replaceChildren(...tiles);
  const names = ({ source }) => (source.dimension > 1 ? ["x", "y"] : ["time", "x"]);
  const ranges = tracks.map((track) => names(track).map((name) => extent(name, [track])));
  const widest = [0, 1].map((axis) => Math.max(...ranges.map((own) => own[axis][1] - own[axis][0])));
  const widened = ([low, high], axis) => [(low + high - widest[axis]) / 2, (low + high + widest[axis]) / 2];
  tracks.forEach((track, i) => {
    const [x, y] = names(track), [xRange, yRange] = byId("gallery-scale").checked ? ranges[i].map(widened) : ranges[i];
    const path = new Chart(tiles[i].children[0], { x, y, xRange, yRange, bare: true });
    path.path(track, 1.1);
    path.faults(track);
    path.dot(track.start, "#1c2430", 2);
    const times = [SERIES.time[track.start], SERIES.time[track.stop - 1]];
    const strip = new Chart(tiles[i].children[1], { x: "time", xRange: times, yRange: [0, 1], bare: true });
    for (let point = track.start; point < track.stop - 1; point++) strip.column(point, 0, 1, colourAt(point));
    // A change of D or of direction keeps the class's colour, so only a mark shows it.
    const changes = changesIn(track);
    if (changes.length <= MOST_MARKS) for (const point of changes) strip.notch(point);
  });
  byId("gallery-back").disabled = !page;
  byId("gallery-next").disabled = first + PER_PAGE >= all.length;
  const total = counted(all.length, "analysed track") + (byId("sampled") ? " in the sample." : ".");
  byId("gallery-count").textContent = all.length ? `${first + 1} to ${first + tracks.length} of ${total}` : "No such track.";
}

byId("gallery").hidden = !DATA.segments.rows.length;
if (DATA.segments.rows.length) {
  byId("gallery-order").append(...DATA.orders.map(({ name }, index) => new Option(name, index)));
  byId("gallery-filter").append(...filterOptions());
  byId("gallery-order").onchange = byId("gallery-filter").onchange = () => drawGallery(0);
  byId("gallery-scale").onchange = () => drawGallery(galleryPage);
  byId("gallery-back").onclick = () => drawGallery(galleryPage - 1);
  byId("gallery-next").onclick = () => drawGallery(galleryPage + 1);
  onRedraw(() => drawGallery(galleryPage));
  drawGallery(0);
}
