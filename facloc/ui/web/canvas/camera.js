// Between floor coordinates (y up) and pixels (y down). `squeeze` narrows degrees of longitude on a map.

// In pixels, across and down: room for the numerals and the zoom buttons.
const MARGINS = [80, 52];

export function boundsOf(corners) {
  const low = [Infinity, Infinity];
  const high = [-Infinity, -Infinity];
  for (const corner of corners) {
    for (const axis of [0, 1]) {
      low[axis] = Math.min(low[axis], corner[axis]);
      high[axis] = Math.max(high[axis], corner[axis]);
    }
  }
  return { low, high, centre: [(low[0] + high[0]) / 2, (low[1] + high[1]) / 2] };
}

export function boxCorners(first, second) {
  const { low, high } = boundsOf([first, second]);
  return [low, [high[0], low[1]], high, [low[0], high[1]]];
}

export const apart = (first, second) => Math.hypot(first[0] - second[0], first[1] - second[1]);

export function roundStep(most) {
  const power = 10 ** Math.floor(Math.log10(most));
  return [5, 2, 1, 0.5].map((factor) => factor * power).find((step) => step <= most);
}

export function tidy(value) {
  return Number(value.toPrecision(12));
}

export class Camera {
  centre = [0, 0];
  scale = 1;
  squeeze = 1;
  size = [0, 0];

  toPixels([x, y]) {
    return [
      this.size[0] / 2 + (x - this.centre[0]) * this.scale * this.squeeze,
      this.size[1] / 2 - (y - this.centre[1]) * this.scale,
    ];
  }

  toFloor([left, top]) {
    return [
      this.centre[0] + (left - this.size[0] / 2) / (this.scale * this.squeeze),
      this.centre[1] - (top - this.size[1] / 2) / this.scale,
    ];
  }

  fit(corners) {
    const { low, high, centre } = boundsOf(corners.length ? corners : [[0, 0], [40, 25]]);
    const span = [(high[0] - low[0]) * this.squeeze, high[1] - low[1]];
    const least = Math.max(...span) / 100 || 20;
    this.centre = centre;
    this.isFitted = true;
    this.scale = Math.min(...span.map((length, axis) => Math.max(this.size[axis] - MARGINS[axis], 50) / Math.max(length, least)));
  }

  /** Move so that this place on the floor lies under this pixel. */
  hold(place, pixel) {
    const now = this.toFloor(pixel);
    this.isFitted = false;
    this.centre = this.centre.map((value, axis) => value + place[axis] - now[axis]);
  }

  zoom(factor, pixel = this.size.map((length) => length / 2)) {
    const place = this.toFloor(pixel);
    this.scale = Math.min(1e9, Math.max(1e-9, this.scale * factor));
    this.hold(place, pixel);
  }
}
