// A map for each condition, which shows one of its files. A click opens the nearest track.

const CLICK_REACH = 20;

// Adds a map's controls and canvas to the page, and returns the function that draws it.
function addMap(condition, place) {
  const id = (name) => `map-${name}${place || ""}`;
  const files = DATA.sources.flatMap((source, index) => (source.condition === condition ? [index] : []));
  const choice = element("select", { id: id("source") }, ...files.map((index) => new Option(DATA.sources[index].name, index)));
  choice.value = DATA.tracks.source.find((index) => files.includes(index)) ?? files[0];
  const label = element("label", { hidden: DATA.sources.length < 2 }, condition ? element("b", {}, condition) : "File", " ", choice);
  const reset = element("button", { id: id("reset") }, "Zoom out"), count = element("p", { id: id("count"), className: "note" });
  const canvas = element("canvas", { id: id("canvas"), role: "img", ariaLabel: "Map of the tracks" });
  byId("maps").append(element("div", {}, element("div", { className: "controls" }, label, reset), canvas, count));

  let zoomed = null;
  function draw(ranges = zoomed) {
    const source = DATA.sources[choice.value];
    const [x, y] = source.dimension > 1 ? ["x", "y"] : ["time", "x"];
    const tracks = TRACKS.filter((track) => track.source === source);
    const [xRange, yRange] = ranges ?? [extent(x, tracks), extent(y, tracks)];
    const chart = new Chart(canvas, { x, y, xRange, yRange });
    const points = tracks.reduce((sum, { start, stop }) => sum + stop - start, 0);
    // Skipped tracks go underneath.
    for (const track of [...tracks].sort((a, b) => !a.reason - !b.reason))
      chart.path(track, points > 30000 && !ranges ? 0.7 : 1.1);
    chart.listen({ zoom: (...box) => draw(box), click: (...at) => openNearest(chart, tracks, at) });
    zoomed = ranges;
    reset.hidden = !ranges;
    const some = tracks.length < source.tracks ? `${tracks.length.toLocaleString("en")} of ` : "";
    const view = ["against time", "with y downwards, as in the image", "seen along z, with y downwards"];
    count.textContent = `${some}${counted(source.tracks, "track")}, ${view[source.dimension - 1]}.`;
  }
  choice.onchange = reset.onclick = () => draw(null);
  return draw;
}

function openNearest(chart, tracks, [x, y]) {
  let nearest = null, least = CLICK_REACH;
  for (const track of tracks)
    for (let i = track.start; i < track.stop; i++) {
      const [px, py] = chart.at(i), distance = Math.hypot(px - x, py - y);
      if (distance < least) [nearest, least] = [track, distance];
    }
  if (nearest) openTrack(nearest);
}

// A map's width is known only once all have been added.
for (const draw of CONDITIONS.map(addMap)) {
  onRedraw(draw);
  draw();
}
