// The search box, with suggestions as the reader types.

const MAX_SUGGESTIONS = 8;

class Search {
  constructor(root, network, onPick) {
    Object.assign(this, { network, onPick, matches: [], active: 0 });
    [this.input, this.results, this.list, this.message] =
      ["input", ".results", "ul", "p"].map(selector => root.querySelector(selector));
    this.input.addEventListener("input", () => this.suggest());
    this.input.addEventListener("focus", () => this.suggest());
    this.input.addEventListener("blur", () => this.setOpen(false));
    this.input.addEventListener("keydown", event => this.onKey(event));
    // The box keeps the focus, or the list would close before a click lands.
    this.results.addEventListener("mousedown", event => event.preventDefault());
  }

  // The exact id first, then whole matches, then beginnings, then the rest.
  find(query) {
    const { nodes, ids, names } = this.network;
    this.keys ??= nodes.map(node => [ids[node], names[node]].map(folded));
    const wanted = folded(query);
    const tests = [
      node => ids[node] === query,
      node => this.keys[node].includes(wanted),
      node => this.keys[node].some(key => key.startsWith(wanted)),
      node => this.keys[node].some(key => key.includes(wanted)),
    ];
    const found = tests.map(test => nodes.filter(test));
    return { nodes: [...new Set(found.flat())], hasWholeMatch: found[1].length > 0 };
  }

  suggest() {
    const query = this.input.value.trim();
    if (!query) return this.setOpen(false);
    const { nodes, hasWholeMatch } = this.find(query);
    this.matches = nodes.slice(0, MAX_SUGGESTIONS);
    this.list.replaceChildren(...this.matches.map(node => this.option(node)));

    const more = nodes.length - this.matches.length;
    // In a sample, node 12 may be missing while 120 is there, and must not be taken for it.
    const mayBeUndrawn = this.network.isSample && !hasWholeMatch;
    if (mayBeUndrawn) {
      const sample = `the ${thousands(this.network.nodes.length)} nodes that are drawn`;
      const remedy = element("code", {}, "nodekin explain");
      this.message.replaceChildren("“", userText(query), `” is not among ${sample}. `, remedy, " tells of any node.");
    } else if (!nodes.length) {
      this.message.replaceChildren("No node has “", userText(query), "” in its id or name.");
    } else {
      this.message.replaceChildren(more ? `… and ${thousands(more)} more` : "");
    }
    this.setOpen(true);
    this.activate(mayBeUndrawn ? -1 : 0);
  }

  option(node) {
    const { network } = this;
    const properties = { id: `suggestion-${node}`, onclick: () => this.pick(node) };
    const id = network.names[node] && note(" ", userText(network.ids[node]));
    const option = element("li", properties, nodeIcon(network, node), userText(network.title(node)), id);
    option.setAttribute("role", "option");
    return option;
  }

  activate(active) {
    this.active = active;
    [...this.list.children].forEach((option, at) => option.setAttribute("aria-selected", at === active));
    this.input.setAttribute("aria-activedescendant", this.list.children[active]?.id ?? "");
  }

  onKey(event) {
    if (event.isComposing || !["ArrowDown", "ArrowUp", "Enter"].includes(event.key)) return;
    event.preventDefault();
    if (this.results.hidden) {
      this.suggest();
    } else if (event.key !== "Enter") {
      this.activate(clamp(this.active + (event.key === "ArrowDown" ? 1 : -1), 0, this.matches.length - 1));
    } else if (this.active in this.matches) {
      this.pick(this.matches[this.active]);
    }
  }

  pick(node) {
    this.input.value = "";
    this.setOpen(false);
    this.onPick(node);
  }

  setOpen(isOpen) {
    this.results.hidden = !isOpen;
    this.input.setAttribute("aria-expanded", isOpen);
  }
}

// Without case or accents.
function folded(text) {
  return text.normalize("NFKD").replace(/[\u0300-\u036f]/g, "").toLowerCase();
}

