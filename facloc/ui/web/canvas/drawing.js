// Draws the editor's state. Names only ever go into text nodes and attributes, never into markup.
import { apart, boundsOf, boxCorners, roundStep, tidy } from "./camera.js";

const LAYERS = ["outline", "aisle", "no-go", "area", "wall", "machine", "supplier", "ghost", "today", "new"];
const UNDER_THE_ROUTES = ["outline", "aisle", "no-go", "area", "wall"];

function shape(tag, attributes, text) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  if (text !== undefined) node.textContent = text;
  return node;
}

function pathOf(camera, corners) {
  return "M" + corners.map((corner) => camera.toPixels(corner).map((value) => value.toFixed(1))).join("L");
}

export function draw(editor) {
  const { camera, data, items, sketch, selected } = editor;
  const ordered = LAYERS.flatMap((kind) => items.filter((item) => item.kind === kind));
  const crowd = data.crowd.map((point) => pathOf(camera, [point]) + "h0").join("");
  const isUnder = (item) => UNDER_THE_ROUTES.includes(item.kind);
  const nodesOf = (item) => [itemNode(camera, item, items.indexOf(item), item === selected), ...aisleNodes(camera, item)];
  editor.svg.replaceChildren(
    ...pictureNodes(camera, data.picture),
    ...data.bands.map(({ rings, colour }) =>
      shape("path", { class: "band", fill: colour, d: rings.map((ring) => pathOf(camera, ring) + "Z").join("") }),
    ),
    ...gridNodes(camera),
    shape("path", { class: "crowd", d: crowd }),
    ...ordered.filter(isUnder).flatMap(nodesOf),
    ...ordered.flatMap((item) => clearanceNodes(camera, item, data.clearance)),
    ...data.lines.map((line) => lineNode(camera, line)),
    ...ordered.filter((item) => !isUnder(item)).flatMap(nodesOf),
    ...labelNodes(camera, ordered),
    ...(selected?.resizable ? handleNodes(camera, selected) : []),
    ...(sketch ? sketchNodes(camera, sketch) : []),
  );
}

function pictureNodes(camera, picture) {
  if (!picture) return [];
  const [x, y] = camera.toPixels([picture.x, picture.y + picture.height]);
  const size = { width: picture.width * camera.scale, height: picture.height * camera.scale };
  return [shape("image", { href: picture.image, x, y, ...size, preserveAspectRatio: "none" })];
}

function gridNodes(camera) {
  const { low, high } = boundsOf([camera.toFloor([0, 0]), camera.toFloor(camera.size)]);
  const step = roundStep((Math.abs(high[0]) < 1e4 ? 110 : 200) / camera.scale);
  const nodes = [];
  for (const axis of [0, 1]) {
    const first = Math.ceil(low[axis] / step);
    for (let line = 0; line < 200 && (first + line) * step <= high[axis]; line++) {
      const value = tidy((first + line) * step);
      const at = camera.toPixels([value, value])[axis];
      nodes.push(shape("path", { class: "grid", d: axis ? `M0,${at}H${camera.size[0]}` : `M${at},0V${camera.size[1]}` }));
      const place = axis ? { x: 3, y: at - 3 } : { x: at + 3, y: 12 };
      if (at > 30) nodes.push(shape("text", { class: "numeral", ...place }, value));
    }
  }
  return nodes;
}

function lineNode(camera, { tracks, colour, width, tip }) {
  const d = tracks.map((track) => pathOf(camera, track)).join("");
  const node = shape("path", { class: tip ? "line tipped" : "line", stroke: colour, "stroke-width": width, d });
  if (tip) node.append(shape("title", {}, tip));
  return node;
}

function clearanceNodes(camera, item, clearance) {
  if (item.kind !== "new" || item.stays || !clearance || item.corners.length === 1) return [];
  const { low, high } = boundsOf(item.corners);
  const grown = boxCorners(low.map((value) => value - clearance), high.map((value) => value + clearance));
  return [shape("path", { class: "clearance", d: pathOf(camera, grown) + "Z" })];
}

function itemNode(camera, item, index, isSelected) {
  // A wall is a line only until Python has made a polygon of it.
  const isLine = item.kind === "aisle" || (item.kind === "wall" && !item.name);
  const states = { movable: item.movable, selected: isSelected, wrong: item.isWrong, stays: item.stays, track: isLine };
  const classes = ["item", item.kind, ...Object.keys(states).filter((state) => states[state])].join(" ");
  const common = { class: classes, "data-index": index, "data-name": item.name };
  const [cx, cy] = camera.toPixels(item.corners[0]);
  const node =
    item.corners.length === 1
      ? shape("circle", { ...common, cx, cy, r: item.kind === "new" ? 9 : 6 })
      : shape("path", { ...common, d: pathOf(camera, item.corners) + (isLine ? "" : "Z") });
  if (isLine) node.style.strokeWidth = Math.max(item.width * camera.scale, 6);
  if (item.colour) node.style.fill = item.colour;
  if (item.edge && !isSelected) node.style.stroke = item.edge;
  node.append(shape("title", {}, item.name));
  return node;
}

/** The centre line, and on a one-way aisle an arrow on each stretch. */
function aisleNodes(camera, item) {
  if (item.kind !== "aisle") return [];
  const pixels = item.corners.map((corner) => camera.toPixels(corner));
  const arrows = pixels.slice(1).map((end, at) => {
    const length = apart(pixels[at], end);
    const [x, y] = end.map((value, axis) => (7 * (pixels[at][axis] - value)) / length);
    const tip = boundsOf([pixels[at], end]).centre;
    return length < 14 ? "" : `M${tip}l${x - 0.7 * y},${y + 0.7 * x}M${tip}l${x + 0.7 * y},${y - 0.7 * x}`;
  });
  const centre = shape("path", { class: "centre-line", d: pathOf(camera, item.corners) });
  return item.oneWay ? [centre, shape("path", { class: "arrow", d: arrows.join("") })] : [centre];
}

function labelNodes(camera, ordered) {
  const taken = [];
  const isFree = ([x, y], half) =>
    taken.every((other) => Math.abs(other.x - x) > other.half + half || Math.abs(other.y - y) > other.tall + 6);
  // Where there are too many of a kind to read, their names are left to the tooltips.
  const isCrowded = (kind) => kind !== "new" && ordered.filter((item) => item.kind === kind).length > 45;
  const isPlanned = ordered.some((item) => item.kind === "new");
  const silent = ["outline", "ghost", "wall", "aisle", ...(isPlanned ? ["today"] : []), ...LAYERS.filter(isCrowded)];
  const named = ordered.filter((item) => item.isWrong || !silent.includes(item.kind)).reverse();
  return named.flatMap((item) => {
    const { low, high, centre } = boundsOf(item.corners.map((corner) => camera.toPixels(corner)));
    const name = item.name.length > 26 ? item.name.slice(0, 25) + "…" : item.name;
    const text = item.isWrong && item.kind === "aisle" ? `${name} is not connected` : name;
    const half = text.length * (item.kind === "new" ? 3.2 : 2.9);
    const gap = item.corners.length === 1 ? 15 : 8;
    const isArea = item.kind === "area" || item.kind === "no-go";
    const within = isArea && item.isBox ? cornersWithin(low, high, half) : [centre];
    const fits = high[0] - low[0] > 2 * half && high[1] - low[1] > 14;
    const spot = [...(fits ? within : []), [centre[0], low[1] - gap], [centre[0], high[1] + gap]].find((one) => isFree(one, half));
    if (!spot) return [];
    taken.push({ x: spot[0], y: spot[1], half, tall: 6 });
    if (!isArea) taken.push({ x: centre[0], y: centre[1], half: centre[0] - low[0], tall: centre[1] - low[1] });
    const isOnOrange = spot === centre && item.kind === "new" && !item.stays && !item.colour;
    return [shape("text", { class: `label ${item.kind} ${item.isWrong ? "wrong" : ""} ${isOnOrange ? "on-orange" : ""}`, x: spot[0], y: spot[1] + 4 }, text)];
  });
}

function cornersWithin(low, high, half) {
  return [low[1] + 9, high[1] - 9].flatMap((y) => [[low[0] + half + 3, y], [high[0] - half - 3, y]]);
}

function handleNodes(camera, item) {
  if (item.corners.length === 1) return [];
  return item.corners.map((corner, index) => {
    const [x, y] = camera.toPixels(corner);
    return shape("rect", { class: "handle", "data-corner": index, x: x - 5, y: y - 5, width: 10, height: 10 });
  });
}

function sketchNodes(camera, { corners, pointer, isBox }) {
  const outline = pathOf(camera, pointer ? [...corners, pointer] : corners) + (isBox ? "Z" : "");
  const dots = corners.map((corner) => camera.toPixels(corner)).map(([cx, cy]) => shape("circle", { class: "sketch", cx, cy, r: 4 }));
  return [shape("path", { class: "sketch", d: outline }), ...dots];
}
