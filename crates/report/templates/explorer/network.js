// The page's data, with a node as its place in the lists. `page/explorer/data.rs` describes each list.

const [KNOWN, PREDICTED, TIE, NO_EVIDENCE] = [0, 1, 2, 3];

class Network {
  constructor(data) {
    Object.assign(this, data);
    this.nodes = [...data.points.keys()];
    this.neighbours = this.nodes.map(() => []);
    data.edges.forEach((steps, node) => {
      let other = node;
      for (const step of steps) {
        other += step;
        this.neighbours[node].push(other);
        this.neighbours[other].push(node);
      }
    });
  }

  isDrawn(node) {
    return node < this.points.length;
  }

  // Nodes are carried without being drawn only as voters, and those are known.
  isKnown(node) {
    return !this.isDrawn(node) || this.statuses[node] === KNOWN;
  }

  title(node) {
    return this.names[node] || this.ids[node];
  }

  classSymbol(label) {
    return label === undefined ? null : this.symbols[Math.min(label, this.symbols.length - 1)];
  }

  reason(node) {
    const [parts, voters, attributes] = this.reasons[node];
    return { parts, voters, attributes };
  }

  drawnVoters(node) {
    return this.reason(node).voters.map(([voter]) => voter).filter(voter => this.isDrawn(voter));
  }
}

