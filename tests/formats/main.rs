//! LaTeX, HTML and DOT, tried on the programs that read them: `pdflatex`, `pdftotext`, `chromium` and `dot` must be on the path.
//!
//! The PDFs and screenshots stay in `target/tmp/formats`, to be looked at.

mod browser;
mod dot;
mod html;
mod latex;
mod machine;

use std::path::{Path, PathBuf};
use std::process::Command;

/// Names and strings that each format would take for its own syntax.
const AWKWARD: &str = r#"però_1' := 2; π := però_1' % 2; 変数 := π; (print "</script><b id=x>&amp; \"$x_1^2$\" \\input{a} #%~ `ß", π) par skip"#;

/// A long array, a power, a `res` parameter, a round and a missing result.
const EXTENDED: &str = "fun f(res r) is (r := [-2 ^ 3, true]; if i = 1 then return r); a := array(999);
    for i := 0 to 2 do (if i = 0 then continue; a[i] := f(y))";

const RACE: &str = "x := 1 par (x := 2; x := x + 2)";

fn scratch(file: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("formats");
    std::fs::create_dir_all(&folder).unwrap();
    folder.join(file)
}

/// Runs mentre in the project's folder, and keeps its output in a file of this name.
fn mentre(file: &str, arguments: &[&str]) -> PathBuf {
    let ended = Command::new(env!("CARGO_BIN_EXE_mentre"))
        .args(arguments)
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        .output()
        .unwrap();
    assert!(
        matches!(ended.status.code(), Some(0 | 1)),
        "{arguments:?}: {}",
        String::from_utf8_lossy(&ended.stderr)
    );
    std::fs::write(scratch(file), ended.stdout).unwrap();
    scratch(file)
}
