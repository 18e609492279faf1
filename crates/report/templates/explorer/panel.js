// What is said of the selected node: its labels, why it got them, and its neighbours.

const MAX_LISTED_NEIGHBOURS = 100;

class Panel {
  constructor(root, network, onJump) {
    Object.assign(this, { root, network, onJump, help: [...root.childNodes] });
  }

  show(node) {
    const content = node === null ? this.help : [this.heading(node), this.labels(node), this.why(node), this.around(node)];
    this.root.replaceChildren(...content.flat().filter(Boolean));
    this.root.scrollTop = 0;
  }

  heading(node) {
    const { network } = this;
    const id = network.names[node] && element("p", { className: "note" }, "id ", userText(network.ids[node]));
    return [element("h3", {}, userText(network.title(node))), id];
  }

  labels(node) {
    const { labels, statuses, shares, threshold, isCalibrated } = this.network;
    const [own, status] = [labels[node], statuses[node]];
    const row = (label, value) => listRow(this.className(label), value, own.includes(label) ? "own" : "");
    const ownRows = () => own.map(label => row(label));
    const noun = own.length > 1 ? "labels" : "label";
    if (status === KNOWN) {
      return own.length ? section(`Known ${noun}`, "", ownRows()) : paragraph("Known to have no label.");
    }
    if (status === NO_EVIDENCE) {
      const text = `Nothing speaks for any class, so the node has ${own.length ? "the fallback" : "no"} label.`;
      return [...section("No evidence", "", ownRows(), true), paragraph(text)];
    }
    const rows = shares[node].map(([label, share]) => row(label, percent(share)));
    const title = status === TIE ? "Tie" : own.length ? `Predicted ${noun}` : "No label";
    return [
      ...section(title, isCalibrated ? "probability" : "share of the vote", rows, true),
      status === TIE && paragraph("The label was drawn at random from those that share first place."),
      !own.length && threshold !== null && paragraph(`No class reaches ${percent(threshold)}.`),
    ];
  }

  why(node) {
    const { network } = this;
    const { parts, voters, attributes } = network.reason(node);
    const effects = (list, names) => list.map(([at, effect]) => listRow([userText(names[at])], signed(effect)));
    // A node whose classes all miss the threshold has the reason for its likeliest.
    const label = network.shares[node][0]?.[0];
    const subject = label === undefined ? "Why" : element("span", {}, network.labels[node].length ? "Why “" : "For “", userText(network.classes[label]), "”");
    const known = voters.map(([voter, share]) => this.nodeRow(voter, percent(share)));
    return [
      ...section(subject, "log-odds", effects(parts, network.parts)),
      ...section(network.areVotes ? "Known nodes that counted" : "Nearest known nodes", "share", known),
      known.length && !network.areVotes && paragraph("Short random walks meet these most."),
      ...section("Attributes that counted", "effect", effects(attributes, network.attributes)),
    ];
  }

  around(node) {
    const { network } = this;
    const [degree, drawn] = [network.degrees[node], network.neighbours[node]];
    if (!degree) return paragraph("It has no neighbours.");
    const counts = network.neighbourLabels[node].map(([label, known, predicted]) =>
      listRow(this.className(label), `${thousands(known)} + ${thousands(predicted)}`));
    const title = `${thousands(degree)} ${degree === 1 ? "neighbour" : "neighbours"}`;
    const byStatus = [...drawn].sort((a, b) => network.isKnown(b) - network.isKnown(a));
    const listed = byStatus.slice(0, MAX_LISTED_NEIGHBOURS).map(other => this.nodeRow(other));
    const summary = listed.length === degree ? "List them" : `List ${listed.length} of them`;
    return [
      ...section(title, counts.length ? "known + predicted" : "without a label", counts, true),
      network.neighbourLabels[node].length === network.maxNeighbourClasses && paragraph("These are the commonest labels."),
      drawn.length < degree && paragraph(`Of its edges, ${thousands(drawn.length)} ${drawn.length === 1 ? "is" : "are"} drawn.`),
      listed.length && element("details", {}, element("summary", {}, summary), element("ul", {}, ...listed)),
    ];
  }

  className(label) {
    return [symbolIcon(this.network.classSymbol(label)), userText(this.network.classes[label])];
  }

  // A link to the node if it is drawn, with its labels.
  nodeRow(node, value) {
    const { network } = this;
    const title = userText(network.title(node));
    const isDrawn = network.isDrawn(node);
    const link = isDrawn ? element("button", { type: "button", onclick: () => this.onJump(node) }, title) : title;
    const labels = network.labels[node].map(label => network.classes[label]);
    const brief = labels.slice(0, 2).join(", ") + (labels.length > 2 ? ` +${labels.length - 2}` : "");
    const remark = note("(", userText(brief || "no label"), isDrawn ? ")" : "; not drawn)");
    return listRow([nodeIcon(network, node), element("span", {}, link, " ", remark)], value);
  }
}

// A heading with the unit of its rows' values. Without rows there is no section, unless it is required.
function section(title, unit, rows, isRequired = false) {
  return rows.length || isRequired ? [element("h4", {}, title, note(unit)), element("ul", {}, ...rows)] : [];
}

function listRow(name, value, className = "") {
  return element("li", { className }, element("span", {}, ...name), element("span", { className: "value" }, value));
}

function paragraph(text) {
  return element("p", { className: "note" }, text);
}

// Rounding must not pass for certainty.
function percent(thousandths) {
  if (thousandths === 0) return "< 0.1%";
  return thousandths === 1000 ? "> 99.9%" : `${(thousandths / 10).toFixed(1)}%`.replace("-", "−");
}

function signed(thousandths) {
  return `${thousandths < 0 ? "−" : "+"}${(Math.abs(thousandths) / 1000).toFixed(2)}`;
}

