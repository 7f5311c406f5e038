//! Saving programs, and a disagreement with the command that shows it again.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use bumpalo::Bump;
use mentre_difftest::{Case, Finding};
use serde_json::{Value, json};

use super::{Against, Spelling, comparison_to_json, shell_line, side_by_side};
use crate::cli::exit::Failure;
use crate::cli::load::nearest_dialect_file;
use crate::cli::streams::Stdout;

/// The folder that programs are saved in.
pub struct Artifacts<'s> {
    pub folder: &'s Path,
    pub spelling: &'s Spelling,
}

pub struct Saved {
    finding: Finding,
    path: PathBuf,
    /// What the implementation under test was given.
    shown: String,
    command: String,
}

impl Artifacts<'_> {
    pub fn write(&self, name: &str, text: &str) -> Result<PathBuf, Failure> {
        let path = self.folder.join(name);
        let written = fs::create_dir_all(self.folder).and_then(|()| fs::write(&path, text));
        written.map_err(|error| Failure::new(format!("cannot write {}: {error}", path.display())))?;
        Ok(path)
    }

    /// Saves a case. Beside it goes the copy that another implementation is given, if that is spelled otherwise.
    pub fn put(&self, stem: &str, case: &Case) -> Result<PathBuf, Failure> {
        if self.spelling.is_asked() {
            self.write(&format!("{stem}.respelled"), &self.spelling.for_external(case)?)?;
        }
        self.write(&format!("{stem}.{}", case.language), &case.to_file_with(&self.options(case)))
    }

    /// The options in the comment of a saved case. A dialect file nearby must not add to them.
    pub fn options(&self, case: &Case) -> Vec<String> {
        let mut options = case.options();
        if self
            .folder
            .ancestors()
            .find(|folder| Path::new(".").join(folder).exists())
            .and_then(nearest_dialect_file)
            .is_some()
        {
            options.extend(["--dialect".into(), "none".into()]);
        }
        options
    }

    pub fn save(&self, stem: &str, mut finding: Finding, against: &Against) -> Result<Saved, Failure> {
        finding.drop_idle_limits();
        let path = self.put(stem, &finding.case)?;
        let mut words = vec!["mentre".to_owned(), "diff".into(), path.display().to_string()];
        words.extend(against.to_words());
        if against.is_asked() {
            words.extend(self.spelling.to_words());
        }
        // The other limits are in the file. A search that exceeds one may need this one to end soon.
        let makes_choices = finding.case.parse(&Bump::new()).is_ok_and(|program| program.makes_choices());
        if makes_choices && finding.comparison.rows[0].is_at_limit() {
            words.push(format!("--max-states={}", finding.case.settings.limits.states));
        }
        let shown = if self.spelling.is_asked() {
            self.spelling.for_external(&finding.case)?
        } else {
            finding.case.to_file()
        };
        Ok(Saved { finding, path, shown, command: shell_line(words.iter().map(String::as_str)) })
    }
}

impl Saved {
    /// Counts the lines of the program, without the comment that carries its options.
    fn lines(&self) -> usize {
        self.finding.case.text.trim_end().lines().count()
    }

    pub fn show(&self) -> Result<(), Failure> {
        const MOST_SHOWN: usize = 60;
        let file = &self.shown;
        writeln!(Stdout)?;
        file.lines().take(MOST_SHOWN).try_for_each(|line| writeln!(Stdout, "    {line}"))?;
        if file.lines().count() > MOST_SHOWN {
            writeln!(Stdout, "    … and {} more lines", file.lines().count() - MOST_SHOWN)?;
        }
        writeln!(Stdout, "\n{}", side_by_side(&self.finding.comparison))?;
        Ok(writeln!(Stdout, "Saved as {}. To see it again:\n  {}\n", self.path.display(), self.command)?)
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn to_json(&self) -> Value {
        let mut object =
            json!({"file": self.path.display().to_string(), "lines": self.lines(), "command": self.command});
        object.as_object_mut().expect("it is an object").extend(comparison_to_json(&self.finding.comparison));
        object
    }
}
