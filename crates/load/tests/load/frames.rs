//! Frames in memory and Parquet's types, against the same table as text.

use std::fs;

use nodekin_graph::Random;
use nodekin_load::{Frame, GraphInput, LabelInput, Labelled, load, load_input};
use polars::prelude::{DataFrame, KeyValueMetadata, ParquetWriter, df};
use polars_arrow::array::{
    Array, DictionaryArray, FixedSizeBinaryArray, ListArray, NullArray, PrimitiveArray, StructArray,
    Utf8ViewArray,
};
use polars_arrow::datatypes::{ArrowDataType as Type, Field};

use crate::label_sets::describe_sets;
use crate::parquet::saved;
use crate::{describe, options, try_load};

fn frame(columns: Vec<(&str, Box<dyn Array>)>) -> Frame {
    Frame::new(columns.into_iter().map(|(name, array)| (name.into(), vec![array])).collect()).unwrap()
}

fn of_polars(table: &DataFrame) -> Frame {
    let columns = table.columns().iter().map(|column| column.as_materialized_series());
    Frame::new(columns.map(|column| (column.name().to_string(), column.chunks().clone())).collect()).unwrap()
}

fn texts(values: &[&str]) -> Box<dyn Array> {
    Utf8ViewArray::from_slice_values(values).boxed()
}

#[test]
fn a_frame_gives_what_csv_and_parquet_give() {
    let headers =
        [["cited", "citing", "n"], ["user", "item", "rating"], ["to", "from", "source"], ["p", "q", "value"]];
    for seed in 0..40 {
        let (mut random, [a, b, c]) = (Random::new(seed), headers[seed as usize % 4]);
        let mut column = |most: u64| (0..30).map(|_| 1 + random.bits() % most).collect::<Vec<u64>>();
        let (first, second, third) = (column(20), column(20), column(3));
        let rows: String =
            (0..30).map(|row| format!("{},{},{}\n", first[row], second[row], third[row])).collect();
        let floats: Vec<f64> = second.iter().map(|&id| id as f64).collect();
        let table = df!(a => first, b => floats, c => third).unwrap();
        let flags = "--weighted --direction out";
        let from_csv = try_load(format!("{a},{b},{c}\n{rows}"), "", flags).unwrap().network;
        let in_memory =
            load_input(GraphInput::Frame(of_polars(&table)), None, &options(flags), Labelled::No).unwrap();
        assert_eq!(in_memory.network, from_csv);
        assert_eq!(try_load(saved(table), "", flags).unwrap().network, from_csv);
    }
}

#[test]
fn every_type_has_its_text() {
    let keys = PrimitiveArray::from([Some(1u8), None]);
    let uuids = FixedSizeBinaryArray::new(Type::FixedSizeBinary(16), (0..32).collect(), None);
    let record = Type::Struct(vec![Field::new("x".into(), Type::Utf8View, true)]);
    let columns = frame(vec![
        ("decimal", PrimitiveArray::from_slice([-5i128, 700]).to(Type::Decimal(5, 2)).boxed()),
        ("date", PrimitiveArray::from_slice([0i32, 59]).to(Type::Date32).boxed()),
        ("single", PrimitiveArray::from_slice([0.1f32, f32::NAN]).boxed()),
        ("large", PrimitiveArray::from([Some(u64::MAX), None]).boxed()),
        ("category", DictionaryArray::try_from_keys(keys, texts(&["a", " b "]), false).unwrap().boxed()),
        ("uuid", uuids.boxed()),
        ("null", NullArray::new(Type::Null, 2).boxed()),
        ("record", StructArray::new(record, 2, vec![texts(&["a", "b"])], None).boxed()),
    ]);
    let wanted = [
        ["-0.05", "7"],
        ["1970-01-01", "1970-03-01"],
        ["0.1", ""],
        ["18446744073709551615", ""],
        ["b", ""],
        ["00010203-0405-0607-0809-0a0b0c0d0e0f", "10111213-1415-1617-1819-1a1b1c1d1e1f"],
        ["", ""],
    ];
    for (column, wanted) in wanted.into_iter().enumerate() {
        assert_eq!(columns.texts(column).unwrap(), wanted);
    }
    assert!(columns.texts(7).unwrap_err().to_string().contains("\"record\" is of a type that is not read"));
}

#[test]
fn a_typed_list_is_several_labels() {
    let kind = ListArray::<i64>::default_datatype(Type::Utf8View);
    let lists = ListArray::<i64>::new(kind, vec![0, 2, 2].try_into().unwrap(), texts(&["X|1", "Y"]), None);
    let labels = frame(vec![("tags", lists.boxed()), ("who", texts(&["a", "b"]))]);
    let read = |flags| {
        let edges = frame(vec![("to", texts(&["b"])), ("from", texts(&["a"]))]);
        load_input(
            GraphInput::Frame(edges),
            Some(LabelInput::Frame(labels.clone())),
            &options(flags),
            Labelled::Required,
        )
    };
    let loaded = read("--multi-label").unwrap();
    assert_eq!(describe_sets(&loaded.network), "a=X|1|Y b=");
    assert_eq!(
        (loaded.columns.ends, loaded.columns.node, loaded.columns.label),
        (Some([1, 0]), Some(1), Some(0))
    );
    assert!(read("").unwrap_err().to_string().contains("--multi-label"));
}

#[test]
fn the_index_in_pandas_footer_is_a_column() {
    let read = |index: &str| {
        let mut table = df!("rank" => [2, 1, 0], "club" => ["X", "X", "Y"]).unwrap();
        let footer =
            vec![("pandas".into(), format!(r#"{{"index_columns": [{{"kind": "range", {index}}}]}}"#))];
        let mut bytes = Vec::new();
        let writer = ParquetWriter::new(&mut bytes)
            .with_key_value_metadata(Some(KeyValueMetadata::from_static(footer)));
        writer.finish(&mut table).unwrap();
        describe(&try_load("0 1\n1 2\n2 3\n", bytes, "--label club").unwrap().network)
    };
    assert_eq!(read(r#""name": "node", "start": 0, "stop": 3, "step": 1"#), "0-1 1-2 2-3 0=X 1=X 2=Y");
    assert_eq!(read(r#""name": "id", "start": 1, "stop": 4, "step": 1"#), "0-1 1-2 2-3 1=X 2=X 3=Y");
}

#[test]
fn a_folder_of_parts_is_one_table() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, bytes: Vec<u8>| {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    };
    let read =
        || load(folder.path(), &options("--weighted"), Labelled::No).map_err(|error| error.to_string());
    write("_SUCCESS", Vec::new());
    write("source=a%2Fb/.part-0.crc", vec![1]);
    write("source=a%2Fb/part-0.parquet", saved(df!("target" => ["c"], "weight" => [2]).unwrap()));
    write("source=c/part-0.parquet", saved(df!("weight" => [0.5], "target" => ["d"]).unwrap()));
    assert_eq!(describe(&read().unwrap().network), "a/b-c:2 c-d:0.5");
    write("source=d/part-0.parquet", saved(df!("node" => ["e"]).unwrap()));
    assert!(read().unwrap_err().contains("one part has the columns"));
    write("notes.txt", b"a,b".into());
    assert!(read().unwrap_err().contains("name a file in it"));
}
