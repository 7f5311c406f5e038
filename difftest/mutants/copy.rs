//! A build of the workspace with every bug in it, under `target/mutants/`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::{Result, bugs, edit};

/// The environment variable that names the bug which is switched on.
pub const SWITCH: &str = "MENTRE_MUTANT";

/// Every engine depends on this crate.
const HOME_OF_SWITCH: &str = "outcome/src/lib.rs";

pub struct MutatedBuild {
    folder: PathBuf,
}

impl MutatedBuild {
    pub fn build(workspace: &Path) -> Result<Self> {
        let build = Self { folder: workspace.join("target/mutants") };
        let source = build.folder.join("source");
        copy_folder(workspace, Path::new(""), &source)?;
        if build.findings().exists() {
            fs::remove_dir_all(build.findings())?;
        }
        // As in a release, so that no bug is caught by a check that users' builds lack.
        let unchecked =
            ["debug-assertions", "overflow-checks"].map(|key| format!("--config=profile.dev.{key}=false"));
        let mut cargo = Command::new(env!("CARGO"));
        cargo
            .args(["build", "--quiet", "--bin", "mentre"])
            .args(unchecked)
            .arg("--target-dir")
            .arg(&build.folder);
        if cargo.current_dir(source).status()?.success() {
            Ok(build)
        } else {
            Err("the copy does not build".into())
        }
    }

    pub fn binary(&self) -> PathBuf {
        self.folder.join("debug/mentre")
    }

    pub fn findings(&self) -> PathBuf {
        self.folder.join("findings")
    }
}

/// Leaves files that would not change alone, so that cargo need not build them again.
fn copy_folder(workspace: &Path, folder: &Path, copy: &Path) -> Result<()> {
    fs::create_dir_all(copy.join(folder))?;
    for entry in fs::read_dir(copy.join(folder))? {
        let entry = entry?;
        if !workspace.join(folder).join(entry.file_name()).exists() {
            if entry.file_type()?.is_dir() {
                fs::remove_dir_all(entry.path())?
            } else {
                fs::remove_file(entry.path())?
            }
        }
    }
    for entry in fs::read_dir(workspace.join(folder))? {
        let entry = entry?;
        let (name, path) = (entry.file_name(), folder.join(entry.file_name()));
        if name == "target" || name.as_encoded_bytes().starts_with(b".") {
            continue;
        }
        if entry.file_type()?.is_dir() {
            copy_folder(workspace, &path, copy)?;
            continue;
        }
        let contents = edited(&path, fs::read(entry.path())?)?;
        if fs::read(copy.join(&path)).ok().as_ref() != Some(&contents) {
            fs::write(copy.join(&path), contents)?;
        }
    }
    Ok(())
}

fn edited(path: &Path, contents: Vec<u8>) -> Result<Vec<u8>> {
    if path == Path::new(HOME_OF_SWITCH) {
        let switch = format!(
            "pub fn is_mutant(bug: &str) -> bool {{
                static CHOSEN: std::sync::OnceLock<String> = std::sync::OnceLock::new();
                CHOSEN.get_or_init(|| std::env::var({SWITCH:?}).unwrap_or_default()) == bug
            }}"
        );
        return Ok([contents, switch.into_bytes()].concat());
    }
    let in_file: Vec<_> = bugs::all().map(|(_, bug)| bug).filter(|bug| Path::new(bug.file) == path).collect();
    if in_file.is_empty() {
        return Ok(contents);
    }
    Ok(format!("#![allow(warnings)]\n{}", edit::mutate(&String::from_utf8(contents)?, &in_file)?)
        .into_bytes())
}
