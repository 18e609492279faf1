//! What tools and people call the columns of edge lists and label tables.

/// What a column is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Source,
    Target,
    Weight,
    Node,
    Label,
}

/// Nouns that, numbered as in `gene1` and `gene_2`, name the two ends of an edge.
const THINGS: &str = "node vertex id v user gene protein person author actor interactor numericid nodeid userid \
    name item word character friend member player student account page site city airport species entity \
    contact neighbour neighbor partner coauthor product book movie paper team station object subject";

impl Role {
    /// Names from the surest to the least sure, without case or punctuation.
    fn names(self) -> &'static str {
        match self {
            Self::Source => {
                "source startid src from start origin sender citing follower parent ego quelle von origen fuente"
            }
            Self::Target => {
                "target endid dst dest tgt trg to end destination receiver recipient cited followee followed child \
                 alter ziel nach destino cible"
            }
            Self::Weight => "weight weights edgeweight value gewicht poids peso",
            Self::Node => "node id vertex nodes key name user paper knoten",
            Self::Label => "label class labels category group community cluster target type split",
        }
    }

    /// How sure it is that a column of this name has the role: 0 is the surest.
    pub fn rank(self, name: &str) -> Option<usize> {
        if name.len() > 60 {
            return None;
        }
        let bare = bare(name);
        let place = |word: &str| position(self.names(), word);
        // `FromNodeId`, `source_name` and `id_from` say the same as the word alone.
        let suffixes = ["nodeid", "userid", "node", "vertex", "id", "name", "index", "idx", "key"];
        let core = suffixes
            .iter()
            .find_map(|noun| bare.strip_suffix(noun).or(bare.strip_prefix(noun)).and_then(place));
        let numbered = |marks: [char; 2]| {
            bare.strip_suffix(marks).is_some_and(|thing| position(THINGS, thing).is_some())
        };
        match self {
            Self::Node if name.contains(":ID") => Some(0),
            Self::Source if numbered(['1', 'a']) => Some(200),
            Self::Target if numbered(['2', 'b']) => Some(200),
            Self::Weight | Self::Label => place(&bare),
            _ => place(&bare).or(core.map(|rank| rank + 100)),
        }
    }

    /// The columns with the surest name for the role.
    pub fn columns(self, names: &[String]) -> Vec<usize> {
        let ranks: Vec<_> = names.iter().map(|name| self.rank(name)).collect();
        let best = ranks.iter().flatten().min().copied();
        (0..names.len()).filter(|&at| best.is_some() && ranks[at] == best).collect()
    }

    pub fn column(self, names: &[String]) -> Option<usize> {
        self.columns(names).first().copied()
    }
}

/// The name in lower-case letters and digits, without Neo4j's `(id space)` and `:type`.
fn bare(name: &str) -> String {
    let name = name.split('(').next().unwrap_or(name);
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

/// The column in which pandas, R or Polars wrote the row's own number.
pub fn is_index(name: &str) -> bool {
    name.is_empty()
        || ["unnamed", "index", "level0", "indexlevel0", "rownr", "rowid", ""].contains(&bare(name).as_str())
}

/// The `Person` of Neo4j's `:START_ID(Person)`.
pub fn id_space(name: &str) -> Option<&str> {
    name.split_once("_ID(")?.1.strip_suffix(')')
}

/// Whether a cell is a common noun for a node, as in the header `person,friend`.
pub fn is_noun(name: &str) -> bool {
    let bare = bare(name);
    let noun = bare.strip_suffix("id").or(bare.strip_suffix("name")).filter(|noun| !noun.is_empty());
    bare == "u" || position(THINGS, noun.unwrap_or(&bare)).is_some()
}

/// Where a word stands in a list with spaces between its words.
fn position(list: &str, word: &str) -> Option<usize> {
    list.contains(word).then(|| list.split(' ').position(|known| known == word))?
}
