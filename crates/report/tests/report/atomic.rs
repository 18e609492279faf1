use std::fs;
use std::io::{ErrorKind, Write};

use nodekin_report::{Error, Staging, write_atomically};
use tempfile::tempdir;

use crate::examples::names_in;

fn fill_the_disk(out: &mut dyn Write) -> std::io::Result<()> {
    out.write_all(&[b'x'; 100_000])?;
    Err(ErrorKind::StorageFull.into())
}

#[test]
fn a_failed_write_leaves_the_earlier_file_and_nothing_else() {
    let dir = tempdir().unwrap();
    let path = dir.path().join("out.csv");
    fs::write(&path, "earlier").unwrap();
    let Err(Error::Output(message)) = write_atomically(&path, fill_the_disk) else { panic!("it must fail") };
    assert!(message.contains("out.csv") && message.contains("free some space"), "{message}");
    assert_eq!(fs::read_to_string(&path).unwrap(), "earlier");
    assert_eq!(names_in(dir.path()), ["out.csv"]);
}

#[test]
fn staged_files_appear_together_or_not_at_all() {
    let dir = tempdir().unwrap();
    let stage = || {
        let mut staging = Staging::default();
        staging.add_text(&dir.path().join("a"), "1").unwrap();
        staging.add_text(&dir.path().join("b"), "2").unwrap();
        assert!(names_in(dir.path()).iter().all(|name| name.starts_with('.')));
        staging
    };
    assert!(stage().add(&dir.path().join("c"), fill_the_disk).is_err());
    assert!(names_in(dir.path()).is_empty());
    stage().commit().unwrap();
    assert_eq!(names_in(dir.path()), ["a", "b"]);
}

#[cfg(unix)]
mod unix {
    use std::os::fd::AsRawFd;
    use std::os::unix::fs::{PermissionsExt, symlink};
    use std::path::Path;

    use super::*;

    fn write(path: &Path) -> Result<(), Error> {
        write_atomically(path, |out| out.write_all(b"new"))
    }

    #[test]
    fn permissions_are_those_of_the_earlier_file_or_of_any_new_one() {
        let dir = tempdir().unwrap();
        let [plain, ours] = ["plain", "ours"].map(|name| dir.path().join(name));
        let mode = |path| fs::metadata(path).unwrap().permissions().mode() & 0o777;
        fs::write(&plain, "").unwrap();
        write(&ours).unwrap();
        assert_eq!(mode(&ours), mode(&plain));

        fs::set_permissions(&ours, fs::Permissions::from_mode(0o640)).unwrap();
        write(&ours).unwrap();
        assert_eq!(mode(&ours), 0o640);

        fs::set_permissions(&plain, fs::Permissions::from_mode(0o444)).unwrap();
        assert!(write(&plain).unwrap_err().to_string().contains("read-only"));
        assert_eq!(fs::read(&plain).unwrap(), b"");
    }

    #[test]
    fn a_link_is_followed_even_if_its_target_is_yet_to_be_made() {
        let dir = tempdir().unwrap();
        let link = dir.path().join("link");
        symlink("target", &link).unwrap();
        write(&link).unwrap();
        assert!(link.is_symlink());
        assert_eq!(fs::read(dir.path().join("target")).unwrap(), b"new");
    }

    #[test]
    fn an_open_descriptor_is_written_to_and_not_replaced() {
        let dir = tempdir().unwrap();
        let path = dir.path().join("log");
        let mut log = fs::File::options().create(true).append(true).open(&path).unwrap();
        log.write_all(b"old ").unwrap();
        write(Path::new(&format!("/dev/fd/{}", log.as_raw_fd()))).unwrap();
        assert_eq!(fs::read(&path).unwrap(), b"old new");
    }

    #[cfg(target_os = "linux")]
    #[test]
    fn a_full_disk_is_named_as_such_from_inside_the_parquet_writer() {
        let dir = tempdir().unwrap();
        let path = dir.path().join("full.parquet");
        symlink("/dev/full", &path).unwrap();
        let (network, labelling) =
            crate::examples::labelled(nodekin_graph::NodeIds::counting(9_000), &["a", "b"]);
        let failure = nodekin_report::Destination::new(&path).unwrap().write(
            &network,
            &nodekin_classify::Predictions::Single(labelling),
            true,
        );
        assert!(
            matches!(&failure, Err(Error::Output(text)) if text.contains("free some space")),
            "{failure:?}"
        );
    }
}
