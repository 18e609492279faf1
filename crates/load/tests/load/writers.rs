//! Random networks, and writers of them that share no code with the readers.

use std::collections::BTreeSet;

use nodekin_graph::{ClassId, Direction, EdgeChunk, Graph, Known, Labels, Random, natural_order};
use quick_xml::escape::escape;
use serde_json::json;

use crate::gzip;

pub struct Sample {
    /// In their natural order, so that a place here is a node's number.
    pub ids: Vec<String>,
    pub classes: Vec<Option<&'static str>>,
    pub edges: Vec<(usize, usize, f64)>,
    pub directed: bool,
}

/// A graph file, and a label table unless the graph file holds the labels.
pub struct Saved {
    pub graph: String,
    pub labels: String,
}

pub const FORMATS: [fn(&Sample, &mut Random) -> Saved; 6] =
    [Sample::table, Sample::gml, Sample::graphml, Sample::gexf, Sample::pajek, Sample::json];

pub fn pick<T: Copy>(random: &mut Random, choices: &[T]) -> T {
    choices[random.below(choices.len())]
}

impl Sample {
    pub fn new(random: &mut Random, nodes: usize, edges: usize) -> Self {
        const ODD: [&str; 12] = [
            "00",
            "-",
            "Zoë ",
            "電腦",
            "a,",
            "a;b ",
            "it's ",
            "say \"x\" ",
            "<&>",
            "[",
            "a long name, of many bytes ",
            "x\\",
        ];
        let style = random.below(4);
        let id = |_| match if style == 3 { random.below(3) } else { style } {
            0 => random.below(3 * nodes).to_string(),
            1 => (random.bits() >> pick(random, &[0, 1, 20, 30, 50])).to_string(),
            _ => format!("{}{}", pick(random, &ODD), random.below(nodes)),
        };
        let mut ids: Vec<String> = (0..nodes).map(id).collect::<BTreeSet<_>>().into_iter().collect();
        ids.sort_by(|a, b| natural_order(a, b));
        let choices = [None, Some("-1"), Some("10"), Some("9"), Some("Mr Hi"), Some("é, \"b\"")];
        let mut classes: Vec<_> = ids.iter().map(|_| pick(random, &choices)).collect();
        let edge =
            |_| (random.below(ids.len()), random.below(ids.len()), (1 + random.below(40)) as f64 / 4.0);
        let edges: Vec<_> = (0..edges).map(edge).collect();
        classes[edges[0].0] = Some("first");
        Self { ids, classes, edges, directed: random.below(2) == 0 }
    }

    pub fn graph(&self, weighted: bool) -> Graph {
        let ends = self.edges.iter().map(|edge| [edge.0 as u32, edge.1 as u32]).collect();
        let weights = self.edges.iter().map(|edge| edge.2).filter(|_| weighted).collect();
        let direction = if self.directed { Direction::Out } else { Direction::Ignored };
        Graph::build(self.ids.len(), vec![EdgeChunk { ends, weights }], direction, weighted).0
    }

    pub fn labels(&self) -> Labels {
        let mut names: Vec<&str> = self.classes.iter().flatten().copied().collect();
        names.sort_by(|a, b| natural_order(a, b));
        names.dedup();
        let class = |name| ClassId(names.iter().position(|&other| other == name).unwrap() as u32);
        let pairs = (0..).zip(&self.classes).filter_map(|(node, name)| Some((node, class((*name)?))));
        Labels {
            sets: None,
            known: Known::new(names.len(), pairs),
            classes: names.into_iter().map(String::from).collect(),
        }
    }

    fn nodes(&self, random: &mut Random) -> impl Iterator<Item = (&str, Option<&str>)> + use<'_> {
        let mut nodes: Vec<_> =
            self.ids.iter().map(String::as_str).zip(self.classes.iter().copied()).collect();
        random.shuffle(&mut nodes);
        nodes.into_iter()
    }

    fn edges(&self) -> impl Iterator<Item = (&str, &str, f64)> {
        self.edges.iter().map(|&(from, to, weight)| (&*self.ids[from], &*self.ids[to], weight))
    }

    fn kind(&self) -> &str {
        if self.directed { "directed" } else { "undirected" }
    }

    pub fn table(&self, random: &mut Random) -> Saved {
        let point = pick(random, &[".", ".", ","]);
        let edges = self
            .edges()
            .map(|(from, to, weight)| vec![from.into(), to.into(), weight.to_string().replace('.', point)]);
        let graph = delimited(random, &["source", "target", "weight"], edges.collect());
        let nodes =
            self.nodes(random).map(|(id, class)| vec![id.into(), class.unwrap_or("").into()]).collect();
        Saved { graph, labels: delimited(random, &["node", "kind"], nodes) }
    }

    fn gml(&self, random: &mut Random) -> Saved {
        let gap = pick(random, &[" ", "\n", "\n\t"]);
        let node = |(id, class): (&str, Option<&str>)| {
            let class = class.map_or(String::new(), |class| format!("kind \"{}\"", escape(class)));
            format!("node{gap}[ id \"{}\"{gap}{class} ]\n", escape(id))
        };
        let edge = |(from, to, weight)| {
            format!("edge [ target \"{}\"{gap}source \"{}\" weight {weight} ]\n", escape(to), escape(from))
        };
        let body: String = self.nodes(random).map(node).chain(self.edges().map(edge)).collect();
        format!("graph{gap}[{gap}directed {}\n{body}]", u8::from(self.directed)).into()
    }

    fn graphml(&self, random: &mut Random) -> Saved {
        let node = |(id, class): (&str, Option<&str>)| {
            format!(
                "<node id=\"{}\"><data key=\"k\">{}</data></node>\n",
                escape(id),
                escape(class.unwrap_or(""))
            )
        };
        let edge = |(from, to, weight)| {
            format!(
                "<edge source='{}' target='{}'><data key='w'>{weight}</data></edge>\n",
                escape(from),
                escape(to)
            )
        };
        let body: String = self.nodes(random).map(node).chain(self.edges().map(edge)).collect();
        let keys = "<key id='k' for='node' attr.name='kind'/><key id='w' for='edge' attr.name='weight'/>";
        format!(
            "<?xml version='1.0'?>\n<graphml>{keys}<graph edgedefault='{}'>\n{body}</graph></graphml>",
            self.kind()
        )
        .into()
    }

    fn gexf(&self, random: &mut Random) -> Saved {
        let node = |(id, class): (&str, Option<&str>)| {
            let class = escape(class.unwrap_or(""));
            format!(
                "<node id='{}'><attvalues><attvalue for='0' value='{class}'/></attvalues></node>\n",
                escape(id)
            )
        };
        let edge = |(from, to, weight)| {
            format!("<edge source='{}' target='{}' weight='{weight}'/>\n", escape(from), escape(to))
        };
        let (nodes, edges): (String, String) =
            (self.nodes(random).map(node).collect(), self.edges().map(edge).collect());
        let body = format!(
            "<attributes class='node'><attribute id='0' title='kind'/></attributes><nodes>{nodes}</nodes><edges>{edges}</edges>"
        );
        format!("<gexf><graph defaultedgetype='{}'>{body}</graph></gexf>", self.kind()).into()
    }

    fn pajek(&self, _: &mut Random) -> Saved {
        let vertex = |((id, class), number): ((&String, &Option<&str>), usize)| {
            let class = class.map_or(String::new(), |class| format!("kind \"{}\"", escape(class)));
            format!("{number} \"{}\" 0.5 0.5 ellipse {class}\n", escape(id))
        };
        let vertices: String = self.ids.iter().zip(&self.classes).zip(1..).map(vertex).collect();
        let section = if self.directed { "Arcs" } else { "Edges" };
        format!("*Vertices {}\n{vertices}*{section}\n{}", self.ids.len(), self.coordinates()).into()
    }

    fn json(&self, random: &mut Random) -> Saved {
        let nodes: Vec<_> = self.nodes(random).map(|(id, class)| json!({"id": id, "kind": class})).collect();
        let links: Vec<_> = self
            .edges()
            .map(|(from, to, weight)| json!({"source": from, "target": to, "weight": weight}))
            .collect();
        format!(
            "{:#}",
            json!({"directed": self.directed, "nodes": nodes, pick(random, &["links", "edges"]): links})
        )
        .into()
    }

    /// Its nodes are `1..=n`, in the order of the ids.
    pub fn matrix_market(&self) -> String {
        let (size, kind) = (self.ids.len(), if self.directed { "general" } else { "symmetric" });
        format!(
            "%%MatrixMarket matrix coordinate real {kind}\n{size} {size} {}\n{}",
            self.edges.len(),
            self.coordinates()
        )
    }

    fn coordinates(&self) -> String {
        self.edges.iter().map(|(from, to, weight)| format!("{} {} {weight}\n", from + 1, to + 1)).collect()
    }
}

impl From<String> for Saved {
    fn from(graph: String) -> Self {
        Self { graph, labels: String::new() }
    }
}

/// A table in a random dialect, written by the `csv` crate.
fn delimited(random: &mut Random, names: &[&str], mut rows: Vec<Vec<String>>) -> String {
    let upper = random.below(2) == 0;
    rows.insert(0, names.iter().map(|&name| if upper { name.to_uppercase() } else { name.into() }).collect());
    let mut order: Vec<usize> = (0..names.len()).collect();
    if random.below(2) == 0 {
        random.shuffle(&mut order);
    }
    let (delimiter, indexed) = (pick(random, b",,;\t|"), random.below(4) == 0);
    let quoting =
        pick(random, &[csv::QuoteStyle::Necessary, csv::QuoteStyle::Always, csv::QuoteStyle::NonNumeric]);
    let above = pick(random, &["", "", "# made today\n", "A title, of sorts\n\n"]);
    let mut writer =
        csv::WriterBuilder::new().delimiter(delimiter).quote_style(quoting).from_writer(Vec::from(above));
    for (at, row) in rows.iter().enumerate() {
        let index = indexed.then(|| at.checked_sub(1).map_or(String::new(), |index| index.to_string()));
        writer.write_record(index.iter().chain(order.iter().map(|&column| &row[column]))).unwrap();
        if random.below(20) == 0 {
            writer.write_record(vec![""; order.len() + usize::from(indexed)]).unwrap();
        }
    }
    String::from_utf8(writer.into_inner().unwrap()).unwrap()
}

/// The text with random line ends, in a random encoding, and perhaps packed.
pub fn stored(random: &mut Random, text: &str) -> Vec<u8> {
    if text.is_empty() {
        return Vec::new();
    }
    let text = text.replace('\n', pick(random, &["\n", "\n", "\r\n", "\r"]));
    let marked = format!("\u{FEFF}{text}");
    let bytes = match random.below(6) {
        0 => marked.into_bytes(),
        1 => marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        2 => marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        _ => text.into_bytes(),
    };
    if random.below(4) == 0 { gzip(&bytes) } else { bytes }
}
