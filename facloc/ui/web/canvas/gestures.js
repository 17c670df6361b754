// What the pointer and the keyboard do. A gesture is begun on pointer down and returns its `move` and `end`.
import { apart, boundsOf, boxCorners, tidy } from "./camera.js";
import { finishSketch, sketchGesture, sketchedPlace } from "./sketching.js";

const DRAG_PIXELS = 4;
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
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
    editor.pointer = sketchedPlace(editor, pixel);
    if (editor.gesture && (isDrag ||= apart(pixel, start) > DRAG_PIXELS)) editor.gesture.move(pixel);
    else if (editor.sketch && !editor.sketch.isMeasured) editor.sketch.pointer = editor.pointer;
    editor.refresh({ picture: Boolean(editor.gesture || editor.sketch) });
  };
  svg.onpointerup = svg.onpointercancel = (event) => {
    if (!event.isPrimary) return;
    const gesture = editor.gesture;
    editor.gesture = null;
    // A touch is cancelled when the browser takes it for scrolling the page.
    if (event.type === "pointerup") gesture?.end?.(isDrag, pixelOf(event));
    editor.catchUp();
  };
  const zoom = (event) => {
    // Until the picture is clicked, the wheel scrolls the page.
    if (!svg.matches(":focus") && !event.ctrlKey) return;
    event.preventDefault();
    camera.zoom(Math.exp(-Math.sign(event.deltaY) * 0.15), pixelOf(event));
    editor.refresh();
  };
  svg.addEventListener("wheel", zoom, { passive: false });
  // As `onkeydown`, returning false would cancel every other key, Tab included.
  svg.addEventListener("keydown", (event) => press(editor, event) && event.preventDefault());
}

function begin(editor, event, pixel) {
  const { index, corner } = event.target.dataset;
  if (event.button !== 0) return pan(editor, pixel);
  if (editor.tool !== "select") return sketchGesture(editor, pixel);
  if (corner !== undefined) return resize(editor, editor.selected, Number(corner));
  const item = editor.items[index];
  editor.selected = item?.movable ? item : null;
  return editor.selected ? carry(editor, item, pixel) : pan(editor, pixel);
}

function pan(editor, pixel) {
  const place = editor.camera.toFloor(pixel);
  return { move: (now) => editor.camera.hold(place, now), end: (isDrag) => isDrag || editor.tellSelection() };
}

function carry(editor, item, pixel) {
  const corners = item.corners;
  const grabbed = editor.camera.toFloor(pixel);
  // The tables hold a machine's centre and an area's corners, so those are what snap.
  const anchor = item.isMachine ? boundsOf(corners).centre : corners[0];
  return {
    move(now) {
      const place = editor.camera.toFloor(now);
      const target = editor.snap(anchor.map((value, axis) => value + place[axis] - grabbed[axis]));
      item.corners = shifted(corners, [target[0] - anchor[0], target[1] - anchor[1]]);
    },
    end: (isDrag) => (isDrag ? editor.reshape(item) : editor.tellSelection()),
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

function selectNext(editor, step) {
  const items = editor.items.filter((item) => item.movable).toReversed();
  editor.selected = items.at((items.indexOf(editor.selected) + step) % items.length);
  editor.tellSelection();
}

function press(editor, event) {
  const key = event.key.length === 1 ? event.key.toLowerCase() : event.key;
  const isCommand = (event.ctrlKey || event.metaKey) && editor.data.canDraw;
  if (isCommand && ["z", "y"].includes(key)) editor.send({ action: key === "y" || event.shiftKey ? "redo" : "undo" });
  else if (event.ctrlKey || event.metaKey) return false;
  else if (key === "Escape") {
    editor.choose("select");
    editor.tellSelection();
  } else if (key === "Enter" && !editor.sketch) selectNext(editor, event.shiftKey ? -1 : 1);
  else if (key === "Enter" && editor.tool !== "scale") finishSketch(editor);
  else if (key === "r") editor.turn();
  else if (["Delete", "Backspace"].includes(key)) editor.remove();
  else if (ARROWS[key] && editor.selected) {
    editor.selected.corners = shifted(editor.selected.corners, ARROWS[key].map((sign) => sign * editor.step));
    editor.reshape(editor.selected);
  } else return false;
  editor.refresh();
  return true;
}
