//! Sets of seeds.

use nodekin_load::{MissingSeed, SeedSet, TableInput, match_seeds, read_seeds};

use crate::try_load;

const GENES: &str = "source,target\nAKT1,BRAF\nBRAF,CDK2\nCDK2,DLG4\nDLG4,Ann Lee\n";
const NUMBERS: &str = "source,target\n0,1\n1,2\n2,3\n3,4\n4,5\n";

/// `name: a b -missing` for each set.
fn read(graph: &str, seeds: &str) -> Result<String, String> {
    let (network, file) = (try_load(graph, "", "").unwrap().network, tempfile::NamedTempFile::new().unwrap());
    std::fs::write(&file, seeds).unwrap();
    let (sets, _) =
        read_seeds(&TableInput::File(file.path().into()), &network).map_err(|error| error.to_string())?;
    let describe = |set: &SeedSet| {
        let found = set.nodes.iter().map(|&node| network.ids.get(node).to_string());
        let ids: Vec<String> = found.chain(set.missing.iter().map(|seed| format!("-{}", seed.id))).collect();
        format!("{}: {}", set.name, ids.join(" "))
    };
    Ok(sets.iter().map(describe).collect::<Vec<_>>().join("; "))
}

#[test]
#[rustfmt::skip]
fn every_layout_is_read() {
    let (one, two) = ("seeds: AKT1 BRAF", "p: AKT1 BRAF; q: CDK2");
    let cases = [
        (GENES, "BRAF\nAKT1\n\nBRAF\n", one),
        (GENES, "gene\nAKT1\nBRAF\n", one),
        (NUMBERS, "1.0\n4.0\n", "seeds: 1 4"),
        (GENES, "# mine\nAKT1\nBRAF\n", one),
        (GENES, "My best genes\nAKT1\nBRAF\n", one),
        (GENES, "AKT1, BRAF\n", one),
        (GENES, "gene,score\nAKT1,0.5\nBRAF,1.5\n", one),
        (GENES, ",gene\n0,AKT1\n1,BRAF\n", one),
        (GENES, "ZZZ\nAKT1\n", "seeds: AKT1 -ZZZ"),
        (GENES, "Ann Lee\nAKT1\n", "seeds: AKT1 Ann Lee"),
        (GENES, "akt1\nbraf\n", "seeds: -akt1 -braf"),
        (GENES, "node,set\nAKT1,p\nCDK2,q\nBRAF,p\n", two),
        (GENES, "illness;gene\np;AKT1\np;BRAF\nq;CDK2\n", two),
        (GENES, "AKT1\tp\nBRAF\tp\nCDK2\tq\n", two),
        (GENES, "p AKT1\np BRAF\nq CDK2\n", two),
        (GENES, "p\tna\tAKT1\tBRAF\nq\thttp://x.org/q, b\tCDK2\n", two),
        (GENES, "Pathways\np\tna\tAKT1\tBRAF\nq\tna\tCDK2\n", two),
        (GENES, "p\t\tAKT1\tBRAF\nq\t\tCDK2\n", two),
        (GENES, "p: AKT1 BRAF\nq: CDK2\n", two),
        (GENES, "p,q\nAKT1,CDK2\nBRAF,\n", two),
        (GENES, "set,genes\np,AKT1|BRAF\nq,CDK2\n", two),
        (GENES, "gene,p,q\nAKT1,1,0\nBRAF,1,0\nCDK2,0,1\n", two),
        (GENES, "p\tna\tAKT1\tBRAF\nq\tna\tCDK2\tDLG4\n", "p: AKT1 BRAF; q: CDK2 DLG4"),
        (GENES, "p\tna\tYYY\tZZZ\nq\tna\tCDK2\tDLG4\tAKT1\n", "p: -YYY -ZZZ; q: AKT1 CDK2 DLG4"),
        (GENES, "AKT1 BRAF\nCDK2\n", "1: AKT1 BRAF; 2: CDK2"),
        (NUMBERS, "0\n1\n", "seeds: 0 1"),
        (NUMBERS, "0\t1\t2\n3\t4\n", "1: 0 1 2; 2: 3 4"),
        (NUMBERS, "0 1\n2 1\n3 1\n4 0\n", "1: 0 2 3; 0: 4"),
        (NUMBERS, "node,set\n0,1\n2,3\n", "1: 0; 3: 2"),
        (NUMBERS, "node,label,fold\n0,p,0\n2,p,1\n", "p: 0 2"),
    ];
    let faults = cases.map(|(graph, seeds, sets)| (seeds, read(graph, seeds), sets));
    let faults: Vec<_> = faults.iter().filter(|(_, found, sets)| found.as_deref() != Ok(sets)).collect();
    assert!(faults.is_empty(), "{faults:?}");
}

#[test]
fn unclear_seeds_are_refused() {
    assert!(read(GENES, "").unwrap_err().contains("no rows"));
    assert!(read(GENES, "node,set\n").unwrap_err().contains("no seeds"));
    assert!(read(GENES, "node,set\nAKT1,p\n,q\n").unwrap_err().contains("line 3"));
    assert!(
        read(GENES, "gene,organ,sex\nAKT1,eye,f\nBRAF,eye,f\n").unwrap_err().contains("\"organ\", \"sex\"")
    );
}

#[test]
fn a_missing_seed_has_a_near_match() {
    let gml = r#"graph [ node [ id 7 label "Ann" ] node [ id "TP53" label "Bob" ] edge [ source 7 target "TP53" ] ]"#;
    let network = try_load(gml, "", "").unwrap().network;
    let ids = ["tp53", "7.0", "007", "ann", "nobody", " 7"].map(String::from);
    let [set] = &match_seeds(vec![("p".into(), ids.into())], &network)[..] else { panic!() };
    let near: Vec<_> = set.missing.iter().map(|MissingSeed { near, .. }| near.as_deref()).collect();
    assert_eq!(near, [Some("TP53"), Some("7"), Some("7"), Some("7"), None]);
    assert_eq!(set.nodes, [0]);
}
