//! From a path to bytes: standard input, compressed files, archives, and files that are not text.

mod archive;
mod decode;
mod packed;
mod path;
mod progress;
mod signature;
mod text;

use std::fs::{self, File};
use std::io::{self, Cursor, ErrorKind, Read, Seek};
use std::path::Path;

use nodekin_support::text::quoted;

use self::archive::Wanted;
pub use self::archive::{Zip, zip_error, zip_names};
pub use self::decode::Charset;
use self::packed::{Budget, Codec};
use self::path::extension;
pub use self::path::{check, is_standard_input, name, stored_file};
use self::progress::Reporting;
pub use self::signature::Form;
pub use self::text::{Block, Lines, Text};
use crate::error::{Error, Result, refuse};
use crate::limits;

type Reader = Box<dyn Read + Send>;

pub trait Seekable: Read + Seek + Send {}

impl<T: Read + Seek + Send> Seekable for T {}

/// An open input, unpacked.
pub struct Source {
    /// The first bytes, which `body` yields too.
    start: Vec<u8>,
    body: Body,
    /// Unknown for a stream.
    size: Option<u64>,
    form: Form,
    /// That of the file inside any packing, in lower case.
    extension: String,
    note: Option<String>,
}

enum Body {
    Stream(Reader),
    Seekable(Box<dyn Seekable>),
}

/// Enough for a compressed file in a compressed archive, with one to spare.
const MAX_LAYERS: usize = 4;

impl Source {
    /// Opens a file. A path may go on into an archive, as `data.zip/edges.csv` does.
    pub fn open(path: &Path) -> Result<Self> {
        Self::open_as(path, Wanted::Only)
    }

    /// As [`Self::open`], but of several files in an archive takes the one that is named as graphs are.
    pub fn open_graph(path: &Path) -> Result<Self> {
        Self::open_as(path, Wanted::Graph)
    }

    fn open_as(path: &Path, unnamed: Wanted) -> Result<Self> {
        let stored = stored_file(path);
        let member = path.strip_prefix(stored).unwrap_or(path).to_string_lossy().replace('\\', "/");
        let mut member = Some(member.as_str()).filter(|member| !member.is_empty());
        let (mut source, budget) = (Self::stored(stored)?, Budget::default());
        for layer in 0..=MAX_LAYERS {
            let (codec, is_tar) = (Codec::of(&source.start), signature::is_tar(&source.start));
            if source.form != Form::Text {
                return Ok(source);
            } else if codec.is_none() && !is_tar && !signature::is_zip(&source.start) {
                let form = if member.is_some() {
                    return Err(no_such_file());
                } else {
                    signature::form(&source.start)?
                };
                return Ok(Self { form, ..source });
            }
            // Only the outermost layer is the file's own size.
            let counted = |body: Body| match layer {
                0 => Box::new(budget.count(body.into_reader())),
                _ => body.into_reader(),
            };
            source = if let Some(codec) = codec {
                let stream = codec.unpack(counted(source.body), &budget).map_err(cannot_read)?;
                Self { extension: source.extension, note: source.note, ..Self::of_stream(stream)? }
            } else if is_tar {
                let wanted = member.take().map_or(unnamed, Wanted::Named);
                Self::of_member(archive::from_tar(counted(source.body), wanted, &budget)?)?
            } else {
                source.unzip(member.take().map_or(unnamed, Wanted::Named), &budget, layer == 0)?
            };
        }
        refuse!("this is packed more than {MAX_LAYERS} times over; unpack it")
    }

    fn stored(path: &Path) -> Result<Self> {
        if is_standard_input(path) {
            return Self::of_stream(Box::new(io::stdin()));
        } else if fs::metadata(path).map_err(cannot_read)?.is_dir() {
            refuse!("this is a folder; name a file in it");
        }
        let file = File::open(path).map_err(cannot_read)?;
        let source = match file.metadata() {
            Ok(about) if about.is_file() => Self::of_seekable(Box::new(Reporting::new(file, about.len())))?,
            _ => Self::of_stream(Box::new(file))?,
        };
        Ok(Self { extension: extension(&path.to_string_lossy()), ..source })
    }

    pub fn of_bytes(bytes: Vec<u8>) -> Result<Self> {
        Self::of_seekable(Box::new(Cursor::new(bytes)))
    }

    fn of_stream(mut reader: Reader) -> Result<Self> {
        let start = first_bytes(&mut reader)?;
        let body = Body::Stream(Box::new(Cursor::new(start.clone()).chain(reader)));
        Ok(Self { start, body, size: None, form: Form::Text, extension: String::new(), note: None })
    }

    fn of_seekable(mut file: Box<dyn Seekable>) -> Result<Self> {
        file.rewind().map_err(cannot_read)?;
        let start = first_bytes(&mut file)?;
        let size = file.seek(io::SeekFrom::End(0)).ok();
        file.rewind().map_err(cannot_read)?;
        Ok(Self {
            start,
            body: Body::Seekable(file),
            size,
            form: Form::Text,
            extension: String::new(),
            note: None,
        })
    }

    fn of_member(member: archive::Member) -> Result<Self> {
        let note = member.has_rivals.then(|| {
            format!(
                "read {} of the archive; add another file's name to the path for that",
                quoted(&member.name)
            )
        });
        let source = Self::of_seekable(Box::new(Cursor::new(member.bytes)))?;
        Ok(Self { extension: extension(&member.name), note, ..source })
    }

    fn unzip(self, wanted: Wanted, budget: &Budget, is_outermost: bool) -> Result<Self> {
        let mut file = self.into_seekable()?;
        if is_outermost {
            budget.count_whole(file.seek(io::SeekFrom::End(0)).map_err(cannot_read)?);
        }
        let mut zip = archive::open_zip(file)?;
        let names = zip_names(&zip)?;
        if names.iter().any(|name| name.ends_with("/data.pkl")) {
            return Err(signature::pickle());
        }
        let Some(form) = archive::zip_form(&names).filter(|_| !matches!(wanted, Wanted::Named(_))) else {
            return Self::of_member(archive::from_zip(&mut zip, &names, wanted, budget)?);
        };
        if form == Form::Workbook {
            archive::check_unpacked_size(&mut zip, budget)?;
        }
        Ok(Self { form, ..Self::of_seekable(zip.into_inner())? })
    }

    pub fn form(&self) -> Form {
        self.form
    }

    pub fn is_parquet(&self) -> bool {
        self.form == Form::Parquet
    }

    /// Excel's or OpenDocument's. Its unpacked size is within the limit.
    pub fn is_workbook(&self) -> bool {
        self.form == Form::Workbook
    }

    pub fn start(&self) -> &[u8] {
        &self.start
    }

    /// Which file of an archive was taken, if there was a choice.
    pub fn note(&self) -> Option<String> {
        self.note.clone()
    }

    pub fn into_reader(self) -> Reader {
        self.body.into_reader()
    }

    pub fn into_bytes(self) -> Result<Vec<u8>> {
        limits::room(self.size.unwrap_or(0) as usize, "reading this file")?;
        read_all(self.into_reader())
    }

    pub fn into_zip(self) -> Result<Zip> {
        archive::open_zip(self.into_seekable()?)
    }

    fn into_seekable(self) -> Result<Box<dyn Seekable>> {
        match self.body {
            Body::Seekable(file) => Ok(file),
            Body::Stream(_) => Ok(Box::new(Cursor::new(self.into_bytes()?))),
        }
    }
}

impl Body {
    fn into_reader(self) -> Reader {
        match self {
            Self::Stream(reader) => reader,
            Self::Seekable(file) => file,
        }
    }
}

fn first_bytes(reader: impl Read) -> Result<Vec<u8>> {
    let mut start = Vec::new();
    reader.take(1024).read_to_end(&mut start).map_err(cannot_read)?;
    Ok(start)
}

fn read_all(mut reader: impl Read) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    while reader.by_ref().take(64 << 20).read_to_end(&mut bytes).map_err(cannot_read)? > 0 {
        limits::room(bytes.len(), "reading this file")?;
    }
    Ok(bytes)
}

fn no_such_file() -> Error {
    Error::new("no such file; check the path")
}

pub fn cannot_read(error: io::Error) -> Error {
    Error::new(match error.kind() {
        ErrorKind::NotFound => return no_such_file(),
        ErrorKind::PermissionDenied => "permission to read it is denied; check the file's permissions".into(),
        ErrorKind::Other => error.to_string(),
        _ => format!("cannot be read: {error}"),
    })
}
