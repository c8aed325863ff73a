// The selected paths over the scene's shapes, drawn with WebGL 2.
"use strict";

const VERTEX_SHADER = `#version 300 es
uniform mat4 toClip;
uniform float bias;
layout(location = 0) in vec3 position;
layout(location = 1) in vec4 color;
out vec4 tint;
void main() {
  gl_Position = toClip * vec4(position, 1.0);
  gl_Position.z -= bias;
  tint = color;
}`;

const FRAGMENT_SHADER = `#version 300 es
precision mediump float;
uniform float opacity;
in vec4 tint;
out vec4 pixel;
void main() {
  pixel = vec4(tint.rgb, tint.a * opacity);
}`;

/** Positions and display colours, ready to draw. */
class Vertices {
  static FLOATS = 7;

  constructor(gl, mode) {
    Object.assign(this, { gl, mode, buffer: gl.createBuffer(), count: 0 });
  }

  set(floats) {
    const gl = this.gl;
    gl.bindBuffer(gl.ARRAY_BUFFER, this.buffer);
    gl.bufferData(gl.ARRAY_BUFFER, floats, gl.STATIC_DRAW);
    this.count = floats.length / Vertices.FLOATS;
  }

  draw() {
    const gl = this.gl;
    gl.bindBuffer(gl.ARRAY_BUFFER, this.buffer);
    gl.vertexAttribPointer(0, 3, gl.FLOAT, false, 4 * Vertices.FLOATS, 0);
    gl.vertexAttribPointer(1, 4, gl.FLOAT, false, 4 * Vertices.FLOATS, 12);
    gl.drawArrays(this.mode, 0, this.count);
  }
}

/** Flat shading from a fixed direction, from nine floats for each triangle. */
function shadeTriangles(corners) {
  const light = Vector.unit([-0.5, 0.75, 0.35]);
  const floats = new Float32Array((corners.length / 3) * Vertices.FLOATS);
  const edge = (from, to) =>
    [corners[to] - corners[from], corners[to + 1] - corners[from + 1], corners[to + 2] - corners[from + 2]];
  for (let first = 0, out = 0; first < corners.length; first += 9) {
    const normal = Vector.cross(edge(first, first + 3), edge(first, first + 6));
    const grey = 0.27 + 0.17 * (Vector.dot(normal, light) / Math.sqrt(Vector.dot(normal, normal)) || 0);
    for (let at = first; at < first + 9; at += 3, out += Vertices.FLOATS) {
      floats.set([corners[at], corners[at + 1], corners[at + 2], grey, 1.04 * grey, 1.15 * grey, 1], out);
    }
  }
  return floats;
}

function linkProgram(gl) {
  const program = gl.createProgram();
  for (const [kind, source] of [[gl.VERTEX_SHADER, VERTEX_SHADER], [gl.FRAGMENT_SHADER, FRAGMENT_SHADER]]) {
    const shader = gl.createShader(kind);
    gl.shaderSource(shader, source);
    gl.compileShader(shader);
    gl.attachShader(program, shader);
  }
  gl.linkProgram(program);
  return program;
}

class Space {
  static MAX_SEGMENTS = 3000; // More only hide each other, and slow down a browser that has no GPU.
  static DECADES = 4; // Of the colour scale.

  constructor(canvas, paths, corners, cameraUp) {
    Object.assign(this, { canvas, paths, cameraUp, marked: null });
    this.gl = canvas.getContext("webgl2", { alpha: false, antialias: false });
    if (!this.gl) {
      byId("space-note").textContent = "This view needs WebGL 2, which the browser does not offer.";
      return;
    }
    const gl = this.gl;
    this.program = linkProgram(gl);
    this.shapes = new Vertices(gl, gl.TRIANGLES);
    this.shapes.set(shadeTriangles(corners));
    this.lines = new Vertices(gl, gl.LINES);
    this.overlay = byId("overlay");
    this.redraw = redrawer(canvas, () => this.#draw());
    this.resetView();
    byId("legend-ramp").style.background = `linear-gradient(to right, ${HEAT.map(cssColor)})`;
    const moving = (change) => (...values) => {
      change(...values);
      this.redraw();
    };
    watchGestures(canvas, {
      drag: moving((_, from, to) => this.orbit.turn((from.x - to.x) / 150, (to.y - from.y) / 150)),
      pan: moving((dx, dy) => this.orbit.pan(dx / canvas.clientHeight, dy / canvas.clientHeight)),
      zoom: moving((factor) => (this.orbit.distance /= factor)),
    });
  }

  /** Circles the median of the points that the camera sees. */
  resetView() {
    if (!this.gl) return;
    const paths = this.paths, seen = [];
    for (let path = 0; path < paths.count; path += Math.ceil(paths.count / 1000)) {
      seen.push(paths.position(path, paths.length(path) - 1));
    }
    const median = (axis) => Float32Array.from(seen, (point) => point[axis]).sort()[seen.length >> 1] ?? 0;
    const eye = paths.count > 0 ? paths.position(0, paths.length(0)) : [0, 0, 10];
    this.orbit = new Orbit(eye, [0, 1, 2].map(median), this.cameraUp);
    this.redraw();
  }

  /** Takes paths, brightest first. Each segment gets the colour of the radiance that it carries. */
  show(selected) {
    if (!this.gl) return;
    const paths = this.paths, segments = [];
    let drawn = 0;
    for (; drawn < selected.length && segments.length < Space.MAX_SEGMENTS; drawn++) {
      const path = selected[drawn];
      for (let end = 1; end <= paths.length(path); end++) {
        const brightness = brightnessOf(paths.radiance(path, end));
        segments.push({ from: paths.position(path, end - 1), to: paths.position(path, end), brightness });
      }
    }
    segments.sort((a, b) => a.brightness - b.brightness);
    const top = segments.at(-1)?.brightness || 1;
    this.colorOf = (brightness) => heat(1 + Math.log10(brightness / top) / Space.DECADES);
    const opacity = Math.min(6 / Math.sqrt(segments.length), 0.9);
    const floats = new Float32Array(2 * segments.length * Vertices.FLOATS);
    segments.forEach(({ from, to, brightness }, i) => {
      const color = [...this.colorOf(brightness), opacity];
      floats.set([...from, ...color, ...to, ...color], 2 * i * Vertices.FLOATS);
    });
    this.lines.set(floats);
    byId("legend-low").textContent = formatNumber(top / 10 ** Space.DECADES);
    byId("legend-high").textContent = `${formatNumber(top)} radiance carried`;
    byId("space-note").textContent = drawn < selected.length ? `The brightest ${formatCount(drawn, "path")}` : "";
    this.redraw();
  }

  /** Draws one path over everything, with its vertices named. Null marks none. */
  mark(path) {
    this.marked = path;
    this.redraw?.();
  }

  #draw() {
    const { gl, canvas, program } = this;
    const rows = this.orbit.rows(canvas.width / canvas.height);
    const pass = (vertices, opacity, depthTest, bias = 0) => {
      gl.uniform1f(gl.getUniformLocation(program, "opacity"), opacity);
      gl.uniform1f(gl.getUniformLocation(program, "bias"), bias);
      gl.depthFunc(depthTest);
      vertices.draw();
    };
    gl.viewport(0, 0, canvas.width, canvas.height);
    gl.useProgram(program);
    gl.uniformMatrix4fv(gl.getUniformLocation(program, "toClip"), true, rows.flat());
    [0, 1].forEach((attribute) => gl.enableVertexAttribArray(attribute));
    [gl.BLEND, gl.CULL_FACE, gl.DEPTH_TEST].forEach((feature) => gl.enable(feature));
    gl.blendFunc(gl.SRC_ALPHA, gl.ONE_MINUS_SRC_ALPHA);
    gl.clearColor(0.078, 0.086, 0.106, 1);
    gl.depthMask(true);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);

    // The backs of faces are a veil, so that a closed room can be seen from outside.
    gl.cullFace(gl.BACK);
    pass(this.shapes, 1, gl.LESS);
    gl.depthMask(false);
    gl.cullFace(gl.FRONT);
    pass(this.shapes, 0.25, gl.LESS);
    pass(this.lines, 0.3, gl.GREATER, 1e-4);
    pass(this.lines, 1, gl.LEQUAL, 1e-4);
    this.#drawMarked(rows);
  }

  /** On a canvas of its own, since WebGL has neither wide lines nor text. */
  #drawMarked(rows) {
    const { paths, marked, overlay } = this, { clientWidth, clientHeight } = this.canvas;
    Object.assign(overlay, { width: this.canvas.width, height: this.canvas.height });
    if (marked === null) return;
    const context = overlay.getContext("2d");
    context.lineJoin = "round";
    context.scale(devicePixelRatio, devicePixelRatio);
    const clipped = Array.from({ length: paths.length(marked) + 1 }, (_, vertex) =>
      rows.map((row) => Vector.dot(row, paths.position(marked, vertex)) + row[3]));
    const ahead = ([, , z, w]) => z + w; // Of the near plane.
    const onCanvas = ([x, y, , w]) => [((1 + x / w) * clientWidth) / 2, ((1 - y / w) * clientHeight) / 2];
    const cut = (a, b) =>
      ahead(a) >= 0 ? a : Vector.addScaled(a, Vector.minus(b, a), ahead(a) / (ahead(a) - ahead(b)));

    for (let end = 1; end < clipped.length; end++) {
      const [a, b] = [clipped[end - 1], clipped[end]];
      if (ahead(a) < 0 && ahead(b) < 0) continue;
      const line = new Path2D(`M ${onCanvas(cut(a, b))} L ${onCanvas(cut(b, a))}`);
      Object.assign(context, { strokeStyle: "#000", lineWidth: 5 }).stroke(line);
      const color = cssColor(this.colorOf(brightnessOf(paths.radiance(marked, end))));
      Object.assign(context, { strokeStyle: color, lineWidth: 3 }).stroke(line);
    }
    Object.assign(context, { font: "13px system-ui, sans-serif", strokeStyle: "#000", fillStyle: "#66d9ff" });
    const labelled = []; // A label that would cover another is left out.
    clipped.forEach((point, vertex) => {
      if (ahead(point) < 0) return;
      const [x, y] = onCanvas(point), label = `${vertex} ${paths.name(marked, vertex).slice(0, 60)}`;
      context.fillRect(x - 3, y - 3, 6, 6);
      if (labelled.some(([left, top]) => Math.abs(x - left) < 90 && Math.abs(y - top) < 15)) return;
      labelled.push([x, y]);
      context.strokeText(label, x + 7, y - 6);
      context.fillText(label, x + 7, y - 6);
    });
  }
}
