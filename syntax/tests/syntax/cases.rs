//! The project's cases are accepted or refused as they expect, and survive printing.

use std::fs;
use std::path::Path;

use bumpalo::Bump;
use mentre_outcome::{Language, Literal};
use mentre_syntax::{Bodies, ParseOptions, Style, parse, print, same_tree};

#[test]
fn every_case_reads_back_in_every_form_of_body() {
    let folders = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/cases")).unwrap();
    let files = folders.filter_map(|folder| fs::read_dir(folder.unwrap().path()).ok()).flatten();
    let mut accepted = 0;
    for path in files.map(|file| file.unwrap().path()).filter(|path| path.is_file()) {
        let (text, arena) = (fs::read_to_string(&path).unwrap(), Bump::new());
        let language =
            Language::from_word(path.extension().unwrap().to_str().unwrap()).unwrap_or(Language::While);
        let parsed = parse(&arena, &text, language.into());
        let is_refused = ["run", "run --conditions truth"]
            .iter()
            .any(|run| text.contains(&format!(r#"{run}: {{"status": "error""#)));
        assert_eq!(parsed.is_err(), is_refused, "{path:?}: {parsed:?}");
        let Ok(parsed) = parsed else { continue };
        let starts_with_integers = parsed.start.iter().all(|(_, value)| matches!(value, Literal::Integer(_)));
        for bodies in Bodies::ALL {
            let printed = print(&parsed.program, &Style { bodies, ..Style::default() });
            let again = parse(
                &arena,
                &printed,
                ParseOptions { layout: bodies == Bodies::Layout, starts_with_integers, ..language.into() },
            );
            let again = again.unwrap_or_else(|errors| panic!("{path:?}\n{printed}\n{errors:?}"));
            assert!(same_tree(&parsed.program, &again.program), "{path:?}\n{printed}");
            assert_eq!(again.warnings, [], "{path:?}\n{printed}");
        }
        accepted += 1;
    }
    assert!(accepted > 80, "only {accepted} cases were found");
}

#[test]
fn the_properties_of_the_fuzz_target_hold_of_damaged_examples() {
    let mut tried = 0;
    for file in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("../examples")).unwrap() {
        let path = file.unwrap().path();
        let Some(language) = path.extension().and_then(|it| Language::from_word(it.to_str()?)) else {
            continue;
        };
        let choice = Language::ALL.iter().position(|&it| it == language).unwrap() as u8;
        let bytes = fs::read(&path).unwrap();
        for gap in (0..bytes.len()).step_by(17) {
            crate::fuzz_properties::check(&[&bytes[..gap], &bytes[gap + 1..], &[choice]].concat());
            tried += 1;
        }
    }
    assert!(tried > 100, "only {tried} texts were tried");
}
