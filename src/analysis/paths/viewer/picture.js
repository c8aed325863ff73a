// The rendered image, on which pixels are selected.
"use strict";

/** Stands in for a missing image: each pixel's paths, summed. Returns a canvas that covers `place`. */
function sumOfPaths(paths, place) {
  const width = Math.max(place.width, 1), height = Math.max(place.height, 1);
  const sums = new Float32Array(3 * width * height);
  for (let path = 0; path < paths.count; path++) {
    const at = 3 * ((paths.y(path) - place.y) * width + paths.x(path) - place.x);
    paths.contribution(path).forEach((value, channel) => (sums[at + channel] += value || 0));
  }
  const lit = sums.filter((value) => value > 0).sort();
  const exposure = 0.6 / (lit[Math.floor(0.9 * lit.length)] ?? 1);
  const image = new ImageData(width, height);
  image.data.fill(255);
  sums.forEach((value, i) => (image.data[i + Math.floor(i / 3)] = 255 * encode(value * exposure)));
  const canvas = Object.assign(document.createElement("canvas"), { width, height });
  canvas.getContext("2d").putImageData(image, 0, 0);
  return canvas;
}

class Picture {
  static STEPS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

  /** `image` covers the Rectangle `place`. onSelect gets a Rectangle. */
  constructor(canvas, { frame, recorded }, image, place, onSelect) {
    Object.assign(this, { canvas, frame, recorded, image, place, onSelect });
    this.zoom = 1; // 1 fits the frame.
    this.centre = { x: frame.width / 2, y: frame.height / 2 };
    this.selection = frame;
    this.marked = null;
    this.redraw = redrawer(canvas, () => this.#draw());
    watchGestures(canvas, {
      drag: (start, _, point) => this.#selectBetween(this.#pixelAt(start), this.#pixelAt(point)),
      pan: (dx, dy) => this.#centreOn(this.centre.x - dx / this.#scale(), this.centre.y - dy / this.#scale()),
      zoom: (factor, point) => this.#zoomAbout(point, factor),
    });
    canvas.addEventListener("keydown", (event) => this.#step(event));
  }

  show(selection) {
    this.selection = selection;
    this.redraw();
  }

  /** Rings a pixel, or none if it is null. */
  mark(pixel) {
    this.marked = pixel;
    this.redraw();
  }

  /** CSS pixels for one pixel of the frame. */
  #scale() {
    const { clientWidth, clientHeight } = this.canvas;
    return this.zoom * Math.min(clientWidth / this.frame.width, clientHeight / this.frame.height);
  }

  #toFrame({ x, y }) {
    return {
      x: this.centre.x + (x - this.canvas.clientWidth / 2) / this.#scale(),
      y: this.centre.y + (y - this.canvas.clientHeight / 2) / this.#scale(),
    };
  }

  /** A Rectangle as x, y, width and height on the canvas. */
  #toCanvas({ x, y, width, height }) {
    const corner = this.#toFrame({ x: 0, y: 0 });
    return [x - corner.x, y - corner.y, width, height].map((value) => value * this.#scale());
  }

  #pixelAt(point) {
    const { x, y } = this.#toFrame(point);
    return { x: Math.floor(x), y: Math.floor(y) };
  }

  #selectBetween(a, b) {
    const span = (from, to, size) => [Math.min(from, to), Math.max(from, to)].map((v) => clamp(v, 0, size - 1));
    const [left, right] = span(a.x, b.x, this.frame.width), [top, bottom] = span(a.y, b.y, this.frame.height);
    this.onSelect({ x: left, y: top, width: right - left + 1, height: bottom - top + 1 });
  }

  #step(event) {
    const step = Picture.STEPS[event.key];
    if (!step) return;
    event.preventDefault();
    const { x, y, width, height } = this.selection;
    this.onSelect({
      x: clamp(x + step[0], 0, this.frame.width - width),
      y: clamp(y + step[1], 0, this.frame.height - height),
      width,
      height,
    });
  }

  #centreOn(x, y) {
    this.centre = { x: clamp(x, 0, this.frame.width), y: clamp(y, 0, this.frame.height) };
    this.redraw();
  }

  #zoomAbout(point, factor) {
    const before = this.#toFrame(point);
    this.zoom = clamp(this.zoom * factor, 1, Math.max(this.frame.width, this.frame.height));
    const after = this.#toFrame(point);
    this.#centreOn(this.centre.x + before.x - after.x, this.centre.y + before.y - after.y);
  }

  #draw() {
    const context = this.canvas.getContext("2d");
    const outline = (rectangle, color, dashes) => {
      context.strokeStyle = color;
      context.setLineDash(dashes);
      context.strokeRect(...this.#toCanvas(rectangle));
    };
    context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    context.clearRect(0, 0, this.canvas.clientWidth, this.canvas.clientHeight);
    context.fillRect(...this.#toCanvas(this.frame));
    context.imageSmoothingEnabled = this.#scale() < 1;
    context.drawImage(this.image, ...this.#toCanvas(this.place));
    context.lineWidth = 1.5;
    outline(this.recorded, "#fff9", [4, 4]);
    outline(this.selection, "#66d9ff", []);
    if (!this.marked) return;
    const [x, y, size] = this.#toCanvas({ ...this.marked, width: 1, height: 1 });
    context.beginPath();
    context.arc(x + size / 2, y + size / 2, 0.71 * size + 7, 0, 2 * Math.PI);
    context.stroke();
  }
}
