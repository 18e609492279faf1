//! Compressed files and archives read as what they hold.

use std::io::Read;

use crate::folder::{assert_error, load_from, zip};
use crate::{describe, gzip};

const EDGES: &[u8] = b"source,target\na,b\nb,c\n";
const LABELS: &[u8] = b"node,label\na,X\nc,Y\n";

type Pack = fn(&[u8]) -> Vec<u8>;

const CODECS: [Pack; 4] = [
    gzip,
    |bytes| zstd::encode_all(bytes, 1).unwrap(),
    |bytes| all(bzip2::read::BzEncoder::new(bytes, bzip2::Compression::fast())),
    |bytes| all(liblzma::read::XzEncoder::new(bytes, 0)),
];

fn all(mut reader: impl Read) -> Vec<u8> {
    let mut bytes = Vec::new();
    reader.read_to_end(&mut bytes).unwrap();
    bytes
}

fn tar(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = tar::Builder::new(Vec::new());
    for (name, bytes) in files {
        let mut header = tar::Header::new_gnu();
        header.set_size(bytes.len() as u64);
        archive.append_data(&mut header, name, *bytes).unwrap();
    }
    archive.into_inner().unwrap()
}

#[track_caller]
fn read(file: &[u8], command: &str) -> String {
    describe(&load_from(&[("data", file)], command).unwrap().network)
}

#[test]
fn every_codec_is_read_also_in_joined_streams_and_around_an_archive() {
    for pack in CODECS {
        assert_eq!(read(&pack(EDGES), "data"), "a-b b-c");
        assert_eq!(read(&[pack(EDGES), pack(b"c,d\n")].concat(), "data"), "a-b b-c c-d");
        assert_eq!(read(&pack(&tar(&[("d/e.csv.gz", &gzip(EDGES))])), "data"), "a-b b-c");
    }
}

#[test]
fn a_cut_is_noticed() {
    let archives = [zip(&[("e.csv", EDGES)]), gzip(&tar(&[("e.csv", EDGES)]))];
    for file in CODECS.map(|pack| pack(EDGES)).into_iter().chain(archives) {
        for cut in (12..file.len()).step_by(3) {
            assert_error(load_from(&[("data", &file[..cut])], "data"), "cut off");
        }
    }
    assert_error(load_from(&[("data", &tar(&[("e.csv", EDGES)])[..530])], "data"), "tar…cut off");
}

#[test]
fn the_file_of_an_archive_is_found_or_named() {
    for archive in [zip, tar] {
        let one = archive(&[
            ("club/README.txt", b"Hello"),
            ("__MACOSX/club/._x.csv", b"\0"),
            ("club/x.csv", EDGES),
        ]);
        assert!(load_from(&[("data", &one)], "data").unwrap().notes.is_empty());

        let two = archive(&[("club/labels.csv", LABELS), ("club/edges.csv", EDGES)]);
        assert!(load_from(&[("data", &two)], "data").unwrap().notes[0].contains("read \"club/edges.csv\""));
        assert_eq!(read(&two, "data/club/edges.csv --labels data/labels.csv"), "a-b b-c a=X c=Y");
        assert_error(
            load_from(&[("data", &two)], "data --labels data"),
            "several files…ARCHIVE/club/labels.csv",
        );
        assert_error(load_from(&[("data", &two)], "data/links.csv"), "no file \"links.csv\"…club/edges.csv");
        assert_error(load_from(&[("data", &archive(&[("LICENSE", b"MIT")]))], "data"), "no data file");
    }
    assert_error(load_from(&[("data", EDGES)], "data/edges.csv"), "no such file");
}

#[test]
fn the_limit_holds_for_all_layers_together() {
    let comment = format!("# {}\n", "x".repeat(1 << 20));
    let stream = [CODECS[1](b"1,2\n2,3\n3,4\n"), CODECS[1](comment.as_bytes()).repeat(70)].concat();
    assert_error(load_from(&[("data", &stream)], "data"), "200 times its size");
    // The inner layer alone is within the limit, thanks to a frame of padding that the outer one packs away.
    let padding = [&b"\x50\x2A\x4D\x18"[..], &(1u32 << 20).to_le_bytes(), &[0; 1 << 20]].concat();
    assert_error(
        load_from(&[("data", &zip(&[("e.zst", &[padding, stream].concat())]))], "data"),
        "200 times",
    );
    assert_error(
        load_from(&[("data", &(0..9).fold(EDGES.to_vec(), |bytes, _| gzip(&bytes)))], "data"),
        "times over",
    );
}
