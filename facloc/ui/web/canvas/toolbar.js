// The tools above the picture, the zoom buttons on it, and the line below it: help, or what is selected.

const SHAPE_HINT = "Drag a rectangle, or click each corner and then the first again.";
const LINE_HINT = "Drag a line, or click each bend and the last one twice.";
const TOOLS = {
  select: ["Select", "Drag an orange machine to try another place, or anything else to change the floor."],
  outline: ["Hall", `The floor's outline. ${SHAPE_HINT}`],
  wall: ["Wall", LINE_HINT, "Thickness"],
  door: ["Door", "Click on a wall, or drag along it.", "Width"],
  aisle: ["Aisle", LINE_HINT, "Width"],
  machine: ["Machine", "A machine that is there already. Drag its footprint, or click for a point."],
  new: ["New machine", "Drag its size anywhere. The plan finds its place."],
  "no-go": ["No-go", `Nothing may stand here, but trips may cross. ${SHAPE_HINT}`],
  area: ["Area", `Optional: new machines then go only in areas. ${SHAPE_HINT}`],
  scale: ["Scale", "To scale the picture, click both ends of something whose length you know."],
};
const MOVE_HINT = "Drag a facility to try another place.";
const START_HINT = "Choose a tool above the picture to draw, or click on a thing to change it.";
const SNAPS = ["auto", "off", 0.1, 0.5, 1, 10, 100];

function control(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

export class Toolbar {
  constructor(editor) {
    this.editor = editor;
    this.tools = Object.entries(TOOLS).map(([tool, [label, hint]]) => [tool, this.button(label, () => editor.choose(tool), hint)]);
    const snap = control("select", { ariaLabel: "Snap to a grid", onchange: () => (editor.snapping = snap.value) });
    snap.append(...SNAPS.map((value) => new Option(`Snap: ${value}`, value)));
    this.top = control("div", { className: "bar tools", role: "toolbar", ariaLabel: "Drawing tools" }, ...this.tools.map(([, node]) => node), snap);
    this.view = control(
      "div",
      { className: "view" },
      this.button("+", () => editor.camera.zoom(1.4), "Zoom in"),
      this.button("−", () => editor.camera.zoom(1 / 1.4), "Zoom out"),
      this.button("Fit", () => editor.fit(), "Show everything"),
    );
    this.hint = control("span", { className: "hint" });
    this.place = control("span", { className: "place" });
    this.bottom = control("div", { className: "bar" }, this.hint, ...this.shapeControls(), this.scaleForm(), this.place);
  }

  button(label, act, title = "") {
    const onclick = () => {
      act();
      this.editor.refresh();
    };
    return control("button", { type: "button", title, onclick }, label);
  }

  shapeControls() {
    const { editor } = this;
    const changeAisle = (changes) => editor.selected?.kind === "aisle" && editor.reshape(Object.assign(editor.selected, changes));
    const setWidth = ({ target: { valueAsNumber: width } }) => {
      if (!(width >= 0)) return;
      editor.widths[editor.selected?.kind ?? editor.tool] = width;
      changeAisle({ width });
    };
    const setOneWay = ({ target: { checked } }) => changeAisle({ oneWay: (editor.isOneWay = checked) });
    const setMayMove = ({ target: { checked } }) => {
      editor.selected.mayMove = checked;
      editor.send({ action: "may move", name: editor.selected.name, mayMove: checked });
    };
    this.name = control("input", { maxLength: 200, onchange: () => editor.rename(this.named, this.name.value.trim()) });
    this.width = control("input", { type: "number", min: 0, step: "any", onchange: setWidth });
    this.oneWay = control("input", { type: "checkbox", onchange: setOneWay });
    this.mayMove = control("input", { type: "checkbox", onchange: setMayMove });
    this.widthTitle = control("span", {});
    this.parts = {
      name: control("label", {}, "Name", this.name),
      width: control("label", {}, this.widthTitle, this.width),
      oneWay: control("label", {}, this.oneWay, "One way"),
      reverse: this.button("Reverse", () => changeAisle({ corners: editor.selected.corners.toReversed() })),
      mayMove: control("label", {}, this.mayMove, "May move"),
      turn: this.button("Turn", () => editor.turn(), "A quarter turn (R)"),
      remove: this.button("Delete", () => editor.remove()),
    };
    return Object.values(this.parts);
  }

  scaleForm() {
    this.length = control("input", { type: "number", min: 1e-6, step: "any", required: true });
    const onsubmit = (event) => {
      event.preventDefault();
      this.editor.setScale(this.length.valueAsNumber);
    };
    this.lengthUnit = control("span", {});
    const label = control("label", {}, "Its real length", this.length);
    return (this.scaling = control("form", { onsubmit }, label, this.lengthUnit, control("button", {}, "Set the scale")));
  }

  update() {
    const { data, tool, sketch, pointer } = this.editor;
    const selected = data.canDraw ? this.editor.selected : null;
    this.top.hidden = !data.canDraw;
    for (const [name, node] of this.tools) {
      node.ariaPressed = String(name === tool);
      node.hidden = name === "scale" && !data.picture;
    }
    const wasAsking = !this.scaling.hidden;
    this.scaling.hidden = !sketch?.isMeasured;
    if (!this.scaling.hidden && !wasAsking) this.length.focus();
    this.lengthUnit.textContent = data.unit;
    this.updateShapeControls(selected);
    this.hint.hidden = !this.scaling.hidden || Boolean(selected);
    this.hint.textContent = data.canDraw ? TOOLS[tool][1] : MOVE_HINT;
    if (tool === "select" && !this.editor.items.some((item) => item.kind === "new")) this.hint.textContent = START_HINT;
    this.place.textContent = pointer ? `${pointer.join(", ")} ${data.unit}` : "";
  }

  updateShapeControls(selected) {
    const { tool, widths, isOneWay } = this.editor;
    const kind = selected?.kind ?? tool;
    const shown = {
      name: selected,
      width: selected ? kind === "aisle" : kind in widths,
      oneWay: kind === "aisle",
      reverse: selected?.oneWay,
      mayMove: selected?.mayMove !== undefined,
      turn: selected?.isMachine && selected.corners.length > 1,
      remove: selected,
    };
    for (const [name, node] of Object.entries(this.parts)) node.hidden = !shown[name];
    if (selected?.name !== this.named?.name) this.name.value = selected?.name ?? "";
    this.named = selected;
    this.widthTitle.textContent = TOOLS[kind]?.[2] ?? "";
    if (!this.width.matches(":focus")) this.width.value = selected?.width ?? widths[kind] ?? "";
    this.oneWay.checked = selected?.oneWay ?? isOneWay;
    this.mayMove.checked = Boolean(selected?.mayMove);
  }
}
