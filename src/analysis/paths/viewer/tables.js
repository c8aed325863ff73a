// The list of the selected paths, and the vertices of the marked one. Names are only ever put in as text.
"use strict";

/** Adds a row. A cell is a string or an array of nodes and strings, and takes the class of its column's head. */
function addRow(table, cells) {
  const row = table.tBodies[0].insertRow();
  cells.forEach((content, column) => {
    const cell = row.insertCell();
    cell.className = table.tHead.rows[0].cells[column].className;
    cell.append(...[content].flat());
    cell.title = cell.textContent;
  });
  return row;
}

/** A patch of a radiance's hue. */
function swatch(rgb) {
  const patch = Object.assign(document.createElement("span"), { className: "swatch" });
  patch.style.background = cssColor(rgb.map((channel) => encode(channel / Math.max(...rgb))));
  return patch;
}

/** Null empties the table. */
function showVertices(table, paths, path) {
  table.tBodies[0].replaceChildren();
  for (let vertex = 0; path !== null && vertex <= paths.length(path); vertex++) {
    const radiance = paths.radiance(path, vertex), scatters = vertex > 0 && vertex < paths.length(path);
    addRow(table, [
      String(vertex),
      paths.name(path, vertex),
      paths.position(path, vertex).map(formatNumber).join(", "),
      [swatch(radiance), radiance.map(formatNumber).join(", ")],
      scatters ? `× ${formatNumber(brightnessOf(paths.radiance(path, vertex + 1)) / brightnessOf(radiance))}` : "",
    ]);
  }
}

class PathList {
  static PAGE = 100; // Rows are made as they scroll into view, this many at a time.

  /** onMark gets a path, or null. */
  constructor(table, paths, onMark) {
    Object.assign(this, { table, paths, onMark, scroller: table.parentElement, order: [], markedRow: 0 });
    this.sortKeys = {
      pixel: (path) => paths.y(path) * 65536 + paths.x(path),
      brightness: (path) => -path,
      length: (path) => paths.length(path),
      light: (path) => paths.name(path, 0),
      route: (path) => paths.route(path),
    };
    this.sorting = { key: "brightness", descending: true };
    table.tHead.addEventListener("click", (event) => this.#sortBy(event.target.closest("th")?.dataset.key));
    table.tBodies[0].addEventListener("click", (event) => this.#mark(event.target.closest("tr").sectionRowIndex));
    this.scroller.addEventListener("keydown", (event) => this.#step(event));
    this.scroller.addEventListener("scroll", () => {
      const { scrollTop, clientHeight, scrollHeight } = this.scroller;
      if (scrollTop + 2 * clientHeight > scrollHeight) this.#addPage();
    });
  }

  /** Takes paths, brightest first. */
  show(selected) {
    this.selected = selected;
    this.total = selected.reduce((sum, path) => sum + this.paths.brightness[path], 0);
    this.#fill();
  }

  #sortBy(key) {
    if (!key) return;
    const descending = key === this.sorting.key ? !this.sorting.descending : key === "brightness";
    this.sorting = { key, descending };
    this.#fill();
  }

  /** Paths that tie stay brightest first. */
  #fill() {
    const { key, descending } = this.sorting, sign = descending ? -1 : 1;
    const keyed = this.selected.map((path) => ({ path, value: this.sortKeys[key](path) }));
    this.order = keyed.sort((a, b) => sign * ((a.value > b.value) - (a.value < b.value))).map(({ path }) => path);
    for (const head of this.table.tHead.rows[0].cells) {
      if (head.dataset.key === key) head.setAttribute("aria-sort", descending ? "descending" : "ascending");
      else head.removeAttribute("aria-sort");
    }
    this.table.tBodies[0].replaceChildren();
    this.scroller.scrollTop = 0;
    this.#addPage();
    this.#mark(0);
  }

  #addPage() {
    const paths = this.paths, first = this.table.tBodies[0].rows.length;
    for (const path of this.order.slice(first, first + PathList.PAGE)) {
      addRow(this.table, [
        `${paths.x(path)},${paths.y(path)}`,
        [swatch(paths.contribution(path)), formatNumber(paths.brightness[path])],
        `${((100 * paths.brightness[path]) / (this.total || 1)).toFixed(1)} %`,
        String(paths.length(path)),
        paths.name(path, 0),
        paths.route(path),
      ]);
    }
  }

  #mark(index) {
    const rows = this.table.tBodies[0].rows;
    rows[this.markedRow]?.removeAttribute("aria-selected");
    rows[index]?.setAttribute("aria-selected", "true");
    this.markedRow = index;
    this.onMark(this.order[index] ?? null);
  }

  #step(event) {
    const row = this.table.tBodies[0].rows[this.markedRow + { ArrowUp: -1, ArrowDown: 1 }[event.key]];
    if (!row) return;
    event.preventDefault();
    this.#mark(row.sectionRowIndex);
    row.scrollIntoView({ block: "nearest" });
  }
}
