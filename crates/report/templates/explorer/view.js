// Which part of the drawing the canvas shows. Screen positions are in CSS pixels from its top left corner.

// Bounds on the pixels between adjacent nodes: in the whole drawing, at the closest zoom, and after a jump.
const MAX_FITTED_SPACING = 45;
const MAX_SPACING = 120;
const MIN_JUMP_SPACING = 10;
const PADDING = 14;

class View {
  constructor(network, onChange) {
    this.network = network;
    this.onChange = onChange;
    this.width = this.height = 1;
    this.zoom = 1;
    this.centre = network.size.map(side => side / 2);
  }

  // Pixels for each unit of the drawing.
  get scale() {
    return this.zoom * this.fittedScale;
  }

  get spacing() {
    return this.scale * this.network.spacing;
  }

  get middle() {
    return [this.width / 2, this.height / 2];
  }

  // Where the drawing's origin is on the screen.
  get origin() {
    return this.middle.map((middle, axis) => middle - this.centre[axis] * this.scale);
  }

  resize(width, height) {
    Object.assign(this, { width, height });
    const { size, spacing } = this.network;
    const scales = [width, height].map((side, axis) => Math.max(side - 2 * PADDING, 1) / size[axis]);
    this.fittedScale = Math.min(...scales, MAX_FITTED_SPACING / spacing);
    this.onChange();
  }

  position(node) {
    const [x, y] = this.network.points[node];
    const scale = this.scale;
    return [this.width / 2 + (x - this.centre[0]) * scale, this.height / 2 + (y - this.centre[1]) * scale];
  }

  shows([x, y], margin = 0) {
    return x > -margin && y > -margin && x < this.width + margin && y < this.height + margin;
  }

  // The nearest node within `reach` pixels, or null.
  nodeAt([x, y], reach) {
    let nearest = null;
    for (const node of this.network.nodes) {
      const position = this.position(node);
      const distance = Math.hypot(position[0] - x, position[1] - y);
      if (distance < reach) [nearest, reach] = [node, distance];
    }
    return nearest;
  }

  // The centre stays inside the drawing, so that a reader cannot lose it.
  moveTo(centre) {
    this.centre = centre.map((value, axis) => clamp(value, 0, this.network.size[axis]));
    this.onChange();
  }

  pan(pixels) {
    this.moveTo(this.centre.map((value, axis) => value - pixels[axis] / this.scale));
  }

  // What is under `anchor` stays there.
  zoomBy(factor, anchor = this.middle) {
    if (this.zoom * factor <= 1) return this.fit();
    const before = this.scale;
    this.zoom *= Math.min(factor, MAX_SPACING / this.spacing);
    const shift = 1 / before - 1 / this.scale;
    this.moveTo(this.centre.map((value, axis) => value + (anchor[axis] - this.middle[axis]) * shift));
  }

  fit() {
    this.zoom = 1;
    this.moveTo(this.network.size.map(side => side / 2));
  }

  jumpTo(node) {
    this.zoom *= Math.max(1, MIN_JUMP_SPACING / this.spacing);
    this.moveTo(this.network.points[node]);
  }
}

function clamp(value, low, high) {
  return Math.min(Math.max(value, low), high);
}

