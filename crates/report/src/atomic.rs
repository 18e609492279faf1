//! Files that appear whole or not at all: each is written beside its target, and then renamed.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use tempfile::{NamedTempFile, TempPath};

use crate::Error;

const MAX_LINKS: usize = 40;
/// Bytes after which the disk is told to start on them.
const WRITE_BEHIND: usize = 4 << 20;

/// Replaces the file at `path` by what `write` writes. A failure leaves the earlier file whole.
///
/// A symbolic link is followed, and a device or a pipe is written directly.
pub fn write_atomically(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Error> {
    let mut staging = Staging::default();
    staging.add(path, write)?;
    staging.commit()
}

/// Several files, none of which replaces its target until all are written. Dropping it removes them.
#[derive(Debug, Default)]
pub struct Staging {
    files: Vec<(TempPath, PathBuf)>,
}

impl Staging {
    pub fn add(
        &mut self,
        path: &Path,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Error> {
        self.try_add(path, write).map_err(|cause| Error::writing(path, &cause))
    }

    pub fn add_text(&mut self, path: &Path, text: &str) -> Result<(), Error> {
        self.add(path, |out| out.write_all(text.as_bytes()))
    }

    /// Renames the files, in the order in which they were added. After this they survive a power cut.
    pub fn commit(self) -> Result<(), Error> {
        let mut folders = BTreeSet::new();
        for (temporary, target) in self.files {
            temporary.persist(&target).map_err(|failure| Error::writing(&target, &failure.error))?;
            folders.insert(folder_of(&target).to_owned());
        }
        folders
            .iter()
            .try_for_each(|folder| sync_folder(folder).map_err(|cause| Error::writing(folder, &cause)))
    }

    fn try_add(
        &mut self,
        path: &Path,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<()> {
        match Target::of(path)? {
            Target::Stream => match fill(&File::options().append(true).open(path)?, write) {
                // The reader has seen enough, as `head` soon has.
                Err(cause) if cause.kind() == ErrorKind::BrokenPipe => Ok(()),
                outcome => outcome,
            },
            Target::File(target) => {
                let (file, temporary) = create_beside(&target)?.into_parts();
                fill(&file, write)?;
                close(file)?;
                self.files.push((temporary, target));
                Ok(())
            }
        }
    }
}

/// Whether writing to both paths would replace one file twice, be it through `..` or a link.
pub fn same_target(first: &Path, second: &Path) -> bool {
    let resolved = |path| match Target::of(path).ok()? {
        Target::File(file) => Some(fs::canonicalize(folder_of(&file)).ok()?.join(file.file_name()?)),
        Target::Stream => None,
    };
    resolved(first).is_some_and(|first| Some(first) == resolved(second))
}

/// Waits until a file is on the disk, and closes it. Dropping it would hide an error in closing, which is
/// where NFS reports a full quota.
pub fn close(file: File) -> io::Result<()> {
    sync(&file)?;
    #[cfg(unix)]
    {
        use std::os::fd::IntoRawFd;
        // SAFETY: the file gives up its descriptor, so nothing else uses or closes it.
        if unsafe { libc::close(file.into_raw_fd()) } != 0 {
            let cause = io::Error::last_os_error();
            // The descriptor is closed all the same, and the data were synced.
            return if cause.kind() == ErrorKind::Interrupted { Ok(()) } else { Err(cause) };
        }
    }
    Ok(())
}

/// Makes the renames in a folder last. Windows cannot open a folder, and nor can a user who may not list it.
pub fn sync_folder(folder: &Path) -> io::Result<()> {
    File::open(folder).map_or(Ok(()), |folder| sync(&folder))
}

/// What a path leads to.
pub(crate) enum Target {
    /// An ordinary file, which need not exist yet, with links followed.
    File(PathBuf),
    /// A device, a pipe or an open descriptor: nothing that a rename could replace.
    Stream,
}

impl Target {
    pub(crate) fn of(path: &Path) -> io::Result<Self> {
        match fs::metadata(path) {
            Ok(found) if found.is_dir() => return Err(ErrorKind::IsADirectory.into()),
            Ok(found) if !found.is_file() => return Ok(Self::Stream),
            Err(cause) if cause.kind() != ErrorKind::NotFound => return Err(cause),
            _ => {}
        }
        let mut path = path.to_owned();
        for _ in 0..MAX_LINKS {
            // `/dev/stdout` leads to an ordinary file when the shell has redirected it to one.
            let folder = fs::canonicalize(folder_of(&path))?;
            if folder.ends_with("fd") && (folder.starts_with("/proc") || folder.starts_with("/dev/fd")) {
                return Ok(Self::Stream);
            }
            match fs::read_link(&path) {
                Ok(next) => path = folder.join(next),
                Err(_) => return Ok(Self::File(path)),
            }
        }
        Err(io::Error::other("too many symbolic links"))
    }
}

/// An empty hidden file, with the permissions that `target` has or that a new file would get.
pub(crate) fn create_beside(target: &Path) -> io::Result<NamedTempFile> {
    let earlier = fs::metadata(target).ok().map(|found| found.permissions());
    if earlier.as_ref().is_some_and(fs::Permissions::readonly) {
        return Err(io::Error::new(ErrorKind::PermissionDenied, "the file is read-only"));
    }
    let mut names = tempfile::Builder::new();
    let file =
        names.prefix(".nodekin-").suffix(".tmp").make_in(folder_of(target), |path| File::create_new(path))?;
    if let Some(permissions) = earlier {
        // Some file systems have no permissions to set, and the result matters more.
        let _ = file.as_file().set_permissions(permissions);
    }
    Ok(file)
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn fill(file: &File, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, WriteBehind { file, waiting: 0 });
    write(&mut out)?;
    out.flush()
}

/// Has the disk work while the rest is still being made, which shortens the wait in [`close`].
struct WriteBehind<'a> {
    file: &'a File,
    waiting: usize,
}

impl Write for WriteBehind<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.file.write(bytes)?;
        self.waiting += written;
        if self.waiting >= WRITE_BEHIND {
            self.waiting = 0;
            #[cfg(target_os = "linux")]
            // SAFETY: the descriptor is open. With this flag the call is a hint, and leaves errors to `fsync`.
            unsafe {
                libc::sync_file_range(
                    std::os::fd::AsRawFd::as_raw_fd(self.file),
                    0,
                    0,
                    libc::SYNC_FILE_RANGE_WRITE,
                );
            }
        }
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

fn sync(file: &File) -> io::Result<()> {
    match file.sync_all() {
        Err(cause) if matches!(cause.kind(), ErrorKind::Unsupported | ErrorKind::InvalidInput) => Ok(()),
        outcome => outcome,
    }
}
