// What tracks are coloured by. One choice holds for the map, the gallery and the track browser.

const COLOURINGS = DATA.colourings.map((one) => ({ ...one, codes: bytesOf(one.codes) }));
let colouring = COLOURINGS[0];

const colourAt = (point) => colouring.palette[colouring.codes[point]][1];

// Calls `draw` whenever the colours or the window's size change.
function onRedraw(draw) {
  for (const event of ["resize", "recolour"]) window.addEventListener(event, () => draw());
}

// A legend of the colours in use, or a logarithmic scale between two limits.
function colourKey() {
  const { palette, limits, codes } = colouring, used = new Set(codes);
  const named = palette.filter((_, code) => used.has(code) && (!limits || code === palette.length - 1));
  const labels = named.map(([name, colour]) => swatchLabel(name, colour));
  if (!limits) return labels;
  const scale = element("i", { className: "scale" });
  scale.style.background = `linear-gradient(to right, ${palette.slice(0, -1).map(([, colour]) => colour)})`;
  return [`≤ ${rounded(limits[0])}`, scale, `≥ ${rounded(limits[1])} (log scale)`, ...labels];
}

function colourBy(index) {
  colouring = COLOURINGS[index];
  for (const choice of document.querySelectorAll(".colour-by")) choice.value = index;
  for (const key of document.querySelectorAll(".colour-key")) key.replaceChildren(...colourKey());
  window.dispatchEvent(new Event("recolour"));
}

for (const choice of document.querySelectorAll(".colour-by")) {
  choice.append(...COLOURINGS.map(({ label }, index) => new Option(label, index)));
  choice.onchange = () => colourBy(choice.value);
}
colourBy(0);
