// One track's mean squared displacement, as summaries/msd.py computes it.

// How many independent displacements `pairs` overlapping ones are worth, in free diffusion.
function independentPairs(pairs, lag) {
  let overlap = 0;
  for (let k = 1; k < Math.min(pairs, lag); k++) overlap += (pairs - k) * (1 - k / lag) ** 2;
  return pairs ** 2 / (pairs + 2 * overlap);
}

// Returns {lag, time, msd, factor} up to a quarter of the span; the 95% band is msd ×/÷ factor.
function msdOf({ source, stride }, { start, stop }) {
  const axes = ["x", "y", "z"].slice(0, source.dimension).map((name) => SERIES[name]).filter(Boolean);
  const pointAt = new Map();
  for (let i = start; i < stop; i++) pointAt.set(SERIES.frame[i], i);
  if (pointAt.size < stop - start) return [];
  const frames = (SERIES.frame[stop - 1] - SERIES.frame[start]) / stride + 1;
  return DATA.lags.filter((lag) => lag <= Math.max(frames / 4, 4)).flatMap((lag) => {
    let total = 0, pairs = 0;
    for (const [frame, i] of pointAt) {
      const j = pointAt.get(frame + lag * stride);
      if (j === undefined) continue;
      for (const values of axes) total += (values[j] - values[i]) ** 2;
      pairs++;
    }
    if (!(total > 0 && total < Infinity)) return [];
    const weight = independentPairs(frames - lag, lag) * Math.min(pointAt.size / frames, 1);
    const factor = Math.exp(1.96 * Math.sqrt(2 / (axes.length * weight)));
    return [{ lag: lag * stride, time: lag * stride * (source.dt ?? 1), msd: total / pairs, factor }];
  });
}

function drawMsd(canvas, curve) {
  canvas.hidden = canvas.nextElementSibling.hidden = curve.length < 2;
  if (canvas.hidden) return;
  const line = (power) => curve.map(({ time, msd, factor }) => [time, msd * factor ** power].map(Math.log10));
  const middle = line(0), band = [...line(1), ...line(-1).reverse()];
  const range = (axis, margin) => {
    const values = middle.map((point) => point[axis]);
    return [Math.min(...values) - margin, Math.max(...values) + margin];
  };
  const chart = new Chart(canvas, { x: "lag", y: "msd", xRange: range(0, 0.05), yRange: range(1, 0.35), logarithmic: true });
  const { pen } = chart, trace = (points) => {
    pen.beginPath();
    for (const [x, y] of points) pen.lineTo(chart.toX(x), chart.toY(y));
  };
  Object.assign(pen, { fillStyle: "#1c243020", strokeStyle: "#1c2430", lineWidth: 1.6 });
  trace(band);
  pen.fill();
  trace(middle);
  pen.stroke();
  const [x, y] = middle[0];
  Object.assign(pen, { strokeStyle: "#566070", lineWidth: 1 });
  pen.setLineDash([2, 3]);
  trace([[x, y], [x + 3, y + 3]]);
  pen.stroke();
}
