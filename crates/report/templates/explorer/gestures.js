// Turns the mouse, fingers and keys on the canvas into moves of the view, hovers and selections.

const ZOOM_STEP = 1.6;
const KEY_STEP = 60;
// A press that moves fewer pixels than this is a click.
const MAX_CLICK_TRAVEL = 6;

function followPointers(canvas, view, { select, hover }) {
  const pressed = new Map();
  let travel = 0;
  const nodeAt = event => view.nodeAt(pointerPosition(canvas, event), event.pointerType === "touch" ? 24 : 12);
  const release = event => {
    pressed.delete(event.pointerId);
    canvas.style.cursor = "";
  };

  canvas.addEventListener("pointerdown", event => {
    if (event.button !== 0) return;
    travel = pressed.size ? Infinity : 0;
    pressed.set(event.pointerId, pointerPosition(canvas, event));
    canvas.setPointerCapture(event.pointerId);
  });
  canvas.addEventListener("pointermove", event => {
    if (!pressed.has(event.pointerId)) {
      const node = nodeAt(event);
      canvas.style.cursor = node === null ? "" : "pointer";
      return hover(node);
    }
    const before = grip(pressed);
    pressed.set(event.pointerId, pointerPosition(canvas, event));
    const after = grip(pressed);
    const shift = after.centre.map((value, axis) => value - before.centre[axis]);
    travel += Math.hypot(...shift);
    if (travel < MAX_CLICK_TRAVEL) return;
    canvas.style.cursor = "grabbing";
    view.pan(shift);
    if (before.span > 0 && after.span > 0) view.zoomBy(after.span / before.span, after.centre);
  });
  canvas.addEventListener("pointerup", event => {
    if (pressed.has(event.pointerId) && travel < MAX_CLICK_TRAVEL) select(nodeAt(event));
    release(event);
  });
  canvas.addEventListener("pointercancel", release);
  canvas.addEventListener("pointerleave", () => hover(null));
  canvas.addEventListener("dblclick", event => view.zoomBy(ZOOM_STEP, pointerPosition(canvas, event)));
  // Two fingers are a pinch, even where one would scroll the page.
  canvas.addEventListener("touchmove", event => {
    if (event.touches.length > 1 && event.cancelable) event.preventDefault();
  }, { passive: false });
}

// The wheel scrolls the page, unless the reader has turned to the drawing and there is still room to zoom.
function followWheel(canvas, view, hint) {
  let timer;
  canvas.addEventListener("wheel", event => {
    // A touchpad reports a pinch as the wheel with Ctrl.
    const isDeliberate = event.ctrlKey || event.metaKey;
    hint.hidden = isDeliberate || document.activeElement === canvas;
    if (!hint.hidden) {
      clearTimeout(timer);
      timer = setTimeout(() => (hint.hidden = true), 1200);
      return;
    }
    if (!isDeliberate && view.zoom === 1 && event.deltaY > 0) return;
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
    const exponent = clamp(pixels / (isDeliberate ? 100 : 300), -0.4, 0.4);
    view.zoomBy(Math.exp(-exponent), pointerPosition(canvas, event));
  }, { passive: false });
}

function followKeys(canvas, view, { select }) {
  const actions = new Map([
    ["ArrowLeft", () => view.pan([KEY_STEP, 0])],
    ["ArrowRight", () => view.pan([-KEY_STEP, 0])],
    ["ArrowUp", () => view.pan([0, KEY_STEP])],
    ["ArrowDown", () => view.pan([0, -KEY_STEP])],
    ["+", () => view.zoomBy(ZOOM_STEP)],
    ["=", () => view.zoomBy(ZOOM_STEP)],
    ["-", () => view.zoomBy(1 / ZOOM_STEP)],
    ["0", () => view.fit()],
    ["Enter", () => select(view.nodeAt(view.middle, Infinity))],
  ]);
  canvas.addEventListener("keydown", event => {
    if (!actions.has(event.key) || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    actions.get(event.key)();
  });
}

function pointerPosition(canvas, event) {
  const { left, top } = canvas.getBoundingClientRect();
  return [event.clientX - left, event.clientY - top];
}

// The midpoint of the first two pointers, and the distance between them.
function grip(pressed) {
  const [a, b = a] = pressed.values();
  return { centre: [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2], span: Math.hypot(a[0] - b[0], a[1] - b[1]) };
}

