// What the panels share: colours, numbers, and canvases that follow the pointer.
"use strict";

const byId = (id) => document.getElementById(id);
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const formatNumber = (value) => String(Number(value.toPrecision(4)));
const formatCount = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
const cssColor = (rgb) => `rgb(${rgb.map((channel) => Math.round(255 * channel)).join(" ")})`;

/** From linear to display values, near enough to sRGB for a preview. */
const encode = (value) => clamp(value || 0, 0, 1) ** (1 / 2.2);

const HEAT = [[0.3, 0.25, 0.75], [0.7, 0.25, 0.65], [0.98, 0.4, 0.3], [1, 0.75, 0.25], [1, 1, 0.75]];

/** A display colour for a level from 0 to 1. */
function heat(level) {
  const scaled = clamp(level || 0, 0, 1) * (HEAT.length - 1);
  const below = Math.min(Math.floor(scaled), HEAT.length - 2);
  return HEAT[below].map((low, i) => low + (HEAT[below + 1][i] - low) * (scaled - below));
}

/** Returns a function that asks for `draw` before the next frame, with the canvas at its size on screen. */
function redrawer(canvas, draw) {
  let pending = false;
  const request = () => {
    if (pending) return;
    pending = true;
    requestAnimationFrame(() => {
      pending = false;
      const width = Math.round(canvas.clientWidth * devicePixelRatio);
      const height = Math.round(canvas.clientHeight * devicePixelRatio);
      if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
      draw();
    });
  };
  new ResizeObserver(request).observe(canvas);
  return request;
}

/**
 * Turns pointer events into gestures. Points are in CSS pixels of the canvas.
 * drag(start, previous, point) is for the main button, pan(dx, dy) for another or with Shift held.
 */
function watchGestures(canvas, { drag, pan, zoom }) {
  const pointOf = (event) => ({ x: event.offsetX, y: event.offsetY });
  let gesture = null;
  const follow = (event) => {
    if (!gesture) return;
    const point = pointOf(event);
    if (gesture.pans) pan(point.x - gesture.previous.x, point.y - gesture.previous.y);
    else drag(gesture.start, gesture.previous, point);
    gesture.previous = point;
  };
  canvas.addEventListener("pointerdown", (event) => {
    canvas.setPointerCapture(event.pointerId);
    gesture = { start: pointOf(event), previous: pointOf(event), pans: event.button !== 0 || event.shiftKey };
    follow(event);
  });
  canvas.addEventListener("pointermove", follow);
  canvas.addEventListener("lostpointercapture", () => (gesture = null));
  canvas.addEventListener("contextmenu", (event) => event.preventDefault());
  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 32);
    zoom(Math.exp(-pixels / 400), pointOf(event));
  }, { passive: false });
}
