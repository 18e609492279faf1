//! Files that are made from the source, and committed.

use std::fs;

use anyhow::{Result, ensure};
use cbindgen::{Builder, Config, DocumentationStyle, Language, Style};

const PREAMBLE: &str = "/* The ABI of a nodekin plugin; docs/plugins.md has its rules.
 * Generated from abi.rs by `cargo xtask generate`. Do not edit. */";

const ENTRY: &str = r#"/* The text of a string literal. */
#define NODEKIN_TEXT(literal) {(const uint8_t *)"" literal, sizeof(literal) - 1}

/* The one function that a plugin exports. */
#ifdef __cplusplus
extern "C"
#endif
#ifdef _WIN32
__declspec(dllexport)
#else
__attribute__((visibility("default")))
#endif
const NodekinLibrary *nodekin_plugin(void);"#;

pub fn write() -> Result<()> {
    files()?.into_iter().try_for_each(|(path, text)| Ok(fs::write(path, text)?))
}

pub fn check() -> Result<()> {
    for (path, text) in files()? {
        ensure!(
            fs::read_to_string(path).is_ok_and(|found| found == text),
            "{path} is stale; run `cargo xtask generate`"
        );
    }
    Ok(())
}

fn files() -> Result<[(&'static str, String); 2]> {
    Ok([
        ("crates/plugin/include/nodekin_plugin.h", header()?),
        ("configs/schema.json", nodekin_experiment::schema()),
    ])
}

fn header() -> Result<String> {
    const SOURCE: &str = "crates/plugin/src/abi.rs";
    let mut config = Config {
        language: Language::C,
        header: Some(PREAMBLE.to_owned()),
        trailer: Some(ENTRY.to_owned()),
        pragma_once: true,
        no_includes: true,
        sys_includes: vec!["stdint.h".to_owned()],
        style: Style::Both,
        documentation_style: DocumentationStyle::C99,
        line_length: 120,
        ..Config::default()
    };
    config.export.include.push("Library".to_owned());
    for line in fs::read_to_string(SOURCE)?.lines() {
        let words: Vec<&str> = line.split([' ', ':']).collect();
        let (name, prefix) = match words[..] {
            ["pub", "const", name, ..] => (name, "NODEKIN_"),
            ["pub", "struct" | "type", name, ..] => (name, "Nodekin"),
            _ => continue,
        };
        config.export.rename.insert(name.to_owned(), format!("{prefix}{name}"));
    }
    let mut text = Vec::new();
    Builder::new().with_config(config).with_src(SOURCE).generate()?.write(&mut text);
    Ok(String::from_utf8(text)?)
}
