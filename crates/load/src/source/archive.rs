//! One file out of a zip or tar archive. Nothing is written to disk.

use std::io::{self, Read};

use nodekin_support::text::{printable, quoted};
use zip::ZipArchive;
use zip::result::ZipError;

use super::packed::{Budget, damaged};
use super::{Form, Seekable, cannot_read, read_all};
use crate::error::{Error, Result, listed, refuse};

pub type Zip = ZipArchive<Box<dyn Seekable>>;

/// Which file of an archive to read.
#[derive(Clone, Copy)]
pub enum Wanted<'a> {
    /// The one whose path is, or ends in, this.
    Named(&'a str),
    /// The only one that holds data.
    Only,
    /// Of several, the only one that is named as graphs are.
    Graph,
}

pub struct Member {
    pub name: String,
    pub bytes: Vec<u8>,
    /// Another file could have been meant.
    pub has_rivals: bool,
}

const NOT_DATA: [&str; 14] =
    ["md", "rst", "html", "htm", "pdf", "doc", "docx", "rtf", "bib", "png", "jpg", "svg", "py", "crc"];
const DOCUMENTS: [&str; 7] =
    ["readme", "license", "licence", "copying", "citation", "changelog", "thumbs.db"];
const GRAPHS: [&str; 14] = [
    "gml", "graphml", "gexf", "net", "paj", "mtx", "edges", "edgelist", "adjlist", "sif", "lgl", "dot", "gv",
    "cites",
];

pub fn open_zip(file: Box<dyn Seekable>) -> Result<Zip> {
    ZipArchive::new(file).map_err(zip_error)
}

pub fn zip_names(zip: &Zip) -> Result<Vec<String>> {
    zip.file_names().map(|name| name.map(|name| name.replace('\\', "/")).map_err(zip_error)).collect()
}

/// Workbooks and NumPy's `.npz` are zip archives too, but are read whole.
pub fn zip_form(names: &[String]) -> Option<Form> {
    let has = |wanted: &str| names.iter().any(|name| name == wanted);
    if has("xl/workbook.xml") || has("xl/workbook.bin") || has("mimetype") && has("content.xml") {
        Some(Form::Workbook)
    } else {
        (!names.is_empty() && names.iter().all(|name| name.ends_with(".npy"))).then_some(Form::Npz)
    }
}

/// Holds an archive that another library will unpack to the limit. Its stated sizes are not trusted.
pub fn check_unpacked_size(zip: &mut Zip, budget: &Budget) -> Result<()> {
    let mut total = 0;
    for at in 0..zip.len() {
        let mut file = budget.limit("zip", zip.by_index(at).map_err(zip_error)?);
        total += io::copy(&mut file, &mut io::sink()).map_err(cannot_read)?;
        budget.check(total).map_err(cannot_read)?;
    }
    Ok(())
}

pub fn from_zip(zip: &mut Zip, names: &[String], wanted: Wanted, budget: &Budget) -> Result<Member> {
    let (at, has_rivals) = wanted.choose(names)?;
    let bytes = read_all(budget.limit("zip", zip.by_index(at).map_err(zip_error)?))?;
    Ok(Member { name: names[at].clone(), bytes, has_rivals })
}

/// A tar archive has no index, so the best file so far is held until the last has been seen.
pub fn from_tar(stream: impl Read, wanted: Wanted, budget: &Budget) -> Result<Member> {
    let fault = |error| cannot_read(damaged("tar", error));
    let mut archive = tar::Archive::new(stream);
    let (mut names, mut best, mut bytes) = (Vec::new(), 0, Vec::new());
    for entry in archive.entries().map_err(fault)? {
        let entry = entry.map_err(fault)?;
        if !entry.header().entry_type().is_file() {
            continue;
        }
        let name = String::from_utf8_lossy(&entry.path_bytes()).trim_start_matches("./").to_owned();
        if wanted.rank(&name) > best {
            let size = entry.size();
            (best, bytes) = (wanted.rank(&name), read_all(budget.limit("tar", entry))?);
            if (bytes.len() as u64) < size {
                return Err(fault(io::ErrorKind::UnexpectedEof.into()));
            }
        }
        names.push(name);
    }
    // The checksum of a compressed archive comes after the archive's own end.
    io::copy(&mut archive.into_inner(), &mut io::sink()).map_err(fault)?;
    let (at, has_rivals) = wanted.choose(&names)?;
    Ok(Member { name: names.swap_remove(at), bytes, has_rivals })
}

impl Wanted<'_> {
    /// The place of the file to read, and whether another could have been meant.
    fn choose(self, names: &[String]) -> Result<(usize, bool)> {
        let ranks: Vec<u8> = names.iter().map(|name| self.rank(name)).collect();
        let best = ranks.iter().copied().max().unwrap_or(0).max(1);
        let candidates: Vec<usize> = (0..names.len()).filter(|&at| ranks[at] == best).collect();
        let data = || names.iter().filter(|name| is_data(name));
        match (&candidates[..], self) {
            (&[at], Self::Named(_)) => Ok((at, false)),
            (&[at], _) => Ok((at, data().count() > 1)),
            ([], _) if data().next().is_none() => {
                refuse!("this archive holds no data file; check that it is the right one")
            }
            ([], Self::Named(name)) => {
                refuse!("the archive has no file {}; it has {}", quoted(name), listed(data()))
            }
            _ => refuse!(
                "this archive holds several files, {}; add one to its path, as in ARCHIVE/{}",
                listed(candidates.iter().map(|&at| &names[at])),
                printable(&names[candidates[0]])
            ),
        }
    }

    /// How well a file fits. One of rank 0 is never read.
    fn rank(self, path: &str) -> u8 {
        match self {
            Self::Named(name) if path == name => 2,
            Self::Named(name) => {
                u8::from(path.strip_suffix(name).is_some_and(|folder| folder.ends_with('/')))
            }
            _ if !is_data(path) => 0,
            Self::Graph if is_graph(path) => 2,
            Self::Only | Self::Graph => 1,
        }
    }
}

fn file_name(path: &str) -> String {
    path.rsplit('/').next().unwrap_or(path).to_lowercase()
}

fn is_data(path: &str) -> bool {
    let name = file_name(path);
    !name.is_empty()
        && !name.starts_with(['.', '_'])
        && !DOCUMENTS.iter().any(|start| name.starts_with(start))
        && !NOT_DATA.contains(&super::extension(&name).as_str())
}

/// KONECT's graphs are `out.NAME`, and those of the TU collection `NAME_A.txt`.
fn is_graph(path: &str) -> bool {
    let name = file_name(path);
    let stem = name.split('.').next().unwrap_or(&name);
    GRAPHS.contains(&super::extension(&name).as_str())
        || ["out", "edge"].contains(&stem)
        || ["edges", "edgelist", "edge_list", "links"].iter().any(|end| stem.ends_with(end))
        || path.ends_with("_A.txt")
}

pub fn zip_error(error: ZipError) -> Error {
    match error {
        ZipError::UnsupportedArchive(_)
        | ZipError::CompressionMethodNotSupported(_)
        | ZipError::InvalidPassword => Error::new(format!(
            "this zip archive is encrypted, or packed in a way that is not read ({error}); unpack it"
        )),
        _ => cannot_read(damaged("zip", error.into())),
    }
}
