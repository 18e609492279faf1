//! Matrices of attributes: NumPy's and SciPy's files, Matrix Market, and arrays in memory.

use nodekin_graph::SparseRows;
use nodekin_load::{AttributeInput, GraphInput, Labelled, Loaded, Options, load_with_attributes};

use crate::attributes::{PATH, rows};
use crate::folder::{assert_error, load_from, zip};

/// The matrix that every form here holds, row after row.
const VALUES: [f32; 12] = [2.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, -1.5, 0.0, 3.0, 0.0];
const ROWS: &str = "x[0]=2 /  / x[2]=-1.5 / x[1]=3";

fn npy(descr: &str, shape: &str, order: &str, data: impl IntoIterator<Item = u8>) -> Vec<u8> {
    let header = format!("{{'descr': {descr}, 'fortran_order': {order}, 'shape': {shape}, }}\n");
    let start = [&b"\x93NUMPY\x01\0"[..], &(header.len() as u16).to_le_bytes(), header.as_bytes()].concat();
    start.into_iter().chain(data).collect()
}

fn floats(shape: &str, values: &[f32]) -> Vec<u8> {
    npy("'<f4'", shape, "False", values.iter().flat_map(|value| value.to_le_bytes()))
}

fn integers(values: &[i64]) -> Vec<u8> {
    npy(
        "'<i8'",
        &format!("({},)", values.len()),
        "False",
        values.iter().flat_map(|value| value.to_le_bytes()),
    )
}

fn npz(format: &str, shape: [i64; 2], data: &[f32], places: [(&str, &[i64]); 2]) -> Vec<u8> {
    zip(&[
        ("format.npy", &npy("'|S3'", "()", "False", format.bytes())),
        ("shape.npy", &integers(&shape)),
        ("data.npy", &floats(&format!("({},)", data.len()), data)),
        (places[0].0, &integers(places[0].1)),
        (places[1].0, &integers(places[1].1)),
    ])
}

fn compressed(format: &str, data: &[f32], indices: &[i64], indptr: &[i64]) -> Vec<u8> {
    npz(format, [4, 3], data, [("indices.npy", indices), ("indptr.npy", indptr)])
}

fn with_matrix(graph: &[u8], matrix: &[u8]) -> Result<Loaded, String> {
    load_from(&[("g", graph), ("x", matrix)], "g --attributes x")
}

#[test]
fn every_form_of_a_matrix_gives_the_same_sparse_rows() {
    let by_column = [0, 3, 6, 9, 1, 4, 7, 10, 2, 5, 8, 11].map(|at| VALUES[at]);
    let halves = VALUES.map(|value| {
        [(2.0, 0x4000), (-1.5, 0xBE00), (3.0, 0x4200), (0.0, 0u16)]
            .iter()
            .find(|pair| pair.0 == value)
            .unwrap()
            .1
    });
    let market =
        |kind: &str, body: &str| format!("%%MatrixMarket matrix {kind}\n% remark\n{body}").into_bytes();
    let files = [
        floats("(4, 3)", &VALUES),
        crate::gzip(&floats("(4, 3)", &VALUES)),
        npy("'>f8'", "(4, 3)", "True", by_column.iter().flat_map(|&value| f64::from(value).to_be_bytes())),
        npy("'<f2'", "(4, 3)", "False", halves.iter().flat_map(|half| half.to_le_bytes())),
        zip(&[("arr_0.npy", &floats("(4, 3)", &VALUES))]),
        compressed("csr", &[2.0, -1.5, 3.0], &[0, 2, 1], &[0, 1, 1, 2, 3]),
        compressed("csr", &[0.0, 1.0, 1.0, -1.5, 3.0], &[2, 0, 0, 2, 1], &[0, 3, 3, 4, 5]),
        compressed("csc", &[2.0, 3.0, -1.5], &[0, 3, 2], &[0, 1, 2, 3]),
        npz("coo", [4, 3], &[3.0, 2.0, -1.5], [("row.npy", &[3, 0, 2]), ("col.npy", &[1, 0, 2])]),
        market("coordinate real general", "4 3 3\n4 2 3\n1 1 2\n3 3 -1.5\n"),
        market(
            "array real general",
            &format!("4 3\n{}", by_column.map(|value| format!("{value}\n")).concat()),
        ),
    ];
    let first = with_matrix(PATH, &files[0]).unwrap();
    assert_eq!(rows(&first), ROWS);
    assert_eq!(first.network.graph.attributes().unwrap().dense.width, 0);
    for (at, file) in files.iter().enumerate() {
        assert!(with_matrix(PATH, file).unwrap().network == first.network, "form {at}");
    }
    let several = zip(&[("x.npy", &files[0]), ("y.npy", &integers(&[0, 1, 0, 1]))]);
    assert_error(with_matrix(PATH, &several), "several arrays…FILE.npz/x.npy");
    assert_eq!(rows(&load_from(&[("g", PATH), ("d", &several)], "g --attributes d/x.npy").unwrap()), ROWS);
}

#[test]
fn a_dense_matrix_keeps_its_values_and_gaps() {
    let loaded = with_matrix(PATH, &floats("(4,)", &[0.0, f32::NAN, 0.0, 1e6])).unwrap();
    let dense = &loaded.network.graph.attributes().unwrap().dense;
    assert_eq!(format!("{:?}", dense.values), "[0.0, NaN, 0.0, 1000000.0]");
    let flags = npy("'|b1'", "(4, 1)", "False", [1, 0, 1, 1]);
    let files: [(&str, &[u8]); 3] = [("g", PATH), ("x", &flags), ("t", b"node,k\n0,a\n3,a\n2,b\n")];
    let loaded = load_from(&files, "g --attributes t --attributes x").unwrap();
    assert_eq!(rows(&loaded), "x[0]=1, k: a=1 /  / x[0]=1 / x[0]=1, k: a=1");
}

#[test]
fn rows_find_their_nodes() {
    let matrix = floats("(4,)", &[1.0, 2.0, 3.0, 4.0]);
    let read = |graph: &str| {
        let loaded = with_matrix(graph.as_bytes(), &matrix).unwrap();
        (
            loaded.network.ids.iter().map(|id| id.to_string()).collect::<String>(),
            rows(&loaded).replace("x[0]=", ""),
        )
    };
    let pair = |ids: &str, values: &str| (ids.to_owned(), values.to_owned());
    assert_eq!(read("source,target\n0,3\n"), pair("0123", "1 / 2 / 3 / 4"));
    assert_eq!(read("source,target\n0,2\n"), pair("0123", "1 / 2 / 3 / 4"));
    assert_eq!(read("source,target\n1,2\n3,4\n"), pair("1234", "1 / 2 / 3 / 4"));
    assert_eq!(read("graph { d; b; a; c }"), pair("abcd", "3 / 2 / 4 / 1"));
    assert_error(with_matrix(b"source,target\n0,1\n1,2\n", &matrix), "4 rows…3 nodes…label table");
    assert_error(with_matrix(b"source,target\n0,1\n1,4\n", &matrix), "4 rows…from 0 to 4…row i");
    assert_error(with_matrix(b"source,target\na,b\nc,d\n", &matrix), "without ids…\"a\"…table");
}

#[test]
fn bad_matrices_are_refused() {
    let whole = floats("(4, 3)", &VALUES);
    for (file, parts) in [
        (floats("(4,)", &[1.0, 2.0, f32::INFINITY, 4.0]), "[2, 0]…infinite…NaN"),
        (compressed("csr", &[f32::NEG_INFINITY], &[1], &[0, 0, 1, 1, 1]), "[1, 1]…infinite"),
        (npy("'|O'", "(4,)", "False", []), "object array…pickle…astype"),
        (b"\x80\x04\x95\x10\0\0\0".to_vec(), "pickle…numpy.save"),
        (zip(&[("x/data.pkl", b"\x80\x02"), ("x/version", b"3")]), "pickle"),
        (npy("[('a', '<f4'), ('b', '<i4')]", "(4,)", "False", []), "structured"),
        (npy("'<U3'", "(4,)", "False", []), "not real numbers"),
        (npy("'<c8'", "(4,)", "False", []), "not real numbers"),
        (floats("(4, 1, 3)", &VALUES), "3 dimensions"),
        (floats("(4, 0)", &[]), "empty"),
        (floats("(4, 9000000)", &[]), "limit of 2,000,000 features"),
        (floats("(99999999999, 99999999999)", &[]), "header"),
        (floats("(2000000000, 2000000)", &VALUES), "cut off"),
        (whole[..whole.len() - 1].to_vec(), "cut off"),
        (whole.repeat(2), "more data"),
        (compressed("csr", &[1.0], &[3], &[0, 1, 1, 1, 1]), "outside"),
        (compressed("csr", &[1.0], &[-1], &[0, 1, 1, 1, 1]), "outside"),
        (compressed("csr", &[1.0], &[0], &[0, 9, 1, 1, 1]), "indptr"),
        (compressed("dia", &[1.0], &[0], &[0]), "\"dia\"…tocsr"),
        (
            npz("coo", [2_000_000_000, 3], &[], [("row.npy", &[]), ("col.npy", &[])]),
            "2,000,000,000 rows…4 nodes",
        ),
        (
            b"%%MatrixMarket matrix coordinate real general\n4 2 1\n1 3 1\n".to_vec(),
            "line 3…column from 1 to 2",
        ),
        (b"%%MatrixMarket matrix coordinate real general\n4 2 2\n1 1 1\n".to_vec(), "promises 2"),
    ] {
        assert_error(with_matrix(PATH, &file), parts);
    }
}

#[test]
fn matrices_in_memory_read_as_files_do() {
    let sparse =
        SparseRows::from_rows(3, [vec![(1, 0.0), (0, 2.0)], vec![], vec![(2, -1.5)], vec![(1, 3.0)]]);
    for input in
        [AttributeInput::Dense { rows: 4, width: 3, values: VALUES.into() }, AttributeInput::Sparse(sparse)]
    {
        let graph = GraphInput::Memory {
            nodes: 4,
            ids: None,
            chunks: Vec::new(),
            has_weights: false,
            directed: false,
        };
        let loaded = load_with_attributes(graph, None, vec![input], &Options::default(), Labelled::No);
        assert_eq!(rows(&loaded.unwrap()), ROWS.replace('x', "attributes"));
    }
}
