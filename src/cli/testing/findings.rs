//! Shrinking a disagreement, and saving it with the command that shows it again.

use std::fs;
use std::io::Write;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use mentre_difftest::{Case, Comparison, Finding, Recipe, Row, Selection, Trial, Verdict};
use serde_json::{Value, json};

use super::{Against, Judge, Patience, Spelling, comparison_to_json, shell_line, side_by_side};
use crate::cli::exit::Failure;
use crate::cli::streams::{Stdout, terminal};

const SHRINKING_TIME: Duration = Duration::from_secs(60);
/// Many tries hang, and each of those costs at least this much.
const SHORT_TIMEOUT: Duration = Duration::from_millis(100);

/// A smaller case that fails in the same way and keeps to `recipe`, compared on every engine.
pub fn shrink(
    judge: &mut dyn Judge,
    found: &Finding,
    recipe: &Recipe,
    patience: Patience,
) -> Result<Finding, Failure> {
    let Some(culprit) = found.comparison.culprit().filter(|row| row.engine != Trial::PARSER) else {
        return Ok(found.clone());
    };
    let only_culprit = Selection::Only(vec![culprit.engine.clone()]);
    let is_alike = |comparison: &Comparison| {
        let is_same_kind =
            |row: &Row| std::mem::discriminant(&row.verdict) == std::mem::discriminant(&culprit.verdict);
        comparison.culprit().is_some_and(|row| row.engine == culprit.engine && is_same_kind(row))
    };
    // Edits often make a program endless, so each try gets little more fuel and time than the fault needs.
    let mut brisk = Patience { fuel: 300, time: patience.time, waits_for_oracle: false };
    let mut timed = |case: &Case, patience| {
        let started = Instant::now();
        judge.compare(case, &only_culprit, patience).map(|comparison| (comparison, started.elapsed()))
    };
    let allowance = |needed: Duration| patience.time.min(SHORT_TIMEOUT + 4 * needed);
    let mut time = allowance(timed(&Case::least(found.case.language), brisk)?.1);
    let is_hang = culprit.verdict == Verdict::Hung;
    loop {
        let (comparison, needed) =
            timed(&found.case, if is_hang { Patience { time, ..brisk } } else { brisk })?;
        time =
            if is_hang { time + Duration::from_micros(brisk.fuel * 20) } else { time.max(allowance(needed)) };
        if is_alike(&comparison) || brisk.fuel >= patience.fuel {
            break;
        }
        brisk.fuel *= 10;
    }
    brisk.time = time;

    let (progress, started, oracle) =
        (terminal::progress(None, "tries at shrinking"), Instant::now(), mentre::pipeline::lineup::oracle());
    let sketch = found.case.to_sketch().map_err(|error| Failure::new(error.message))?;
    let mut smallest = Ok(found.case.clone());
    mentre_difftest::shrink(sketch, &mut |sketch, case| {
        progress.inc(1);
        if started.elapsed() > SHRINKING_TIME {
            return ControlFlow::Break(());
        }
        // Another implementation is given no fuel, so such a try would only repeat one without.
        let is_repeat = recipe.must_end_normally && case.settings.fuel.is_some();
        if is_repeat || !recipe.admits(sketch, &*oracle, brisk.fuel) {
            return ControlFlow::Continue(false);
        }
        match judge.compare(case, &only_culprit, brisk) {
            Ok(comparison) if is_alike(&comparison) => {
                smallest = Ok(with_fuel(case, comparison.fuel));
                ControlFlow::Continue(true)
            }
            Ok(_) => ControlFlow::Continue(false),
            Err(failure) => {
                smallest = Err(failure);
                ControlFlow::Break(())
            }
        }
    });
    let case = smallest?;
    // Every engine that shares a hang would cost a whole time-out.
    let selection = if culprit.verdict == Verdict::Hung { only_culprit } else { Selection::ALL };
    let comparison = judge.compare(&case, &selection, patience)?;
    Ok(if comparison.culprit().is_some() { Finding { case, comparison } } else { found.clone() })
}

fn with_fuel(case: &Case, fuel: Option<u64>) -> Case {
    let mut case = case.clone();
    case.settings.fuel = fuel;
    case
}

/// The folder that programs are saved in.
pub struct Shelf<'s> {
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

impl Shelf<'_> {
    pub fn write(&self, name: &str, text: &str) -> Result<PathBuf, Failure> {
        let path = self.folder.join(name);
        let written = fs::create_dir_all(self.folder).and_then(|()| fs::write(&path, text));
        written.map_err(|error| Failure::new(format!("cannot write {}: {error}", path.display())))?;
        Ok(path)
    }

    /// Beside it goes the copy that another implementation is given, if that is spelled otherwise.
    pub fn put(&self, stem: &str, case: &Case) -> Result<PathBuf, Failure> {
        if self.spelling.is_asked() {
            self.write(&format!("{stem}.respelled"), &self.spelling.for_others(case)?)?;
        }
        self.write(&format!("{stem}.{}", case.language), &case.to_file())
    }

    pub fn save(&self, stem: &str, finding: Finding, against: &Against) -> Result<Saved, Failure> {
        let path = self.put(stem, &finding.case)?;
        let mut words = vec!["mentre".to_owned(), "diff".into(), path.display().to_string()];
        words.extend(against.to_words());
        if against.is_asked() {
            words.extend(self.spelling.to_words());
        }
        // A crash on the way to a limit needs that limit.
        if finding.comparison.rows[0].status.starts_with("limit") {
            let limits = finding.case.settings.limits;
            let limits = [("depth", limits.depth), ("bits", limits.bits), ("memory", limits.memory)];
            words.extend(limits.map(|(name, value)| format!("--max-{name}={value}")));
        }
        let shown = if self.spelling.is_asked() {
            self.spelling.for_others(&finding.case)?
        } else {
            finding.case.to_file()
        };
        Ok(Saved { finding, path, shown, command: shell_line(words.iter().map(String::as_str)) })
    }
}

impl Saved {
    /// Without the comment that carries its options.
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
