// Replaces the plain picture by the explorer, and connects its parts.

function startExplorer(root, data) {
  const canvas = root.querySelector("canvas");
  const network = new Network(data);
  const view = new View(network, () => {
    // One finger scrolls the page until the reader zooms in, and then moves the drawing.
    canvas.style.touchAction = view.zoom === 1 ? "pan-y" : "none";
    painter.hovered = null;
    painter.request();
  });
  const painter = new Painter(canvas, network, view);
  const panel = new Panel(root.querySelector(".panel"), network, node => {
    jumpTo(node);
    // The link that had the focus is gone.
    panel.root.focus({ preventScroll: true });
    canvas.scrollIntoView({ block: "nearest" });
  });
  new Search(root.querySelector(".search"), network, node => {
    jumpTo(node);
    canvas.focus({ preventScroll: true });
  });

  function select(node) {
    painter.selected = node;
    painter.request();
    panel.show(node);
  }

  function hover(node) {
    if (node !== painter.hovered) painter.request();
    painter.hovered = node;
  }

  function jumpTo(node) {
    view.jumpTo(node);
    select(node);
  }

  followPointers(canvas, view, { select, hover });
  followWheel(canvas, view, root.querySelector(".hint"));
  followKeys(canvas, view, { select });
  root.addEventListener("keydown", event => {
    if (event.key === "Escape") select(null);
  });
  root.querySelector("[name=in]").onclick = () => view.zoomBy(ZOOM_STEP);
  root.querySelector("[name=out]").onclick = () => view.zoomBy(1 / ZOOM_STEP);
  root.querySelector("[name=fit]").onclick = () => view.fit();

  const classButtons = [...root.querySelectorAll(".classes button")];
  function showOnly(label) {
    painter.onlyClass = label;
    classButtons.forEach((button, at) => button.setAttribute("aria-pressed", at === label));
    select(null);
  }
  classButtons.forEach((button, label) => {
    button.disabled = false;
    button.onclick = () => showOnly(painter.onlyClass === label ? null : label);
  });

  root.querySelector(".plain").remove();
  root.classList.add("live");
  const resize = () => view.resize(canvas.clientWidth, canvas.clientHeight);
  resize();
  showOnly(null);
  new ResizeObserver(resize).observe(canvas);
}

startExplorer(document.getElementById("explorer"), JSON.parse(document.getElementById("explorer-data").textContent));
