//! A snapshot for each optimisation: the IR of a small loop or function without it and with it. All others are off.

use std::fs;
use std::path::Path;

use mentre_outcome::Language;

use super::example::Example;
use crate::ir::validate;
use crate::optimisation::{Optimisation, Optimisations};
use crate::options::Options;

/// The program in `programs/` that is named after the optimisation.
fn program(optimisation: Optimisation) -> (Language, String) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("src/tests/programs");
    let read = |&language: &Language| {
        let text = fs::read_to_string(folder.join(format!("{optimisation:?}.{}", language.word())));
        Some((language, text.ok()?))
    };
    Language::ALL.iter().find_map(read).unwrap_or_else(|| panic!("{optimisation:?} has no program"))
}

/// A comment names the other optimisations without which this one would have nothing to do.
fn needed_by(text: &str) -> Vec<Optimisation> {
    let is_needed = |other: &Optimisation| text.contains(&format!("// needs: {}\n", other.name()));
    Optimisation::ALL.iter().copied().filter(is_needed).collect()
}

fn only(enabled: &[Optimisation]) -> Options {
    let others = Optimisation::ALL.iter().copied().filter(|other| !enabled.contains(other));
    Options { disabled: others.fold(Optimisations::NONE, Optimisations::with), ..Options::default() }
}

#[test]
fn each_changes_the_ir() {
    for &optimisation in Optimisation::ALL {
        let (language, text) = program(optimisation);
        let (text, needed) = (text.trim_end(), &needed_by(&text)[..]);
        let (example, name) = (Example::new(language, text), optimisation.name());
        let unit = if text.contains("// unit: callee\n") { Example::hot_callee } else { Example::hot_loop };
        let (without, with) =
            (unit(&example, only(needed)), unit(&example, only(&[needed, &[optimisation]].concat())));
        for unit in [&without, &with] {
            validate(unit, &example.program).unwrap();
        }
        assert!(without.optimisations.iter().all(|applied| needed.contains(applied)), "{name}");
        assert!(with.optimisations.contains(&optimisation), "{name}\n{with}");
        assert_ne!(without.to_string(), with.to_string(), "{name}");
        let snapshot = format!("; without it\n{without}\n; {name}\n{with}");
        insta::with_settings!({ prepend_module_to_snapshot => false }, {
            insta::assert_snapshot!(format!("{optimisation:?}"), snapshot, text);
        });
    }
}
