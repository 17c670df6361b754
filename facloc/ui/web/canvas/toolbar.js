// The buttons above the drawing and the line of help below it.

const SHAPE_HINT = "Drag a rectangle, or click each corner and then the first again.";
const TOOLS = {
  select: ["Select", "Drag a thing to move it and its corners to resize it. Drag the floor to pan; scroll to zoom."],
  outline: ["Walls", `The floor's outline. ${SHAPE_HINT}`],
  machine: ["Machine", "A machine that is there already. Drag its footprint, or click to place a point."],
  "no-go": ["No-go", `A zone to keep clear. ${SHAPE_HINT}`],
  area: ["Area", `Where new facilities may go. ${SHAPE_HINT}`],
  scale: ["Scale", "To scale the picture, click both ends of something whose length you know."],
};
const MOVE_HINT = "Drag an orange facility to try another place. Drag the floor to pan; scroll to zoom.";
const SNAPS = { auto: "Snap: auto", off: "Snap: off", 0.1: "Snap: 0.1", 0.5: "Snap: 0.5", 1: "Snap: 1", 10: "Snap: 10", 100: "Snap: 100" };

function control(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

export class Toolbar {
  constructor(editor) {
    this.editor = editor;
    const button = (label, act, title = "") => {
      const onclick = () => {
        act();
        editor.refresh();
      };
      return control("button", { type: "button", title, onclick }, label);
    };
    this.tools = Object.entries(TOOLS).map(([tool, [label, hint]]) => [tool, button(label, () => editor.choose(tool), hint)]);
    const snap = control("select", { ariaLabel: "Snap to a grid", onchange: () => (editor.snapping = snap.value) });
    for (const value of ["auto", "off", 0.1, 0.5, 1, 10, 100]) snap.append(new Option(SNAPS[value], value));
    const view = control(
      "span",
      { className: "view" },
      snap,
      button("+", () => editor.camera.zoom(1.4), "Zoom in"),
      button("−", () => editor.camera.zoom(1 / 1.4), "Zoom out"),
      button("Fit", () => editor.fit(), "Show everything"),
    );
    this.top = control("div", { className: "bar" }, ...this.tools.map(([, node]) => node), view);

    this.hint = control("span", { className: "hint" });
    this.place = control("span", { className: "place" });
    this.name = control("input", { maxLength: 200, onchange: () => editor.rename(this.named, this.name.value.trim()) });
    this.naming = control("span", {}, control("label", {}, "Name ", this.name), button("Delete", () => editor.remove()));
    this.length = control("input", { type: "number", min: 1e-6, step: "any", required: true });
    const onsubmit = (event) => {
      event.preventDefault();
      editor.setScale(this.length.valueAsNumber);
    };
    this.scaling = control("form", { onsubmit }, control("label", {}, "Its real length ", this.length), control("button", {}, "Set the scale"));
    this.bottom = control("div", { className: "bar" }, this.hint, this.naming, this.scaling, this.place);
  }

  update() {
    const { data, tool, selected, sketch, pointer } = this.editor;
    for (const [name, node] of this.tools) {
      node.ariaPressed = String(name === tool);
      node.hidden = !data.canDraw || (name === "scale" && !data.picture);
    }
    const wasAsking = !this.scaling.hidden;
    this.scaling.hidden = !sketch?.isMeasured;
    if (!this.scaling.hidden && !wasAsking) this.length.focus();
    this.naming.hidden = !selected?.resizable;
    if (selected?.name !== this.named?.name) this.name.value = selected?.name ?? "";
    this.named = selected;
    this.hint.hidden = !this.scaling.hidden || !this.naming.hidden;
    this.hint.textContent = data.canDraw ? TOOLS[tool][1] : MOVE_HINT;
    this.place.textContent = pointer ? `${pointer.join(", ")} ${data.unit}` : "";
  }
}
