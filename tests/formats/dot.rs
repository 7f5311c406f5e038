use std::process::Command;

use serde_json::Value;

use crate::{AWKWARD, RACE, mentre};

/// The texts that Graphviz would draw in each box, and the number of arrows.
fn drawn(file: &str, program: &str) -> (Vec<Vec<String>>, usize) {
    let path = mentre(file, &["explore", "--format", "dot", "-e", program]);
    let ended = Command::new("dot").arg("-Tjson").arg(path).output().expect("Graphviz is installed");
    assert!(ended.status.success() && ended.stderr.is_empty(), "{}", String::from_utf8_lossy(&ended.stderr));
    let graph: Value = serde_json::from_slice(&ended.stdout).unwrap();
    let texts = |node: &Value| {
        node["_ldraw_"]
            .as_array()
            .unwrap()
            .iter()
            .filter_map(|it| Some(it["text"].as_str()?.to_owned()))
            .collect()
    };
    (
        graph["objects"].as_array().unwrap().iter().map(texts).collect(),
        graph["edges"].as_array().unwrap().len(),
    )
}

#[test]
fn graphviz_reads_the_graph_of_the_race() {
    let (boxes, arrows) = drawn("race.dot", RACE);
    assert_eq!((boxes.len(), arrows), (9, 8));
    assert_eq!(boxes[0], [RACE, "[x ↦ 0]"]);
    let mut finals: Vec<&String> = boxes.iter().filter(|texts| texts.len() == 1).flatten().collect();
    finals.sort();
    assert_eq!(finals, ["[x ↦ 1]", "[x ↦ 3]", "[x ↦ 4]"]);
}

#[test]
fn labels_stay_text() {
    let texts = drawn("awkward.dot", AWKWARD).0.concat().concat().replace(' ', "");
    assert!(texts.contains(r#"output:</script><bid=x>&amp;"$x_1^2$"\input{a}#%~`ß0"#), "{texts}");
}
