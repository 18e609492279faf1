//! What tools and people call the columns of edge lists and of tables of nodes.

/// What a column is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Weight,
    Node,
    Label,
    /// The name of a set of seeds.
    Set,
}

/// How surely two names are those of an edge's ends.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Pairing {
    /// As `u` and `v`, or `lat1` and `lat2`.
    Possible,
    /// As `start` and `end`, or `source` and `to`.
    Likely,
    /// As `from` and `to`, or `gene_a` and `gene_b`.
    Usual,
    /// `source` and `target`.
    Standard,
}

/// Words for the sources and for the targets, a row for those that go together.
const ENDS: [(&str, &str, Pairing); 16] = [
    ("source", "target targets", Pairing::Standard),
    ("src source origin orig", "dst dest destination tgt trg sink target", Pairing::Usual),
    ("from", "to", Pairing::Usual),
    ("sender caller payer", "receiver recipient callee payee", Pairing::Usual),
    ("citing", "cited", Pairing::Usual),
    ("follower", "followee followed following", Pairing::Usual),
    ("parent", "child", Pairing::Usual),
    ("ego", "alter", Pairing::Usual),
    ("subject", "object", Pairing::Usual),
    ("regulator tf", "target", Pairing::Usual),
    ("bait", "prey", Pairing::Usual),
    ("quelle von", "ziel nach", Pairing::Usual),
    ("origen fuente source", "destino cible", Pairing::Usual),
    ("head", "tail", Pairing::Usual),
    ("start", "end", Pairing::Likely),
    ("winner home", "loser away", Pairing::Likely),
];
/// Marks that tell two names apart, as in `gene1` and `gene2`.
const MARKS: [[&str; 2]; 11] = [
    ["1", "2"],
    ["0", "1"],
    ["a", "b"],
    ["u", "v"],
    ["i", "j"],
    ["x", "y"],
    ["left", "right"],
    ["row", "col"],
    ["s", "t"],
    ["h", "t"],
    ["s", "o"],
];
/// What may stand beside such a word: `FromNodeId` and `id_from` say the same as `from`.
const ID_WORDS: [&str; 11] =
    ["nodeid", "userid", "node", "vertex", "id", "name", "index", "idx", "key", "code", "symbol"];

/// Nouns for nodes that act, and for what they act on. A column of each makes a graph of two kinds of node.
const AGENTS: &str = "user person author actor character friend member player student account customer client \
    contact neighbour neighbor partner coauthor reviewer employee";
const ITEMS: &str = "item word page site product book movie film song track artist paper article team group \
    event tag business course";
const OTHER_NOUNS: &str = "node vertex id v gene protein interactor numericid nodeid userid name city airport \
    species entity station object subject symbol seed ip address host";

impl Role {
    /// Names from the surest to the least sure, without case or punctuation.
    fn names(self) -> &'static str {
        match self {
            Self::Weight => "weight weights edgeweight value gewicht poids peso",
            Self::Node => "node id vertex nodes key name user paper knoten",
            Self::Label => "label class labels category group community cluster target type split",
            Self::Set => "set sets geneset label class group category community cluster pathway disease term",
        }
    }

    /// How sure it is that a column of this name has the role: 0 is the surest.
    pub fn rank(self, name: &str) -> Option<usize> {
        let bare = bare(name);
        let place = |word: &str| position(self.names(), word);
        let core = || ID_WORDS.iter().find_map(|word| without(&bare, word).and_then(place));
        match self {
            Self::Node if name.contains(":ID") => Some(0),
            Self::Weight | Self::Label => place(&bare),
            Self::Node | Self::Set => place(&bare).or_else(|| core().map(|rank| rank + 100)),
        }
    }

    /// The first column with the surest name for the role.
    pub fn column(self, names: &[String]) -> Option<usize> {
        let ranks = names.iter().enumerate().filter_map(|(at, name)| Some((self.rank(name)?, at)));
        ranks.min().map(|(_, at)| at)
    }
}

/// What a column's name may say of its place in an edge.
pub struct EndName {
    /// The row of [`ENDS`], the side, and the rest of the name.
    words: Vec<(usize, usize, String)>,
    /// The row of [`MARKS`], the side, and the rest of the name.
    marks: Vec<(usize, usize, String)>,
}

impl EndName {
    pub fn new(name: &str) -> Self {
        let (bare, mut words, mut marks) = (bare(name), Vec::new(), Vec::new());
        for (row, (sources, targets, _)) in ENDS.into_iter().enumerate() {
            for (side, list) in [sources, targets].into_iter().enumerate() {
                words.extend(
                    list.split(' ').filter_map(|word| Some((row, side, without(&bare, word)?.into()))),
                );
            }
        }
        // The mark may also stand before a last word, as in `user1_id`.
        let stem = ID_WORDS.iter().find_map(|word| bare.strip_suffix(word)).unwrap_or(&bare);
        for (row, pair) in MARKS.into_iter().enumerate() {
            for (side, mark) in pair.into_iter().enumerate() {
                let rest = without(&bare, mark).map(String::from);
                let around = || Some([stem.strip_suffix(mark)?, &bare[stem.len()..]].concat());
                marks.extend(rest.or_else(around).map(|rest| (row, side, rest)));
            }
        }
        Self { words, marks }
    }

    /// 0 if this alone names a source, and 1 if a target.
    pub fn side(&self) -> Option<usize> {
        self.words.iter().find(|(.., rest)| is_plain(rest)).map(|&(_, side, _)| side)
    }

    /// How surely this is a source and `target` its target.
    pub fn pairing(&self, target: &Self) -> Option<Pairing> {
        let by_words = matched(&self.words, &target.words).map(|(row, rest)| match ENDS[row].2 {
            Pairing::Likely if rest == "id" || rest.starts_with("node") => Pairing::Usual,
            pairing if rest.is_empty() => pairing,
            pairing if is_plain(rest) => pairing.min(Pairing::Usual),
            // `source_type` and `target_type` describe the ends.
            _ => Pairing::Possible,
        });
        let by_marks = matched(&self.marks, &target.marks).map(|(row, rest)| {
            // `a`, `u` and `u1` are also common as ids.
            let is_known =
                row <= 2 && !["", "u"].contains(&rest) && (is_plain(rest) || rest.ends_with("interactor"));
            if is_known { Pairing::Usual } else { Pairing::Possible }
        });
        let mixed = (self.side() == Some(0) && target.side() == Some(1)).then_some(Pairing::Likely);
        by_words.chain(by_marks).chain(mixed).max()
    }
}

/// The rows and rests by which a source's name and a target's are alike.
fn matched<'a>(
    source: &'a [(usize, usize, String)],
    target: &'a [(usize, usize, String)],
) -> impl Iterator<Item = (usize, &'a str)> {
    let has_partner = |(row, side, rest): &&(usize, usize, String)| {
        *side == 0 && target.iter().any(|other| (other.0, other.1, &other.2) == (*row, 1, rest))
    };
    source.iter().filter(has_partner).map(|(row, _, rest)| (*row, rest.as_str()))
}

/// Whether the rest of an end's name says no more than that it is a node.
fn is_plain(rest: &str) -> bool {
    rest.is_empty() || ID_WORDS.contains(&rest) || is_noun(rest)
}

/// Whether a row has names for both ends of an edge.
pub fn names_ends(row: &[String]) -> bool {
    let words = row.iter().take(200).filter(|cell| cell.contains(char::is_alphabetic));
    let names: Vec<EndName> = words.map(|name| EndName::new(name)).collect();
    names.iter().any(|source| names.iter().any(|target| source.pairing(target) > Some(Pairing::Possible)))
}

/// The name in lower-case letters and digits, without Neo4j's `(id space)` and `:type`.
fn bare(name: &str) -> String {
    if name.len() > 80 {
        return "?".into();
    }
    let name = name.strip_suffix(')').and_then(|name| name.rsplit_once('(')).map_or(name, |(name, _)| name);
    let name = match name.rsplit_once(':') {
        Some((_, role))
            if ["START_ID", "END_ID", "ID", "LABEL", "TYPE"].iter().any(|r| r.eq_ignore_ascii_case(role)) =>
        {
            role
        }
        Some((name, _)) => name,
        None => name,
    };
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// The rest of a name that begins or ends with `word`.
fn without<'a>(name: &'a str, word: &str) -> Option<&'a str> {
    name.strip_suffix(word).or_else(|| name.strip_prefix(word))
}

/// The column in which pandas, R or Polars wrote the row's own number.
pub fn is_index(name: &str) -> bool {
    ["unnamed", "index", "level0", "indexlevel0", "rownr", "rowid", ""].contains(&bare(name).as_str())
}

/// Whether a name says that its column identifies something, as `new_id` and `ISBN number` do.
pub fn is_id(name: &str) -> bool {
    let bare = bare(name);
    ["id", "index", "idx", "key", "code", "number"].iter().any(|word| bare.ends_with(word))
        || ["no", "nr"].contains(&bare.as_str())
}

pub fn is_time(name: &str) -> bool {
    let bare = bare(name);
    ["ts", "when", "day", "month"].contains(&bare.as_str())
        || ["timestamp", "time", "date", "year"].iter().any(|word| without(&bare, word).is_some())
            && !bare.ends_with("candidate")
            && bare != "times"
}

/// Whether a name says when or how two nodes are linked.
pub fn is_qualifier(name: &str) -> bool {
    let bare = bare(name);
    let word = bare.strip_suffix("id").unwrap_or(&bare);
    position("t frame step snapshot wave period layer relation rel predicate edgetype", word).is_some()
}

/// Whether a name is what spreadsheets, pandas or R call a row or column of sums.
pub fn is_total(name: &str) -> bool {
    let words = "total totals grandtotal sum all summe gesamt gesamtergebnis totalgénéral totale totaal 合计 总计 合計";
    position(words, &bare(name)).is_some()
}

/// The name without the number at its end, if it has both, as `friend2` has.
pub fn stem(name: &str) -> Option<&str> {
    Some(name.trim_end_matches(|c: char| c.is_ascii_digit())).filter(|stem| !stem.is_empty() && *stem != name)
}

/// Whether a name says that its whole numbers measure something.
pub fn is_quantity(name: &str) -> bool {
    let bare = bare(name);
    position("rank age order size year", &bare).is_some()
        || ["degree", "count", "score"].iter().any(|word| bare.ends_with(word) && bare != "account")
}

/// Whether a name says that a larger value means a weaker tie.
pub fn is_distance(name: &str) -> bool {
    let bare = bare(name);
    ["distance", "dissimilarity", "length", "cost", "traveltime", "latency"]
        .iter()
        .any(|word| bare.contains(word))
        || position("dist km miles meters metres pvalue pval evalue rtt delay", &bare).is_some()
}

/// Whether a name, such as `modularity_class`, says that its column groups the nodes.
pub fn is_grouping(name: &str) -> bool {
    let bare = bare(name);
    ["class", "category", "group", "community", "cluster", "partition"].iter().any(|word| bare.contains(word))
}

/// The `Person` of Neo4j's `:START_ID(Person)`.
pub fn id_space(name: &str) -> Option<&str> {
    name.split_once("_ID(")?.1.strip_suffix(')')
}

/// Whether a cell is a common noun for a node, as in the header `person,friend`.
pub fn is_noun(name: &str) -> bool {
    bare(name) == "u" || [AGENTS, ITEMS, OTHER_NOUNS].into_iter().any(|nouns| is_among(nouns, name))
}

/// Whether two names are for different kinds of node, as `userId` and `movieId` are.
pub fn are_two_kinds([a, b]: [&str; 2]) -> bool {
    is_among(AGENTS, a) && is_among(ITEMS, b) || is_among(ITEMS, a) && is_among(AGENTS, b)
}

fn is_among(nouns: &str, name: &str) -> bool {
    let bare = bare(name);
    let noun = ["id", "name", "symbol"]
        .iter()
        .find_map(|word| bare.strip_suffix(word))
        .filter(|noun| !noun.is_empty());
    let noun = noun.unwrap_or(&bare);
    position(nouns, noun).or_else(|| position(nouns, noun.strip_suffix('s')?)).is_some()
}

/// Where a word stands in a list with spaces between its words.
fn position(list: &str, word: &str) -> Option<usize> {
    list.contains(word).then(|| list.split(' ').position(|known| known == word))?
}
