// What the pointer and the keyboard do. A gesture is begun on pointer down and returns its `move` and `end`.
import { boundsOf, boxCorners, tidy } from "./camera.js";

const DRAG_PIXELS = 4;
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
const apart = (first, second) => Math.hypot(first[0] - second[0], first[1] - second[1]);
const shifted = (corners, by) => corners.map((corner) => corner.map((value, axis) => tidy(value + by[axis])));

export function listen(editor) {
  const { svg, camera } = editor;
  const pixelOf = (event) => {
    const box = svg.getBoundingClientRect();
    return [event.clientX - box.left, event.clientY - box.top];
  };
  let start;
  let isDrag;

  svg.onpointerdown = (event) => {
    if (!event.isPrimary) return;
    [start, isDrag] = [pixelOf(event), false];
    svg.setPointerCapture(event.pointerId);
    editor.gesture = begin(editor, event, start);
    editor.refresh();
  };
  svg.onpointermove = (event) => {
    if (!event.isPrimary) return;
    const pixel = pixelOf(event);
    editor.pointer = editor.snap(camera.toFloor(pixel));
    if (editor.gesture && (isDrag ||= apart(pixel, start) > DRAG_PIXELS)) editor.gesture.move(pixel);
    else if (editor.sketch && !editor.sketch.isMeasured) editor.sketch.pointer = editor.pointer;
    editor.refresh({ picture: Boolean(editor.gesture || editor.sketch) });
  };
  svg.onpointerup = svg.onpointercancel = (event) => {
    if (!event.isPrimary) return;
    const gesture = editor.gesture;
    editor.gesture = null;
    gesture?.end?.(isDrag, pixelOf(event));
    editor.catchUp();
  };
  const zoom = (event) => {
    event.preventDefault();
    camera.zoom(Math.exp(-Math.sign(event.deltaY) * 0.15), pixelOf(event));
    editor.refresh();
  };
  svg.addEventListener("wheel", zoom, { passive: false });
  svg.onkeydown = (event) => press(editor, event) && event.preventDefault();
}

function begin(editor, event, pixel) {
  const { index, corner } = event.target.dataset;
  if (event.button !== 0) return pan(editor, pixel);
  if (editor.tool === "scale") return measure(editor, pixel);
  if (editor.tool !== "select") return sketchShape(editor, pixel);
  if (corner !== undefined) return resize(editor, editor.selected, Number(corner));
  const item = editor.items[index];
  editor.selected = item?.movable ? item : null;
  return editor.selected ? carry(editor, item, pixel) : pan(editor, pixel);
}

function pan({ camera }, pixel) {
  const place = camera.toFloor(pixel);
  return { move: (now) => camera.hold(place, now) };
}

function carry(editor, item, pixel) {
  const corners = item.corners;
  const grabbed = editor.camera.toFloor(pixel);
  // The tables hold a machine's centre and an area's corners, so those are what snap.
  const anchor = ["machine", "new"].includes(item.kind) ? boundsOf(corners).centre : corners[0];
  return {
    move(now) {
      const place = editor.camera.toFloor(now);
      const target = editor.snap(anchor.map((value, axis) => value + place[axis] - grabbed[axis]));
      item.corners = shifted(corners, [target[0] - anchor[0], target[1] - anchor[1]]);
    },
    end: (isDrag) => isDrag && editor.reshape(item),
  };
}

function resize(editor, item, index) {
  const corners = item.corners;
  return {
    move(now) {
      const place = editor.snap(editor.camera.toFloor(now));
      item.corners = item.isBox ? boxCorners(corners[(index + 2) % 4], place) : corners.with(index, place);
    },
    end: (isDrag) => isDrag && editor.reshape(item),
  };
}

/** A drag makes a rectangle. Clicks make a polygon, or a machine without a size. */
function sketchShape(editor, pixel) {
  const place = editor.snap(editor.camera.toFloor(pixel));
  const polygon = editor.sketch;
  return {
    move(now) {
      if (!polygon) editor.sketch = { corners: boxCorners(place, editor.snap(editor.camera.toFloor(now))), isBox: true };
    },
    end() {
      const isOn = (corner) => apart(editor.camera.toPixels(corner), pixel) < 9;
      if (editor.sketch?.isBox) finishSketch(editor);
      else if (editor.tool === "machine") editor.add([place], true);
      else if (!polygon) editor.sketch = { corners: [place] };
      else if (isOn(polygon.corners[0]) || isOn(polygon.corners.at(-1))) finishSketch(editor);
      else polygon.corners.push(place);
    },
  };
}

function finishSketch(editor) {
  const { corners, isBox } = editor.sketch;
  const { low, high } = boundsOf(corners);
  editor.sketch = null;
  if (editor.tool === "area" && corners.length === 1) editor.add(corners, true);
  else if (corners.length > 2 && low[0] < high[0] && low[1] < high[1]) editor.add(corners, Boolean(isBox));
}

/** Two clicks or one drag, never snapped: the picture is not to scale yet. */
function measure(editor, pixel) {
  const isSecond = editor.sketch?.corners.length === 1;
  if (!isSecond) editor.sketch = { corners: [editor.camera.toFloor(pixel)] };
  return {
    move: (now) => (editor.sketch.pointer = editor.camera.toFloor(now)),
    end(isDrag, now) {
      if (isSecond || isDrag) editor.sketch = { corners: [editor.sketch.corners[0], editor.camera.toFloor(now)], isMeasured: true };
    },
  };
}

function press(editor, event) {
  const key = event.key.length === 1 ? event.key.toLowerCase() : event.key;
  const isCommand = (event.ctrlKey || event.metaKey) && editor.data.canDraw;
  if (isCommand && ["z", "y"].includes(key)) editor.send({ action: key === "y" || event.shiftKey ? "redo" : "undo" });
  else if (key === "Escape") editor.choose("select");
  else if (key === "Enter" && editor.sketch && editor.tool !== "scale") finishSketch(editor);
  else if (["Delete", "Backspace"].includes(key)) editor.remove();
  else if (ARROWS[key] && editor.selected) {
    editor.selected.corners = shifted(editor.selected.corners, ARROWS[key].map((sign) => sign * editor.step));
    editor.reshape(editor.selected);
  } else return false;
  editor.refresh();
  return true;
}
