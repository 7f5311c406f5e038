use std::io::Write;
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use mentre::Problem;
use mentre::unstable::{Grade, Job, Marked, Question};
use serde_json::json;
use walkdir::WalkDir;

use super::exit::{Exit, Failure};
use super::flags::{ProgramFlags, help_with_bits};
use super::load::{Origin, dialect_file};
use super::streams::{Stdout, terminal};
use super::testing::counted;

const EXAMPLES: &str = "\
Examples:
  mentre mark answer.txt
  mentre mark answers/ --program question.while --csv > marks.csv
  mentre trace --lang nat -e 'X := 1 + 2' | mentre mark - --lang nat

Exit status: 0 all are right, 1 some are wrong or incomplete, 2 some cannot be read.";

/// The options of a run that mean nothing to single steps without calls.
const IDLE_FLAGS: [&str; 5] = ["scope", "pass", "fuel", "seed", "max-depth"];

/// Check students' derivation sequences, step by step
#[derive(Args)]
#[command(after_help = EXAMPLES, mut_arg("max-bits", help_with_bits(Job::BITS_IN_VIEWS)),
    mut_args(|flag| if IDLE_FLAGS.contains(&flag.get_id().as_str()) { flag.hide(true) } else { flag }))]
pub struct Arguments {
    /// Text files, folders of them, or - for standard input
    #[arg(value_name = "ANSWER", required = true)]
    answers: Vec<PathBuf>,
    /// The program whose start must be each answer's first configuration
    #[arg(long, value_name = "FILE")]
    program: Option<PathBuf>,
    /// Which operand may step, in nat and l1 [default: in nat any, in l1 left-to-right]
    #[arg(long)]
    order: Option<Order>,
    /// Print a JSON object for each file
    #[arg(long)]
    json: bool,
    /// Print a row for each file, under a header
    #[arg(long, conflicts_with = "json")]
    csv: bool,
    #[command(flatten)]
    flags: ProgramFlags,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Order {
    LeftToRight,
    Any,
}

/// The marks of a file, or why it has none.
type Finding = Result<Marked, Vec<Problem>>;

pub fn main(arguments: Arguments) -> Result<Exit, Failure> {
    let asked = match &arguments.program {
        Some(path) => Some(arguments.ordered(Question::about(Origin::of(path).load(&arguments.flags.0)?)?)?),
        // A fault in the options is the command's, and not each file's.
        None => {
            let questions = arguments.answers.iter().map(|path| arguments.question_for(path));
            questions.reduce(Result::or).transpose().map(|_| None)?
        }
    };
    let files: Vec<_> = arguments.answers.iter().flat_map(|path| arguments.files_in(path)).collect();
    if arguments.csv {
        write_row(["file", "status", "steps", "wrong_steps", "error"].map(String::from))?;
    }
    let mut statuses = Vec::new();
    for (path, fault) in files {
        let origin = Origin::of(&path);
        let finding = match fault
            .map_or_else(|| arguments.mark(&origin, &path, asked.as_ref()), |it| Err(Failure::new(it)))
        {
            Ok(marked) => Ok(marked),
            Err(Failure::Errors(problems)) => Err(problems),
            Err(failure) => return Err(failure),
        };
        match (arguments.json, arguments.csv) {
            (true, _) => write_json(&origin.name(), &finding)?,
            (_, true) => write_csv(&origin.name(), &finding)?,
            _ => write_text(&origin.name(), &finding)?,
        }
        statuses.push(status(&finding));
    }
    let count = |status: &str| statuses.iter().filter(|&&it| it == status).count();
    if statuses.len() > 1 && !arguments.json && !arguments.csv {
        let [right, wrong, incomplete, unreadable] = ["right", "wrong", "incomplete", "error"].map(count);
        let answers = counted(statuses.len() as u64, "answer");
        writeln!(
            Stdout,
            "\n{answers}: {right} right, {wrong} wrong, {incomplete} incomplete, {unreadable} unreadable"
        )?;
    }
    Ok(match count("error") {
        0 if count("right") == statuses.len() => Exit::Success,
        0 => Exit::Finding,
        _ => Exit::Error,
    })
}

impl Arguments {
    fn mark(&self, origin: &Origin, path: &Path, asked: Option<&Question>) -> Result<Marked, Failure> {
        let contents = origin.read()?;
        let question = asked.cloned().map_or_else(|| self.question_for(path), Ok)?;
        Ok(question.mark(&origin.name(), &contents)?)
    }

    /// The dialect is that of the current folder, since one among the answers could be a student's.
    fn question_for(&self, path: &Path) -> Result<Question, Failure> {
        let mut options = self.flags.0.clone();
        if let Some(file) = dialect_file(&options, Path::new(""))? {
            options = options.with_dialect_file(file);
        }
        self.ordered(Question::open(&path.display().to_string(), &options)?)
    }

    fn ordered(&self, question: Question) -> Result<Question, Failure> {
        Ok(self.order.map_or(Ok(question.clone()), |order| question.any_order(order == Order::Any))?)
    }

    /// Each file of a folder that is not hidden, the program or a dialect file. A part that cannot be listed comes
    /// with the reason.
    fn files_in(&self, path: &Path) -> Vec<(PathBuf, Option<String>)> {
        if !path.is_dir() {
            return vec![(path.to_owned(), None)];
        }
        let program = self.program.as_ref().and_then(|program| program.canonicalize().ok());
        let is_answer = |entry: &walkdir::DirEntry| {
            let name = entry.file_name().as_encoded_bytes();
            // Word keeps a lock file, `~$name`, beside each open document.
            let is_left_out = name.starts_with(b".") || name.starts_with(b"~$") || name == b"mentre.toml";
            entry.depth() == 0
                || !is_left_out && (program.is_none() || entry.path().canonicalize().ok() != program)
        };
        let entries =
            WalkDir::new(path).follow_links(true).sort_by_file_name().into_iter().filter_entry(is_answer);
        let files = entries.filter_map(|entry| match entry {
            Ok(entry) => entry.file_type().is_file().then(|| (entry.into_path(), None)),
            Err(error) => Some((error.path().unwrap_or(path).to_owned(), Some(error.to_string()))),
        });
        let mut files: Vec<_> = files.collect();
        if files.is_empty() {
            files.push((path.to_owned(), Some(format!("{} holds no answers", path.display()))));
        }
        files
    }
}

fn status(finding: &Finding) -> &'static str {
    finding.as_ref().map_or("error", |marked| marked.marks.grade().word())
}

fn steps(finding: &Finding) -> (usize, Vec<usize>) {
    let Ok(Marked { marks, .. }) = finding else { return (0, Vec::new()) };
    (marks.steps, marks.mistakes.iter().map(|mistake| mistake.step).collect())
}

fn write_json(file: &str, finding: &Finding) -> std::io::Result<()> {
    let (steps, wrong_steps) = steps(finding);
    let mut object =
        json!({"file": file, "status": status(finding), "steps": steps, "wrong_steps": wrong_steps});
    if let Err(problems) = finding {
        object["errors"] = problems.iter().map(Problem::to_json).collect();
    }
    Stdout::line(&object.to_string())
}

fn write_csv(file: &str, finding: &Finding) -> std::io::Result<()> {
    let (steps, wrong_steps) = steps(finding);
    let wrong_steps: Vec<String> = wrong_steps.iter().map(usize::to_string).collect();
    let error = finding.as_ref().err().map(|problems| match &problems[0] {
        Problem { place: Some((line, _)), message, .. } => format!("line {line}: {message}"),
        Problem { message, .. } => message.clone(),
    });
    write_row([
        file.into(),
        status(finding).into(),
        steps.to_string(),
        wrong_steps.join(" "),
        error.unwrap_or_default(),
    ])
}

/// A spreadsheet would take a cell that starts with a sign for a formula, and students choose their files' names.
fn write_row(cells: [String; 5]) -> std::io::Result<()> {
    let as_text = |cell: String| {
        if cell.starts_with(['=', '+', '-', '@', '\t', '\r']) { format!("'{cell}") } else { cell }
    };
    let mut row = csv::Writer::from_writer(Vec::new());
    row.write_record(cells.map(as_text))?;
    Stdout.write_all(&row.into_inner().map_err(csv::IntoInnerError::into_error)?)
}

fn write_text(file: &str, finding: &Finding) -> std::io::Result<()> {
    let file = printable(file);
    let Marked { marks, source } = match finding {
        Ok(marked) => marked,
        Err(problems) => {
            writeln!(Stdout, "{file}: cannot be marked")?;
            terminal::report_problems(problems);
            return Ok(());
        }
    };
    let steps = counted(marks.steps as u64, "step");
    match marks.grade() {
        Grade::Right => writeln!(Stdout, "{file}: right, {steps}")?,
        Grade::Incomplete => writeln!(Stdout, "{file}: incomplete, {steps} without a mistake")?,
        Grade::Wrong => {
            writeln!(Stdout, "{file}: wrong, {} in {steps}", counted(marks.mistakes.len() as u64, "mistake"))?
        }
    }
    for mistake in &marks.mistakes {
        let step = if mistake.step == 0 { String::new() } else { format!(", step {}", mistake.step) };
        writeln!(Stdout, "  line {}{step}: {}", mistake.line, printable(&mistake.message))?;
        writeln!(Stdout, "    written:  {}", printable(source.line(mistake.line).trim()))?;
        for (index, expected) in mistake.expected.iter().enumerate() {
            writeln!(
                Stdout,
                "    {} {}",
                if index == 0 { "expected:" } else { "or:      " },
                printable(expected)
            )?;
        }
    }
    if !marks.is_complete {
        writeln!(Stdout, "  line {}: the computation goes on from this configuration", marks.last_line)?;
    }
    Ok(())
}

/// A student's text must neither steer the terminal nor fill it.
fn printable(text: &str) -> String {
    const LONGEST: usize = 600;
    let shown = text.chars().take(LONGEST).map(|it| if it.is_control() { '\u{fffd}' } else { it });
    shown.chain(text.chars().nth(LONGEST).map(|_| '…')).collect()
}
