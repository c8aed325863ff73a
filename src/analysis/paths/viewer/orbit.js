// A camera that circles a point.
"use strict";

const Vector = {
  dot: (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2],
  cross: (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]],
  addScaled: (a, b, factor) => a.map((value, i) => value + b[i] * factor),
  minus: (a, b) => Vector.addScaled(a, b, -1),
  unit: (a) => a.map((value) => value / (Math.hypot(...a) || 1)),
};

class Orbit {
  static FOCAL_LENGTH = 2.2; // Over half the canvas's height.

  /** Looks at `target` from near `eye`: from the render's own camera, camera rays would be points. */
  constructor(eye, target, cameraUp) {
    const axis = cameraUp.map(Math.abs).indexOf(Math.max(...cameraUp.map(Math.abs)));
    this.up = [0, 1, 2].map((i) => (i === axis ? Math.sign(cameraUp[axis]) : 0));
    this.east = [0, 1, 2].map((i) => Number(i === (axis + 1) % 3));
    this.north = Vector.cross(this.up, this.east);
    const offset = Vector.minus(eye, target), back = Vector.unit(offset);
    this.target = target;
    this.distance = Math.hypot(...offset) || 1;
    this.azimuth = Math.atan2(Vector.dot(back, this.north), Vector.dot(back, this.east));
    this.elevation = Math.asin(clamp(Vector.dot(back, this.up), -1, 1));
    this.turn(0.45, 0.3);
  }

  turn(azimuth, elevation) {
    this.azimuth += azimuth;
    this.elevation = clamp(this.elevation + elevation, -1.55, 1.55);
  }

  /** By fractions of the canvas's height. */
  pan(rightwards, downwards) {
    const [right, up] = this.#axes(), reach = (2 * this.distance) / Orbit.FOCAL_LENGTH;
    this.target = Vector.addScaled(this.target, right, -rightwards * reach);
    this.target = Vector.addScaled(this.target, up, downwards * reach);
  }

  /** Right, up and back. */
  #axes() {
    const cosine = Math.cos(this.azimuth), sine = Math.sin(this.azimuth);
    const heading = this.east.map((east, i) => east * cosine + this.north[i] * sine);
    const back = Vector.unit(Vector.addScaled(heading, this.up, Math.tan(this.elevation)));
    const right = Vector.unit(Vector.cross(this.up, back));
    return [right, Vector.cross(back, right), back];
  }

  /** The rows of the matrix from world to clip space. The far plane is at infinity. */
  rows(aspect) {
    const axes = this.#axes(), eye = Vector.addScaled(this.target, axes[2], this.distance);
    const row = (axis, factor) => [...axis, -Vector.dot(axis, eye)].map((value) => (value * factor) / this.distance);
    const depth = row(axes[2], -1), near = 0.01;
    return [
      row(axes[0], Orbit.FOCAL_LENGTH / aspect),
      row(axes[1], Orbit.FOCAL_LENGTH),
      [...depth.slice(0, 3), depth[3] - 2 * near],
      depth,
    ];
  }
}
