//! Saving programs, and a disagreement with the command that shows it again.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use bumpalo::Bump;
use mentre_difftest::Case;
use mentre_outcome::Language;
use serde_json::{Value, json};

use super::{Evidence, Spelling, printable, shell_line};
use crate::cli::exit::Failure;
use crate::cli::load::nearest_dialect_file;
use crate::cli::streams::Stdout;

/// The folder that programs are saved in.
pub struct Artifacts<'s> {
    pub folder: &'s Path,
    pub spelling: &'s Spelling,
}

pub struct Saved {
    pub evidence: Evidence,
    pub path: PathBuf,
    command: String,
}

impl Artifacts<'_> {
    pub fn write(&self, name: &str, text: &str) -> Result<PathBuf, Failure> {
        let path = self.folder.join(name);
        let written = fs::create_dir_all(self.folder).and_then(|()| fs::write(&path, text));
        written.map_err(|error| Failure::new(format!("cannot write {}: {error}", path.display())))?;
        Ok(path)
    }

    /// `stem`, or that with a number if another program has it, or has left its expectation or input under it.
    pub fn free_stem(&self, stem: &str, case: &Case) -> Result<String, Failure> {
        let (text, extension) = (case.to_file_with(&self.options(case)), case.language.word());
        let respelled = self.spelling.is_asked().then(|| self.spelling.for_external(case)).transpose()?;
        let is_free = |stem: &String| {
            let path = |extension: &str| self.folder.join(format!("{stem}.{extension}"));
            let is_absent = |extension: &str| path(extension).symlink_metadata().is_err();
            let holds = |extension, text: &str| {
                path(extension).is_file() && fs::read(path(extension)).is_ok_and(|it| it == text.as_bytes())
            };
            if holds(extension, &text) {
                respelled.as_ref().is_none_or(|text| is_absent("respelled") || holds("respelled", text))
            } else {
                Language::ALL
                    .iter()
                    .map(|language| language.word())
                    .chain(["respelled", "json", "input"])
                    .all(is_absent)
            }
        };
        let mut stems =
            std::iter::once(stem.to_owned()).chain((2..).map(|number| format!("{stem}-{number}")));
        Ok(stems.find(is_free).expect("a folder has fewer files than there are numbers"))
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

    /// Saves a disagreement under `stem` or a fresh name, spelled as it was found.
    pub fn save(folder: &Path, stem: &str, mut evidence: Evidence) -> Result<Saved, Failure> {
        let Evidence { finding, transcript } = &mut evidence;
        finding.drop_idle_limits();
        let spelling = transcript.as_ref().map(|it| it.spelling.clone()).unwrap_or_default();
        let artifacts = Artifacts { folder, spelling: &spelling };
        let path = artifacts.put(&artifacts.free_stem(stem, &finding.case)?, &finding.case)?;
        let mut words = vec!["mentre".to_owned(), "diff".into(), path.display().to_string()];
        words.extend(transcript.iter().flat_map(|it| it.options.clone()).chain(spelling.0.to_words()));
        // The other limits are in the file. A search that exceeds one may need this one to end soon.
        let makes_choices = finding.case.parse(&Bump::new()).is_ok_and(|program| program.makes_choices());
        if makes_choices && finding.comparison.rows[0].is_at_limit() {
            words.push(format!("--max-states={}", finding.case.settings.limits.states));
        }
        Ok(Saved { evidence, path, command: shell_line(words.iter().map(String::as_str)) })
    }
}

impl Saved {
    pub fn show(&self) -> Result<(), Failure> {
        const MOST_SHOWN: usize = 60;
        let (file, path) = (self.evidence.program(), self.path.display());
        writeln!(Stdout)?;
        for line in file.lines().take(MOST_SHOWN) {
            writeln!(
                Stdout,
                "    {}",
                if line.is_empty() { String::new() } else { printable(line, 0, usize::MAX) }
            )?;
        }
        if file.lines().count() > MOST_SHOWN {
            writeln!(Stdout, "    … and {} more lines", file.lines().count() - MOST_SHOWN)?;
        }
        writeln!(Stdout, "\n{}", self.evidence.describe())?;
        if self.evidence.is_flaky() {
            return Ok(writeln!(Stdout, "Saved as {path}.\n")?);
        }
        Ok(writeln!(Stdout, "Saved as {path}. To see it again:\n  {}\n", self.command)?)
    }

    pub fn to_json(&self) -> Value {
        // The comment that carries the options is not counted.
        let lines = self.evidence.finding.case.text.trim_end().lines().count();
        let mut object =
            json!({"file": self.path.display().to_string(), "lines": lines, "command": self.command});
        object.as_object_mut().expect("it is an object").extend(self.evidence.to_json());
        object
    }
}
