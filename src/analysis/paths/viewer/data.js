// Reads the data that html.c puts in the page. A path is a number, and lower numbers are brighter.
"use strict";

/** The bytes of a base64 element, which is then removed to free its text. */
function takeBytes(id) {
  const element = document.getElementById(id);
  const text = atob(element.textContent);
  element.remove();
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

/** @typedef {{x: number, y: number, width: number, height: number}} Rectangle In pixels of the frame. */

class Paths {
  static HEAD_BYTES = 14; // The pixel, the film position and the vertex count.
  static VERTEX_BYTES = 26; // The name's number, the position and the radiance.

  constructor(bytes, count, names) {
    this.view = new DataView(bytes.buffer);
    this.count = count;
    this.names = names;
    this.starts = new Uint32Array(count);
    for (let path = 1; path < count; path++) {
      this.starts[path] = this.#vertexStart(path - 1, this.length(path - 1) + 1);
    }
    this.brightness = Float32Array.from(this.starts, (_, path) => brightnessOf(this.contribution(path)));
  }

  #vertexStart(path, vertex) {
    return this.starts[path] + Paths.HEAD_BYTES + vertex * Paths.VERTEX_BYTES;
  }

  #triple(at) {
    const view = this.view;
    return [view.getFloat32(at, true), view.getFloat32(at + 4, true), view.getFloat32(at + 8, true)];
  }

  x(path) { return this.view.getUint16(this.starts[path], true); }
  y(path) { return this.view.getUint16(this.starts[path] + 2, true); }
  /** In segments, so it is also the number of the camera's vertex. */
  length(path) { return this.view.getUint16(this.starts[path] + 12, true) - 1; }
  name(path, vertex) { return this.names[this.view.getUint16(this.#vertexStart(path, vertex), true)]; }
  position(path, vertex) { return this.#triple(this.#vertexStart(path, vertex) + 2); }
  radiance(path, vertex) { return this.#triple(this.#vertexStart(path, vertex) + 14); }
  contribution(path) { return this.radiance(path, this.length(path)); }

  /** The names of the objects between the light and the camera. */
  route(path) {
    const names = [];
    for (let vertex = 1; vertex < this.length(path); vertex++) names.push(this.name(path, vertex));
    return names.join(" → ");
  }

  /** The paths of the pixels in a Rectangle, brightest first. */
  within({ x, y, width, height }) {
    const found = [];
    for (let path = 0; path < this.count; path++) {
      const column = this.x(path) - x, row = this.y(path) - y;
      if (column >= 0 && column < width && row >= 0 && row < height) found.push(path);
    }
    return found;
  }
}

/** 0 for a value that is not finite, so that it spoils no sum or scale. */
function brightnessOf([red, green, blue]) {
  const mean = (red + green + blue) / 3;
  return Number.isFinite(mean) ? mean : 0;
}
