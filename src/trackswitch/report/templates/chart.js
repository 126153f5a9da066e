// Axes and paths on a canvas. A span is anything with the `start` and `stop` of some points.

function extent(name, spans) {
  let low = Infinity, high = -Infinity;
  for (const { start, stop } of spans)
    for (let i = start; i < stop; i++) {
      const value = SERIES[name][i];
      if (Number.isFinite(value)) { low = Math.min(low, value); high = Math.max(high, value); }
    }
  if (low > high) return [0, 1];
  const margin = 0.04 * (high - low) || 1e-3 * Math.abs(high) || 1;
  return [low - margin, high + margin];
}

// Round values between low and high, about `count` of them, each with its label.
function ticks([low, high], count) {
  const rough = (high - low) / Math.max(count, 3), power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= 0.8 * rough);
  const first = Math.ceil(low / step), length = Math.floor(high / step) - first + 1;
  return Array.from({ length: Math.min(length, 50) || 0 }, (_, i) => {
    const value = Number(((first + i) * step).toPrecision(12));
    return [value, value && Math.abs(value) < 1e-4 ? value.toExponential() : String(value)];
  });
}

// The same for a range of logarithms to base 10.
function logTicks([low, high]) {
  const found = [];
  for (let power = Math.floor(low); power <= high; power++)
    for (const factor of high - low < 2 ? [1, 2, 5] : [1]) found.push(Number(`${factor}e${power}`));
  return found.map((value) => [Math.log10(value), String(value)]).filter(([at]) => low <= at && at <= high);
}

class Chart {
  // Plots series `y` against `x`. Two coordinates share one scale, and y points down as in an image.
  // A `bare` chart has no axes, and a `logarithmic` one takes logarithms to base 10 for values.
  constructor(canvas, { x, y, xRange, yRange, showX = true, bare = false, logarithmic = false }) {
    const ratio = window.devicePixelRatio || 1, width = canvas.clientWidth, height = canvas.clientHeight;
    Object.assign(canvas, { width: width * ratio, height: height * ratio });
    const pen = canvas.getContext("2d", { willReadFrequently: true });
    pen.scale(ratio, ratio);
    const box = bare
      ? { left: 0, top: 0, right: width, bottom: height }
      : { left: 68, top: 8, right: width - 14, bottom: height - (showX ? 42 : 8) };
    const across = box.right - box.left, down = box.bottom - box.top, spatial = x === "x";
    if (spatial) {
      const unit = Math.max((xRange[1] - xRange[0]) / across, (yRange[1] - yRange[0]) / down);
      const widen = ([a, b], size) => [(a + b - unit * size) / 2, (a + b + unit * size) / 2];
      [xRange, yRange] = [widen(xRange, across), widen(yRange, down)];
    }
    const [top, bottom] = spatial ? yRange : [yRange[1], yRange[0]];
    Object.assign(this, { canvas, pen, box, x, y });
    this.toX = (value) => box.left + ((value - xRange[0]) / (xRange[1] - xRange[0])) * across;
    this.toY = (value) => box.top + ((value - top) / (bottom - top)) * down;
    this.fromX = (pixel) => xRange[0] + ((pixel - box.left) / across) * (xRange[1] - xRange[0]);
    this.fromY = (pixel) => top + ((pixel - box.top) / down) * (bottom - top);
    const marks = logarithmic ? logTicks : ticks;
    if (!bare) this.drawAxes(marks(xRange, across / 90), marks(yRange, down / 55), showX);
    pen.beginPath();
    pen.rect(box.left, box.top, across, down);
    pen.clip();
  }

  drawAxes(xTicks, yTicks, showX) {
    const { pen, box } = this;
    Object.assign(pen, { font: "12px system-ui, sans-serif", fillStyle: "#566070", strokeStyle: "#eef1f4" });
    Object.assign(pen, { textAlign: "center", textBaseline: "middle" });
    for (const [value, label] of xTicks) {
      this.line(this.toX(value), box.top, this.toX(value), box.bottom);
      if (showX) pen.fillText(label, this.toX(value), box.bottom + 12, 70);
    }
    if (showX) pen.fillText(axisLabel(this.x), (box.left + box.right) / 2, box.bottom + 31);
    pen.save();
    pen.rotate(-Math.PI / 2);
    pen.fillText(axisLabel(this.y), -(box.top + box.bottom) / 2, 9, box.bottom - box.top + 12);
    pen.restore();
    pen.textAlign = "right";
    for (const [value, label] of yTicks) {
      this.line(box.left, this.toY(value), box.right, this.toY(value));
      pen.fillText(label, box.left - 5, this.toY(value), 46);
    }
    pen.strokeStyle = "#b9c1cc";
    pen.strokeRect(box.left, box.top, box.right - box.left, box.bottom - box.top);
  }

  line(x0, y0, x1, y1) {
    this.pen.beginPath();
    this.pen.moveTo(x0, y0);
    this.pen.lineTo(x1, y1);
    this.pen.stroke();
  }

  at(point) {
    return [this.toX(SERIES[this.x][point]), this.toY(SERIES[this.y][point])];
  }

  // Each step takes the colour of the point that it leaves. Short strokes keep long tracks quick.
  path({ start, stop }, width) {
    const { pen } = this;
    Object.assign(pen, { lineWidth: width, lineJoin: "round", lineCap: "round" });
    for (let i = start; i < stop - 1; ) {
      const code = colouring.codes[i], limit = Math.min(stop - 1, i + 100);
      if (FLAGS[i] & BEFORE_GAP) { i++; continue; }
      pen.strokeStyle = colourAt(i);
      pen.beginPath();
      pen.moveTo(...this.at(i));
      do pen.lineTo(...this.at(++i));
      while (i < limit && colouring.codes[i] === code && !(FLAGS[i] & BEFORE_GAP));
      pen.stroke();
    }
  }

  faults({ start, stop }) {
    Object.assign(this.pen, { strokeStyle: "#cc0000", lineWidth: 1.6 });
    for (let i = start; i < stop; i++) {
      if (!(FLAGS[i] & FAULT)) continue;
      const [x, y] = this.at(i);
      for (const slant of [4, -4]) this.line(x - 4, y - slant, x + 4, y + slant);
    }
  }

  // Fills the step that leaves a point, between two values of y.
  column(point, low, high, colour) {
    if (FLAGS[point] & BEFORE_GAP) return;
    const [left, right] = [point, point + 1].map((i) => Math.round(this.toX(SERIES.time[i])));
    this.pen.fillStyle = colour;
    this.pen.fillRect(left, this.toY(high), right - left, this.toY(low) - this.toY(high));
  }

  notch(point) {
    this.pen.clearRect(Math.round(this.toX(SERIES.time[point])) - 1, this.box.top, 2, this.box.bottom);
  }

  dot(point, fill, radius = 4) {
    Object.assign(this.pen, { fillStyle: fill, strokeStyle: "#1c2430", lineWidth: 1.3 });
    this.pen.beginPath();
    this.pen.arc(...this.at(point), radius, 0, 2 * Math.PI);
    this.pen.fill();
    this.pen.stroke();
  }

  rule(point) {
    Object.assign(this.pen, { strokeStyle: "#566070", lineWidth: 1 });
    this.pen.setLineDash([4, 4]);
    this.line(this.at(point)[0], this.box.top, this.at(point)[0], this.box.bottom);
    this.pen.setLineDash([]);
  }

  band(low, high) {
    this.pen.fillStyle = "#1c243018";
    this.pen.fillRect(this.toX(low), this.box.top, this.toX(high) - this.toX(low), this.box.bottom);
  }

  // Calls zoom(xRange, yRange) after a drag, or click(x, y) in pixels.
  listen({ zoom, click, fullHeight }) {
    const { canvas, pen } = this, ascending = (a, b) => a - b;
    canvas.onpointerdown = ({ offsetX: x0, offsetY: y0, pointerId, button }) => {
      if (button) return;
      const before = pen.getImageData(0, 0, canvas.width, canvas.height);
      canvas.setPointerCapture(pointerId);
      canvas.onpointermove = ({ offsetX: x1, offsetY: y1 }) => {
        pen.putImageData(before, 0, 0);
        pen.fillStyle = "#1c243022";
        pen.fillRect(x0, fullHeight ? 0 : y0, x1 - x0, fullHeight ? canvas.clientHeight : y1 - y0);
      };
      canvas.onpointerup = canvas.onpointercancel = ({ offsetX: x1, offsetY: y1, type }) => {
        canvas.onpointermove = canvas.onpointerup = canvas.onpointercancel = null;
        pen.putImageData(before, 0, 0);
        if (type !== "pointerup") return;
        if (Math.abs(x1 - x0) < 6 || (!fullHeight && Math.abs(y1 - y0) < 6)) click?.(x1, y1);
        else zoom([x0, x1].map(this.fromX).sort(ascending), [y0, y1].map(this.fromY).sort(ascending));
      };
    };
  }
}
