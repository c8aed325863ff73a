// Joins the panels. A selection is a Rectangle of pixels, and one of its paths is marked.
"use strict";

function describeFile({ frame, pathCount, pathsInFile, simplified }) {
  const whole = pathCount < pathsInFile ? ` of ${pathsInFile.toLocaleString("en")}` : "";
  const shapes = simplified ? " · the scene's shapes are simplified" : "";
  return `${frame.width} × ${frame.height} pixels · ${formatCount(pathCount, "path")}${whole}${shapes}`;
}

function describeSelection({ x, y, width, height }, count) {
  const place = width * height === 1 ? `Pixel ${x},${y}` : `Region ${x},${y},${width},${height}`;
  return `${place}: ${formatCount(count, "path")}`;
}

async function start() {
  const facts = JSON.parse(byId("data-facts").textContent);
  const paths = new Paths(takeBytes("data-paths"), facts.pathCount, facts.names);
  const corners = new Float32Array(takeBytes("data-triangles").buffer);
  const png = takeBytes("data-image");
  const [image, place] = png.length > 0
    ? [await createImageBitmap(new Blob([png])), facts.imagePlace]
    : [sumOfPaths(paths, facts.recorded), facts.recorded];

  const space = new Space(byId("space"), paths, corners, facts.cameraUp ?? [0, 1, 0]);
  const picture = new Picture(byId("picture"), facts, image, place, select);
  const list = new PathList(byId("list"), paths, mark);
  const pixelOf = (path) => ({ x: paths.x(path), y: paths.y(path), width: 1, height: 1 });

  function select(region) {
    const selected = paths.within(region);
    byId("selection").textContent = describeSelection(region, selected.length);
    picture.show(region);
    space.show(selected);
    list.show(selected);
  }

  function mark(path) {
    picture.mark(path === null ? null : pixelOf(path));
    space.mark(path);
    showVertices(byId("vertices"), paths, path);
  }

  byId("select-brightest").disabled = paths.count === 0;
  byId("select-brightest").addEventListener("click", () => select(pixelOf(0)));
  byId("select-all").addEventListener("click", () => select(facts.frame));
  byId("reset-view").addEventListener("click", () => space.resetView());
  document.title = byId("title").textContent = facts.file;
  byId("facts").textContent = describeFile(facts);
  select(facts.frame);
}

start().catch((error) => (byId("facts").textContent = `The page could not be shown: ${error.message}`));
