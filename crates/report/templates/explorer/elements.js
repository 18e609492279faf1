// Small pieces of the page. Strings only ever become text nodes, so no name can be read as markup.

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.filter(Boolean));
  return made;
}

// Isolated, so that right-to-left text does not reorder what is around it.
function userText(text) {
  return element("bdi", {}, text);
}

function note(...children) {
  return element("span", { className: "note" }, ...children);
}

// As the macro `key` in plain.html.
function symbolIcon(symbol, isKnown = false) {
  const svgElement = (tag, attributes) => {
    const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
    return made;
  };
  const stroke = isKnown ? INK : symbol ? "none" : "#888";
  const paint = { fill: symbol?.colour ?? "#fff", stroke, "stroke-width": 0.3 };
  const icon = svgElement("svg", { class: "symbol", viewBox: "-1.6 -1.6 3.2 3.2", "aria-hidden": true, ...paint });
  const corners = symbol?.corners ?? [];
  icon.append(corners.length ? svgElement("polygon", { points: corners.join(" ") }) : svgElement("circle", { r: 1 }));
  return icon;
}

function nodeIcon(network, node) {
  return symbolIcon(network.classSymbol(network.labels[node][0]), network.isKnown(node));
}

function thousands(count) {
  return count.toLocaleString("en");
}

