// The one picture: draw the floor, see the plan, drag a machine. Python owns the data; this shows it and sends back
// what the user did.
import { Camera, boundsOf, boxCorners, roundStep, tidy } from "./camera.js";
import { draw } from "./drawing.js";
import { listen } from "./gestures.js";
import { Toolbar } from "./toolbar.js";

const KEYS = "Enter selects the next thing, the arrow keys move it, R turns it and Delete removes it.";

class Editor {
  camera = new Camera();
  tool = "select";
  snapping = "auto";
  isOneWay = false;
  items = [];
  // Sent again until Python acknowledges them, because of two quick triggers the first would be lost.
  unacknowledged = [];

  constructor(parent) {
    this.svg = document.createElementNS("http://www.w3.org/2000/svg", "svg");
    const attributes = { tabindex: 0, role: "application", "aria-label": `The floor plan. ${KEYS}` };
    for (const [name, value] of Object.entries(attributes)) this.svg.setAttribute(name, value);
    this.toolbar = new Toolbar(this);
    const frame = Object.assign(document.createElement("div"), { className: "frame" });
    frame.append(this.svg, this.toolbar.view);
    this.root = Object.assign(document.createElement("div"), { className: "editor" });
    this.root.append(this.toolbar.top, frame, this.toolbar.bottom);
    parent.append(this.root);
    listen(this);
    new ResizeObserver(() => this.resize()).observe(this.svg);
  }

  show(data, setStateValue) {
    const before = this.data;
    Object.assign(this, { data, setStateValue });
    this.root.classList.toggle("dark", data.dark);
    this.svg.style.height = `min(max(100vh - ${data.roomAround}px, 330px), 85vw)`;
    this.camera.squeeze = data.squeeze;
    this.unacknowledged = this.unacknowledged.filter((sent) => sent.id > data.acknowledged);
    if (data.unit !== before?.unit) this.widths = { ...data.widths };
    this.catchUp();
    if (data.firstTool && data.firstTool !== before?.firstTool) this.choose(data.firstTool);
    if (before && data.picture && data.picture.image !== before.picture?.image) this.choose("scale");
    if (!data.canDraw || (!data.picture && this.tool === "scale")) this.tool = "select";
    const isAnother = data.picture?.width !== before?.picture?.width || data.fitKey !== before?.fitKey;
    if (isAnother || (this.tool === "select" && !this.gesture && this.camera.isFitted && this.isCutOff)) this.fit();
    this.refresh();
  }

  /** Take Python's items, unless they are older than what the user sees. */
  catchUp() {
    if (!this.gesture && !this.unacknowledged.length) {
      const { kind, name } = this.selected ?? {};
      this.items = structuredClone(this.data.items);
      const newest = this.wantsNewest && this.items.findLast((item) => item.kind === this.wantsNewest);
      // A machine that may now move, or no longer may, is the same machine.
      const isSame = (item) => item.name === name && (item.kind === kind || (item.isMachine && this.selected.isMachine));
      this.selected = newest || this.items.find((item) => isSame(item) && item.kind === kind) || this.items.findLast(isSame);
      this.wantsNewest = null;
    }
    this.refresh();
  }

  resize() {
    const { width, height } = this.svg.getBoundingClientRect();
    if (!width || (width === this.camera.size[0] && height === this.camera.size[1])) return;
    this.camera.size = [width, height];
    this.fit();
    this.refresh();
  }

  get extent() {
    const { picture, crowd } = this.data;
    const frame = picture ? boxCorners([picture.x, picture.y], [picture.x + picture.width, picture.y + picture.height]) : [];
    return [...this.items.flatMap((item) => item.corners), ...frame, ...crowd];
  }

  get isCutOff() {
    const { low, high } = boundsOf(this.extent.map((corner) => this.camera.toPixels(corner)));
    return [0, 1].some((axis) => low[axis] < 0 || high[axis] > this.camera.size[axis]);
  }

  fit() {
    this.camera.fit(this.extent);
  }

  refresh({ picture = true } = {}) {
    this.svg.dataset.tool = this.tool;
    this.svg.classList.toggle("holding", Boolean(this.selected));
    this.root.ariaBusy = String(this.unacknowledged.length > 0);
    this.toolbar.update();
    if (picture && this.camera.size[0]) draw(this);
  }

  get step() {
    return Number(this.snapping) || roundStep((this.snapping === "auto" ? 12 : 1) / this.camera.scale);
  }

  snap(place) {
    return place.map((value) => tidy(Math.round(value / this.step) * this.step));
  }

  choose(tool) {
    Object.assign(this, { tool, sketch: null, selected: null });
  }

  send(operation) {
    // A shorter answer would pull the floor up from under the pointer.
    const answer = document.querySelector(".st-key-answer");
    answer.style.minHeight = `${answer.getBoundingClientRect().height}px`;
    this.lastId = Math.max(this.lastId ?? 0, this.data.acknowledged) + 1;
    this.unacknowledged.push({ ...operation, id: this.lastId });
    this.setStateValue("operations", [...this.unacknowledged]);
  }

  /** Python draws the heat map for the planned facility that is selected. */
  tellSelection() {
    const name = this.selected?.kind === "new" ? this.selected.name : "";
    if (name !== this.data.heated) this.send({ action: "select", name });
  }

  add(corners, isBox) {
    const shape = { kind: this.tool, corners, isBox, width: this.widths[this.tool] ?? 0, oneWay: this.isOneWay };
    this.items.push({ ...shape, name: "" });
    this.selected = null;
    if (["machine", "new", "area", "no-go"].includes(this.tool)) this.wantsNewest = this.tool;
    this.send({ action: "add", ...shape });
  }

  reshape({ kind, name, corners, isBox, width, oneWay }) {
    this.send({ action: kind === "new" ? "try" : "reshape", kind, name, corners, isBox, width, oneWay });
  }

  turn() {
    const item = this.selected;
    if (!item?.isMachine || item.corners.length === 1) return;
    const { low, high, centre } = boundsOf(item.corners);
    const half = [(high[1] - low[1]) / 2, (high[0] - low[0]) / 2];
    item.corners = boxCorners(...[-1, 1].map((sign) => centre.map((value, axis) => tidy(value + sign * half[axis]))));
    if (item.kind === "new") this.send({ action: "turn", name: item.name });
    else this.reshape(item);
  }

  rename(item, to) {
    if (!item || !to || to === item.name) return;
    this.send({ action: "rename", kind: item.kind, name: item.name, to });
    item.name = to;
  }

  remove() {
    if (!this.selected || !this.data.canDraw) return;
    this.send({ action: "delete", kind: this.selected.kind, name: this.selected.name });
    this.items = this.items.filter((item) => item !== this.selected);
    this.selected = null;
  }

  setScale(length) {
    this.send({ action: "scale", corners: this.sketch.corners, length });
    this.choose("select");
    this.refresh();
  }
}

export default function ({ parentElement, data, setStateValue }) {
  parentElement.editor ??= new Editor(parentElement);
  parentElement.editor.show(data, setStateValue);
}
