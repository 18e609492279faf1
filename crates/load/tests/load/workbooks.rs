//! Workbooks of Excel and LibreOffice.

use std::io::{Cursor, Write};

use zip::write::{SimpleFileOptions, ZipWriter};

use crate::{describe, try_load};

/// A name, and rows with commas between their cells.
type Sheet<'a> = (&'a str, &'a str);

const SHEETS: [Sheet; 3] = [
    ("About", "Our club\n1,edition"),
    ("Tabelle2", "who,party\n1,X\nZoë,Y"),
    ("Tabelle3", ",Friends of 2025\n\n,From,To,Weight\n,1,2,2.5\n,2,Zoë,1"),
];

fn zipped(files: Vec<(String, String)>) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in files {
        zip.start_file(name, SimpleFileOptions::default()).unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

fn xlsx(sheets: &[Sheet]) -> Vec<u8> {
    const SCHEMA: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let (mut files, mut list, mut links) = (Vec::new(), String::new(), String::new());
    for (number, (name, rows)) in (1..).zip(sheets) {
        let mut xml = String::new();
        for (row, cells) in (1..).zip(rows.lines()) {
            xml += &format!(r#"<row r="{row}">"#);
            for (column, cell) in ('A'..).zip(cells.split(',')).filter(|(_, cell)| !cell.is_empty()) {
                xml += &match cell.parse::<f64>() {
                    Ok(_) => format!(r#"<c r="{column}{row}"><v>{cell}</v></c>"#),
                    Err(_) => format!(r#"<c r="{column}{row}" t="inlineStr"><is><t>{cell}</t></is></c>"#),
                };
            }
            xml += "</row>";
        }
        files.push((
            format!("xl/worksheets/{number}.xml"),
            format!("<worksheet><sheetData>{xml}</sheetData></worksheet>"),
        ));
        list += &format!(r#"<sheet name="{name}" sheetId="{number}" r:id="r{number}"/>"#);
        links += &format!(
            r#"<Relationship Id="r{number}" Type="{SCHEMA}/worksheet" Target="worksheets/{number}.xml"/>"#
        );
    }
    let root = format!(r#"<Relationship Id="r" Type="{SCHEMA}/officeDocument" Target="xl/workbook.xml"/>"#);
    files.extend([
        ("[Content_Types].xml".into(), "<Types/>".into()),
        ("_rels/.rels".into(), format!("<Relationships>{root}</Relationships>")),
        (
            "xl/workbook.xml".into(),
            format!(r#"<workbook xmlns:r="{SCHEMA}"><sheets>{list}</sheets></workbook>"#),
        ),
        ("xl/_rels/workbook.xml.rels".into(), format!("<Relationships>{links}</Relationships>")),
    ]);
    zipped(files)
}

fn ods(sheets: &[Sheet]) -> Vec<u8> {
    let cell = |cell: &str| match cell.parse::<f64>() {
        _ if cell.is_empty() => "<table:table-cell/>".into(),
        Ok(_) => format!(r#"<table:table-cell office:value-type="float" office:value="{cell}"/>"#),
        Err(_) => format!(
            r#"<table:table-cell office:value-type="string"><text:p>{cell}</text:p></table:table-cell>"#
        ),
    };
    let row = |row: &str| {
        format!("<table:table-row>{}</table:table-row>", row.split(',').map(cell).collect::<String>())
    };
    let table = |(name, rows): &Sheet| {
        format!(
            r#"<table:table table:name="{name}">{}</table:table>"#,
            rows.lines().map(row).collect::<String>()
        )
    };
    let tables: String = sheets.iter().map(table).collect();
    zipped(vec![
        ("mimetype".into(), "application/vnd.oasis.opendocument.spreadsheet".into()),
        ("META-INF/manifest.xml".into(), "<manifest:manifest/>".into()),
        (
            "content.xml".into(),
            format!(
                "<office:document-content><office:spreadsheet>{tables}</office:spreadsheet></office:document-content>"
            ),
        ),
    ])
}

#[test]
fn each_table_is_found_on_its_sheet() {
    for workbook in [xlsx(&SHEETS), ods(&SHEETS)] {
        let loaded = try_load(&workbook, &workbook, "--weighted").unwrap();
        assert_eq!(describe(&loaded.network), "1-2:2.5 2-Zoë:1 1=X Zoë=Y");
        let notes = loaded.notes.concat();
        assert!(notes.contains("\"Tabelle3\"; --sheet") && notes.contains("\"Tabelle2\"; --labels-sheet"));
    }
}

#[test]
fn a_sheet_is_picked_by_name_or_number() {
    let workbook = xlsx(&[("2024", "from,to\na,b"), ("Now", "from,to\na,c\n,d")]);
    let read = |flags| try_load(&workbook, "", flags).map(|loaded| describe(&loaded.network));
    assert_eq!(read("--sheet 2024"), Ok("a-b".into()));
    assert_eq!(read("--sheet 1"), Ok("a-b".into()));
    assert!(read("--sheet now").unwrap_err().contains("line 3"));
    assert!(read("--sheet then").unwrap_err().contains("\"2024\", \"Now\""));
    assert!(try_load(xlsx(&[("Empty", "")]), "", "").unwrap_err().contains("empty"));
}
