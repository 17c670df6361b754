// The drawing tools: rectangles and polygons, lines for walls and aisles, doors, and the picture's scale.
import { apart, boundsOf, boxCorners } from "./camera.js";

const NEAR_PIXELS = 9;
const LINE_TOOLS = ["wall", "aisle"];
// A line that slants by less than this share of its length was meant to run along an axis.
const SLANT = 0.06;

export function sketchGesture(editor, pixel) {
  if (editor.tool === "scale") return measure(editor, pixel);
  return editor.tool === "door" ? cutDoor(editor, pixel) : sketchShape(editor, pixel);
}

/** On the grid. A line also lines up with the hall and the aisles, so that it leaves no gap where it should meet them. */
export function sketchedPlace(editor, pixel, from = editor.sketch?.corners.at(-1)) {
  const exact = editor.camera.toFloor(pixel);
  if (editor.tool === "scale") return exact.map((value) => Number(value.toPrecision(4)));
  const place = editor.snap(exact);
  if (!LINE_TOOLS.includes(editor.tool)) return place;
  const corners = editor.items.filter((item) => ["outline", "aisle"].includes(item.kind)).flatMap((item) => item.corners);
  return place.map((value, axis) => {
    if (from && Math.abs(exact[axis] - from[axis]) < SLANT * apart(exact, from)) return from[axis];
    const isNear = (corner) => Math.abs(corner[axis] - exact[axis]) * editor.camera.scale < NEAR_PIXELS / 2;
    return corners.find(isNear)?.[axis] ?? value;
  });
}

/** A drag makes a rectangle or a straight line. Clicks make a polygon, a bent line, or a machine without a size. */
function sketchShape(editor, pixel) {
  const place = sketchedPlace(editor, pixel);
  const begun = editor.sketch;
  const isLine = LINE_TOOLS.includes(editor.tool);
  return {
    move(now) {
      const end = sketchedPlace(editor, now, place);
      if (!begun) editor.sketch = isLine ? { corners: [place, end] } : { corners: boxCorners(place, end), isBox: true };
    },
    end(isDrag) {
      const isOn = (corner) => apart(editor.camera.toPixels(corner), pixel) < NEAR_PIXELS || !apart(corner, place);
      if (isDrag && !begun) finishSketch(editor);
      else if (["machine", "new"].includes(editor.tool)) editor.add([place], true);
      else if (!begun) editor.sketch = { corners: [place] };
      else if (isOn(begun.corners.at(-1))) finishSketch(editor);
      else if (!isOn(begun.corners[0])) begun.corners.push(place);
      else {
        if (isLine && begun.corners.length > 2) begun.corners.push(begun.corners[0]);
        finishSketch(editor);
      }
    },
  };
}

export function finishSketch(editor) {
  const { corners, isBox } = editor.sketch;
  const { low, high } = boundsOf(corners);
  editor.sketch = null;
  if (LINE_TOOLS.includes(editor.tool)) apart(low, high) && editor.add(corners, false);
  else if (editor.tool === "area" && corners.length === 1) editor.add(corners, true);
  else if (corners.length > 2 && low[0] < high[0] && low[1] < high[1]) editor.add(corners, Boolean(isBox));
}

function cutDoor(editor, pixel) {
  const start = editor.camera.toFloor(pixel);
  return {
    move: (now) => (editor.sketch = { corners: [start, editor.camera.toFloor(now)] }),
    end(isDrag, now) {
      const ends = [start, editor.camera.toFloor(now)].map((place) => editor.snap(place));
      const width = (isDrag && apart(...ends)) || editor.widths.door;
      const reach = NEAR_PIXELS / editor.camera.scale + editor.step;
      editor.sketch = null;
      editor.send({ action: "door", corners: [boundsOf(ends).centre], width, reach });
    },
  };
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
