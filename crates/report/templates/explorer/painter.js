// Paints the canvas: the whole network as a backdrop, and over it the selected node and the names.

const INK = "#111";
// A backdrop that takes longer than this many milliseconds is only shifted and scaled until the view rests.
const FRAME_BUDGET = 25;
const REST = 150;
const MAX_NAMES = 60;
const MAX_NAME_LENGTH = 28;

class Painter {
  constructor(canvas, network, view) {
    Object.assign(this, { canvas, network, view });
    this.selected = this.hovered = this.onlyClass = null;
    this.backdrop = { canvas: document.createElement("canvas"), cost: 0, key: null };
    // Known nodes are painted last, since they are few.
    this.order = [...network.nodes].sort((a, b) => network.isKnown(a) - network.isKnown(b));
  }

  get radius() {
    const spacing = this.view.spacing;
    return clamp(Math.max(0.3 * spacing, Math.min(0.55 * spacing, 3.5)), 1, 8);
  }

  request() {
    this.frame ??= requestAnimationFrame(() => this.paint(false));
  }

  paint(isAtRest) {
    const { view, backdrop } = this;
    this.frame = null;
    clearTimeout(this.timer);
    if (!view.width || !view.height) return;
    const key = [view.width, view.height, devicePixelRatio, view.scale, view.centre, this.onlyClass].join();
    if (key !== backdrop.key) {
      if (isAtRest || backdrop.cost < FRAME_BUDGET) this.paintBackdrop(key);
      else this.timer = setTimeout(() => this.paint(true), REST);
    }

    const context = this.cleared(this.canvas);
    const stretch = view.scale / backdrop.scale;
    const [left, top] = view.origin.map((origin, axis) => origin - backdrop.origin[axis] * stretch);
    context.globalAlpha = this.selected === null ? 1 : 0.3;
    context.drawImage(backdrop.canvas, left, top, backdrop.width * stretch, backdrop.height * stretch);
    context.globalAlpha = 1;
    if (this.selected !== null) this.paintSelection(context);
    if (this.hovered !== null) this.paintRing(context, this.hovered, 1);
    this.paintNames(context);
  }

  // A blank context that measures in CSS pixels.
  cleared(canvas) {
    canvas.width = Math.ceil(this.view.width * devicePixelRatio);
    canvas.height = Math.ceil(this.view.height * devicePixelRatio);
    const context = canvas.getContext("2d");
    context.scale(devicePixelRatio, devicePixelRatio);
    context.lineJoin = "round";
    return context;
  }

  paintBackdrop(key) {
    const { network, view, backdrop, onlyClass, radius } = this;
    const start = performance.now();
    const context = this.cleared(backdrop.canvas);
    const positions = network.nodes.map(node => view.position(node));
    const isShown = positions.map(position => view.shows(position, 2 * radius));
    this.paintEdges(context, positions, isShown);

    const shown = this.order.filter(node => isShown[node]);
    context.globalAlpha = onlyClass === null ? 1 : 0.1;
    for (const node of shown) this.paintNode(context, node, radius);
    context.globalAlpha = 1;
    for (const node of shown) {
      if (network.labels[node].includes(onlyClass)) this.paintNode(context, node, radius, onlyClass);
    }
    // A canvas paints lazily, so its cost shows only once it is used.
    this.canvas.getContext("2d").drawImage(backdrop.canvas, 0, 0);
    const { width, height, scale, origin } = view;
    Object.assign(backdrop, { key, width, height, scale, origin, shown, cost: performance.now() - start });
  }

  // Edges that only cross the view are left out. The more ink the others take, the fainter they are.
  paintEdges(context, positions, isShown) {
    const { network, view } = this;
    const edges = [];
    let ink = 0;
    for (const node of network.nodes.filter(node => isShown[node])) {
      for (const other of network.neighbours[node]) {
        if (other < node && isShown[other]) continue;
        const [from, to] = [positions[node], positions[other]];
        edges.push([from, to]);
        ink += Math.min(Math.hypot(from[0] - to[0], from[1] - to[1]), view.width / 2);
      }
    }
    // Past the faintest stroke that 8 bits can blend, the lines get thinner.
    const strength = (0.06 * view.width * view.height) / ink;
    context.strokeStyle = "#556";
    context.globalAlpha = clamp(strength, 0.03, 0.35);
    context.lineWidth = clamp(strength / 0.03, 0.3, 1) / Math.max(devicePixelRatio, 1);
    // One stroke for each edge is faster than one path that crosses itself.
    for (const [from, to] of edges) this.paintLine(context, from, to);
  }

  paintSelection(context) {
    const { network, view, selected } = this;
    const radius = Math.max(this.radius, 3);
    const [neighbours, voters] = [network.neighbours[selected], network.drawnVoters(selected)];
    const from = view.position(selected);
    context.strokeStyle = INK;
    context.lineWidth = 1;
    context.globalAlpha = clamp(3 / Math.sqrt(neighbours.length), 0.12, 0.55);
    for (const node of neighbours) this.paintLine(context, from, view.position(node));
    context.globalAlpha = 1;
    for (const node of neighbours) this.paintNode(context, node, radius);
    for (const voter of voters) {
      this.paintNode(context, voter, radius);
      this.paintRing(context, voter, 1.2, [3, 2.5]);
    }
    this.paintNode(context, selected, 1.2 * radius);
    this.paintRing(context, selected, 2.5);
  }

  paintLine(context, from, to) {
    context.beginPath();
    context.moveTo(from[0], from[1]);
    context.lineTo(to[0], to[1]);
    context.stroke();
  }

  // As the macro `shape` in plain.html.
  paintNode(context, node, radius, label = this.network.labels[node][0]) {
    const [x, y] = this.view.position(node);
    const [symbol, isKnown] = [this.network.classSymbol(label), this.network.isKnown(node)];
    const size = radius * (isKnown ? 1.25 : symbol ? 1 : 0.7);
    context.beginPath();
    if (symbol?.corners.length) {
      for (const [dx, dy] of symbol.corners) context.lineTo(x + size * dx, y + size * dy);
      context.closePath();
    } else {
      context.arc(x, y, size, 0, 2 * Math.PI);
    }
    context.fillStyle = symbol?.colour ?? "#fff";
    context.fill();
    if (isKnown || !symbol) {
      context.strokeStyle = isKnown ? INK : "#888";
      context.lineWidth = Math.min(0.3 * size, 2);
      context.stroke();
    }
  }

  get ringRadius() {
    return 1.7 * Math.max(this.radius, 3) + 4;
  }

  paintRing(context, node, width, dash = []) {
    context.beginPath();
    context.arc(...this.view.position(node), this.ringRadius, 0, 2 * Math.PI);
    context.strokeStyle = INK;
    context.lineWidth = width;
    context.setLineDash(dash);
    context.stroke();
    context.setLineDash([]);
  }

  // Names go on the first side of their node where they cover nothing, or else are left out.
  paintNames(context) {
    const { network, view, selected, hovered } = this;
    const voters = selected === null ? [] : network.drawnVoters(selected);
    const ringed = [selected, ...voters, hovered].filter(node => node !== null);
    const others = selected === null ? this.backdrop.shown : network.neighbours[selected];
    const nodes = [...new Set([...ringed, ...(others.length <= MAX_NAMES ? others : [])])];
    const clearance = node => (ringed.includes(node) ? this.ringRadius + 1 : 1.4 * this.radius + 1);
    const nodeBoxes = nodes.map(node => [...view.position(node), clearance(node) - 1, clearance(node) - 1]);
    const nameBoxes = [];

    Object.assign(context, { textAlign: "center", textBaseline: "middle", lineWidth: 3.5, strokeStyle: "#fff" });
    // The hovered node's name is painted last, over the others, so that they need not move for it.
    for (const node of nodes.filter(node => node !== hovered).concat(hovered ?? [])) {
      const [x, y] = view.position(node);
      if (!view.shows([x, y])) continue;
      const letters = [...network.title(node)];
      const text = letters.slice(0, MAX_NAME_LENGTH).join("") + (letters.length > MAX_NAME_LENGTH ? "…" : "");
      context.font = `${node === selected ? "bold 13px" : "12px"} system-ui, sans-serif`;
      const [halfWidth, halfHeight] = [context.measureText(text).width / 2 + 1, 7];
      const [across, down] = [clearance(node) + halfWidth, clearance(node) + halfHeight];
      const within = clamp(x, halfWidth, view.width - halfWidth);
      const boxes = [[x + across, y], [x - across, y], [within, y - down], [within, y + down]]
        .filter(([x, y]) => view.shows([x - halfWidth + 1, y - halfHeight]) && view.shows([x + halfWidth - 1, y + halfHeight]))
        .map(centre => [...centre, halfWidth, halfHeight]);
      const avoiding = taken => boxes.find(box => !taken.some(other => overlap(box, other)));
      let box = avoiding([...nodeBoxes, ...nameBoxes]);
      if (ringed.includes(node)) box ??= avoiding(nameBoxes);
      if (node === hovered) box ??= boxes[0];
      if (!box) continue;
      nameBoxes.push(box);
      context.fillStyle = ringed.includes(node) ? INK : "#555";
      context.strokeText(text, box[0], box[1]);
      context.fillText(text, box[0], box[1]);
    }
  }
}

// A box is its centre, half its width and half its height.
function overlap(a, b) {
  return Math.abs(a[0] - b[0]) < a[2] + b[2] && Math.abs(a[1] - b[1]) < a[3] + b[3];
}

