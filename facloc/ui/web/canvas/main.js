// The drawing editor. Python owns the data; this shows it and sends back what the user did.
import { Camera, boxCorners, roundStep, tidy } from "./camera.js";
import { draw } from "./drawing.js";
import { listen } from "./gestures.js";
import { Toolbar } from "./toolbar.js";

class Editor {
  camera = new Camera();
  tool = "select";
  snapping = "auto";
  items = [];
  // Sent again until Python acknowledges them, because of two quick triggers the first would be lost.
  unacknowledged = [];

  constructor(parent) {
    this.svg = document.createElementNS("http://www.w3.org/2000/svg", "svg");
    this.svg.setAttribute("tabindex", 0);
    this.svg.setAttribute("aria-label", "The floor plan");
    this.toolbar = new Toolbar(this);
    this.root = Object.assign(document.createElement("div"), { className: "editor" });
    this.root.append(this.toolbar.top, this.svg, this.toolbar.bottom);
    parent.append(this.root);
    listen(this);
    new ResizeObserver(() => this.resize()).observe(this.svg);
  }

  show(data, setStateValue) {
    const before = this.data;
    Object.assign(this, { data, setStateValue });
    this.root.classList.toggle("dark", data.dark);
    this.svg.style.height = `min(${data.height}px, 100vw)`;
    this.camera.squeeze = data.squeeze;
    this.unacknowledged = this.unacknowledged.filter((sent) => sent.id > data.acknowledged);
    this.catchUp();
    if (before && data.picture && data.picture.image !== before.picture?.image) this.choose("scale");
    if (!data.picture && this.tool === "scale") this.choose("select");
    if (before && (data.picture?.width !== before.picture?.width || data.fitKey !== before.fitKey)) this.fit();
    this.refresh();
  }

  /** Take Python's items, unless they are older than what the user sees. */
  catchUp() {
    if (!this.gesture && !this.unacknowledged.length) {
      const { kind, name } = this.selected ?? {};
      this.items = structuredClone(this.data.items);
      const newest = this.wantsNewest && this.items.findLast((item) => item.kind === this.wantsNewest);
      this.selected = newest || this.items.find((item) => item.kind === kind && item.name === name);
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

  fit() {
    const { picture, crowd } = this.data;
    const frame = picture ? boxCorners([picture.x, picture.y], [picture.x + picture.width, picture.y + picture.height]) : [];
    this.camera.fit([...this.items.flatMap((item) => item.corners), ...frame, ...crowd]);
  }

  refresh({ picture = true } = {}) {
    this.svg.dataset.tool = this.tool;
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
    this.lastId = Math.max(this.lastId ?? 0, this.data.acknowledged) + 1;
    this.unacknowledged.push({ ...operation, id: this.lastId });
    this.setStateValue("operations", [...this.unacknowledged]);
  }

  add(corners, isBox) {
    this.items.push({ kind: this.tool, name: "", corners, isBox });
    this.wantsNewest = this.tool;
    this.send({ action: "add", kind: this.tool, corners, isBox });
  }

  reshape({ kind, name, corners, isBox }) {
    this.send({ action: "reshape", kind, name, corners, isBox });
  }

  rename(item, to) {
    if (!item || !to || to === item.name) return;
    this.send({ action: "rename", kind: item.kind, name: item.name, to });
    item.name = to;
  }

  remove() {
    if (!this.selected?.resizable) return;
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
