//! Control programs, which tell a command that is wrong from one that has not been set up.

use mentre_difftest::{Case, PrintedAs, Row};
use mentre_outcome::Language;

use super::Examiner;
use super::examiner::SPARE_OUTPUT;
use super::implementation::{Ending, Run, Task};
use crate::cli::exit::Failure;
use crate::cli::testing::Evidence;
use crate::cli::testing::table::UNREADABLE;

impl Examiner {
    /// The failure to report if the command gives no answer even to the least of programs. `complained` says that
    /// it has ended well on others, but not readably.
    pub fn setup_problem(&self, language: Language, complained: bool) -> Result<Option<Failure>, Failure> {
        let mut case = Case::least(language);
        if complained
            && language == Language::While
            && self.printed_as != PrintedAs::State
            && !self.spelling.0.suffix_prints()
        {
            case.text = "print 1".into();
        }
        let evidence = self.examine_once(&case, 1, self.timeout)?;
        let is_hopeless = |row: &Row| row.verdict.is_failure() || (complained && row.status == UNREADABLE);
        Ok(evidence.finding.comparison.culprit().is_some_and(is_hopeless).then(|| {
            let what = format!(
                "fails on every program, even on the `{language}` program `{}`",
                evidence.program().trim()
            );
            self.problem(&what, &evidence)
        }))
    }

    pub(super) fn problem(&self, what: &str, evidence: &Evidence) -> Failure {
        Failure::new(format!(
            "set-up problem: `{}` {what}. Check the command, --lang and the spelling options.\n{}",
            self.command(),
            evidence.summary().trim_end()
        ))
    }

    /// An echo shows both operands of a sum, and not the sum.
    pub(super) fn echoes(&self, like: &Case) -> Result<bool, Failure> {
        if let Some(&known) = self.echoes.get() {
            return Ok(known);
        }
        let text = Case::least(like.language).text.replace('1', "4321 + 1000");
        let stdout = self.control(Case { text, ..Case::least(like.language) })?.stdout;
        Ok(*self.echoes.get_or_init(|| stdout.contains("4321") && !stdout.contains("5321")))
    }

    /// Whether it takes a program that reads an unassigned variable worse than one that reads an assigned one.
    pub(super) fn refuses_unset(&self) -> bool {
        let is_accepted = |text: &str| {
            let run = self.control(Case { text: text.into(), ..Case::least(Language::While) });
            run.is_ok_and(|run| run.ending == Ending::Succeeded && !run.complains())
        };
        !is_accepted("y := 1; x := z") && is_accepted("y := 1; x := y")
    }

    fn control(&self, case: Case) -> Result<Run, Failure> {
        let text = &self.spelling.for_external(&case)?;
        self.implementation.run(Task {
            language: case.language,
            text,
            input: "\n",
            most_bytes: SPARE_OUTPUT,
            time: self.timeout,
        })
    }
}

impl Run {
    pub(super) fn complains(&self) -> bool {
        mentre_difftest::is_complaint(&self.stdout) || mentre_difftest::is_complaint(&self.stderr)
    }
}
