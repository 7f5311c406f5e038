//! Someone else's implementation, run as a command.

use std::fs;
use std::io::{self, Read};
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

use bumpalo::Bump;
use clap::Args;
use mentre_difftest::{
    Answer, Case, Comparison, Difference, EngineMatrix, GeneratorOptions, PrintedAs, Query, Row, Selection,
    Trial, Verdict, compare_printed,
};
use mentre_outcome::{Language, Outcome, Settings, Statistics, Status, split_input};

use super::child::{ProcessGroup, end_all_groups};
use super::{RunBounds, Spelling, Target, impossible_restrictions, shell_line};
use crate::cli::background::in_background;
use crate::cli::exit::Failure;
use crate::cli::options::duration;
use crate::cli::streams::interrupt::on_interrupt;

/// Room for banners and traces, beyond twice what is expected.
const SPARE_OUTPUT: usize = 1 << 20;

#[derive(Args, Clone)]
#[command(next_help_heading = "Another implementation", about = None, long_about = None)]
pub struct Against {
    /// Test this command in place of our engines. {} stands for the program's path; no shell is involved
    #[arg(long, value_name = "'COMMAND {}'")]
    against: Option<String>,
    /// Send it the program on standard input, so the program can read nothing
    #[arg(long, requires = "against")]
    pub stdin: bool,
    /// Compare the final state, in any usual notation, in place of the output
    #[arg(long, requires = "against")]
    pub state: bool,
    /// The time after which a run counts as hung
    #[arg(long, value_name = "TIME", default_value = "5s", value_parser = duration)]
    pub timeout: Duration,
}

#[derive(Clone)]
pub struct ExternalCommand {
    words: Vec<String>,
    options: Against,
    spelling: Spelling,
    /// Holds the files that the command is given.
    folder: PathBuf,
    matrix: Arc<EngineMatrix>,
}

/// The folder for the command's files. Dropping it ends every command under way and removes the folder.
pub struct ScratchFolder(PathBuf);

impl Drop for ScratchFolder {
    fn drop(&mut self) {
        end_all_groups();
        let _ = fs::remove_dir_all(&self.0);
    }
}

impl Against {
    pub fn is_asked(&self) -> bool {
        self.against.is_some()
    }

    pub fn prepare(&self, spelling: &Spelling) -> Result<Option<(ExternalCommand, ScratchFolder)>, Failure> {
        let Some(line) = &self.against else { return Ok(None) };
        let words = shlex::split(line).ok_or_else(|| Failure::new("--against: a quote is not closed"))?;
        if words.is_empty() || (!self.stdin && !words.iter().any(|word| word.contains("{}"))) {
            return Err(Failure::new(
                "--against needs a command with {} where the program's path goes, or --stdin",
            ));
        }
        let folder = tempfile::Builder::new().prefix("mentre-").tempdir();
        let folder =
            folder.map_err(|error| Failure::new(format!("cannot make a temporary folder: {error}")))?.keep();
        let on_signal = ScratchFolder(folder.clone());
        on_interrupt(move || drop(on_signal));
        let (options, spelling, matrix) =
            (self.clone(), spelling.clone(), Arc::new(mentre::engine_matrix::all_engines()));
        Ok(Some((
            ExternalCommand { words, options, spelling, folder: folder.clone(), matrix },
            ScratchFolder(folder),
        )))
    }

    /// The words that ask `diff` for the same comparison.
    pub fn to_words(&self) -> Vec<String> {
        let Some(command) = &self.against else { return Vec::new() };
        let mut words = vec!["--against".to_owned(), command.clone()];
        words.extend(
            self.stdin.then(|| "--stdin".into()).into_iter().chain(self.state.then(|| "--state".into())),
        );
        if self.timeout != Duration::from_secs(5) {
            words.extend(["--timeout".into(), format!("{}ms", self.timeout.as_millis())]);
        }
        words
    }
}

impl ExternalCommand {
    const NAME: &str = "the command";

    pub fn respell(&mut self, spelling: Spelling) {
        self.spelling = spelling;
    }

    /// The failure to report if the command cannot even run the least of programs.
    pub fn setup_problem(&mut self, language: Language) -> Result<Option<Failure>, Failure> {
        let case = Case::least(language);
        let text = &case.text;
        let comparison = self.compare_within(&case, 1, self.options.timeout)?;
        Ok(comparison.culprit().filter(|row| row.verdict.is_failure()).map(|row| {
            let command = shell_line(self.words.iter().map(String::as_str));
            Failure::new(format!(
                "set-up problem: `{command}` fails on every program, even on the `{language}` program `{text}`. \
                 Check the command, --lang and the spelling options.\n{}",
                super::describe_verdict(row)
            ))
        }))
    }

    fn compare_within(&self, case: &Case, fuel_bound: u64, time: Duration) -> Result<Comparison, Failure> {
        let arena = Bump::new();
        let program = case.parse(&arena).map_err(|error| Failure::new(error.message))?;
        let settings = Settings { fuel: case.settings.fuel.or(Some(fuel_bound)), ..case.settings.clone() };
        let oracle = &self.matrix.oracle;
        let query = Query { program: &program, settings: &settings, input: &split_input(&case.input) };
        let row =
            |status: &str, verdict| Row { engine: oracle.name().into(), status: status.into(), verdict };
        let left_out =
            |why| Ok(Comparison { rows: vec![row(why, Verdict::Inconclusive)], fuel: case.settings.fuel });
        if program.makes_choices() {
            return left_out("makes choices");
        }
        if self.options.stdin && !case.input.is_empty() {
            return left_out("needs standard input for its input");
        }
        let expected = match oracle.answer(query, &mut Statistics::default()) {
            Answer::Run(outcome @ Outcome { status: Status::Done, .. }) => outcome,
            _ => return left_out("does not end normally"),
        };
        let size =
            expected.output.iter().chain(expected.state.values()).map(|text| text.len() + 1).sum::<usize>();
        let printed_as = if self.options.state { PrintedAs::State } else { PrintedAs::Output };
        let theirs = self.run(case, 2 * size + SPARE_OUTPUT, time)?.map_or_else(
            |row| row,
            |printed| Row {
                engine: Self::NAME.into(),
                status: "done".into(),
                verdict: compare_printed(&program, &expected, &printed, printed_as)
                    .map_or(Verdict::Agrees, Verdict::Differs),
            },
        );
        Ok(Comparison { rows: vec![row("done", Verdict::Agrees), theirs], fuel: None })
    }

    /// What the command prints, or the row that tells how it failed.
    fn run(&self, case: &Case, cap: usize, time: Duration) -> Result<Result<String, Row>, Failure> {
        static FILES: AtomicU64 = AtomicU64::new(0);
        let stem = self.folder.join(format!("program{}", FILES.fetch_add(1, Ordering::Relaxed)));
        let (program, input) = (stem.with_extension(case.language.word()), stem.with_extension("input"));
        let text = self.spelling.for_external(case)?;
        let ran = fs::write(&program, text)
            .and_then(|()| fs::write(&input, format!("{}\n", case.input)))
            .and_then(|()| {
                let path = program.to_string_lossy();
                let mut words = self.words.iter().map(|word| word.replace("{}", &path));
                let mut command = Command::new(words.next().unwrap_or_default());
                let stdin = fs::File::open(if self.options.stdin { &program } else { &input })?;
                self.collect(ProcessGroup::spawn(command.args(words).stdin(Stdio::from(stdin)))?, cap, time)
            });
        let _ = fs::remove_file(program).and(fs::remove_file(input));
        ran.map_err(|error| Failure::new(format!("set-up problem: cannot run `{}`: {error}", self.words[0])))
    }

    fn collect(
        &self,
        mut process: ProcessGroup,
        cap: usize,
        time: Duration,
    ) -> io::Result<Result<String, Row>> {
        let stdout = process.leader.stdout.take().expect("standard output is piped");
        let (sender, receiver) = mpsc::channel();
        in_background(move || {
            let mut bytes = Vec::new();
            let _ = stdout.take(cap as u64 + 1).read_to_end(&mut bytes);
            let _ = sender.send(bytes);
        })?;
        let (started, mut printed) = (Instant::now(), None::<Vec<u8>>);
        let is_flood = |printed: &Option<Vec<u8>>| printed.as_ref().is_some_and(|bytes| bytes.len() > cap);
        // The output's end says nothing of the command's: either may come first.
        while process.leader.try_wait()?.is_none() && !is_flood(&printed) {
            if started.elapsed() > time {
                return process.end().map(|_| Err(Row::hung(Self::NAME)));
            }
            match printed {
                None => printed = receiver.recv_timeout(Duration::from_millis(10)).ok(),
                Some(_) => std::thread::sleep((started.elapsed() / 20).min(Duration::from_millis(10))),
            }
        }
        let status = process.end()?;
        let printed = printed.or_else(|| receiver.recv_timeout(self.options.timeout).ok());
        Ok(match printed {
            _ if is_flood(&printed) => {
                let verdict = Verdict::Differs(Difference::new(
                    "the output",
                    "of bounded length",
                    format!("over {cap} bytes"),
                ));
                Err(Row { engine: Self::NAME.into(), status: "stopped".into(), verdict })
            }
            None => Err(Row::hung(Self::NAME)),
            Some(_) if !status.success() => Err(Row::crashed(Self::NAME, process.crash_report(status))),
            Some(bytes) => Ok(String::from_utf8_lossy(&bytes).into_owned()),
        })
    }
}

impl Target for ExternalCommand {
    fn trial(&mut self, generator: &GeneratorOptions, seed: u64, number: u64) -> Result<Trial, Failure> {
        let mut case = generator
            .program(seed, number, &*self.matrix.oracle)
            .ok_or_else(impossible_restrictions)?
            .to_case();
        let fuel_bound = case.settings.fuel.take().unwrap_or_default();
        let mut trial = Trial::new(&case, "done");
        trial.record(&case, self.compare_within(&case, fuel_bound, self.options.timeout)?);
        Ok(trial)
    }

    fn compare(&mut self, case: &Case, _: &Selection, bounds: RunBounds) -> Result<Comparison, Failure> {
        self.compare_within(case, bounds.fuel, bounds.timeout)
    }
}
