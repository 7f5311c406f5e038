//! A program's input: the words of `--input`, or standard input as far as it is needed.

use std::io::{self, BufRead, Write};
use std::iter;

use mentre::unstable::{Job, describe_limit};
use mentre_outcome::{Cancellation, InputItem, Limit, Limits, Words};
use mentre_syntax::InputDecoder;

use super::empty_cells::EmptyCells;
use super::grouped_digits::{Lookout, notice_decimal_thousands};
use super::{Stdout, status_line};
use crate::cli::exit::Failure;

/// The words of `--input`.
pub fn words_of_option(given: &str) -> Vec<InputItem> {
    let mut words = whole_words(given);
    iter::from_fn(|| pop(&mut words)).collect()
}

fn whole_words(given: &str) -> Words {
    Lookout::default().scan(given, true);
    EmptyCells::default().scan(given, true);
    let mut words = Words::default();
    words.push(given);
    words.end();
    words
}

fn peek(words: &mut Words) -> Option<InputItem> {
    let item = words.peek()?;
    if matches!(item, InputItem::Value(_)) {
        notice_decimal_thousands(words.peek_text()?);
    }
    Some(item)
}

fn pop(words: &mut Words) -> Option<InputItem> {
    peek(words).inspect(|_| words.advance())
}

/// A longer word is read on only while it may still be a numeral.
const LONGEST_OTHER_WORD: usize = 1 << 20;
/// A numeral is held as it arrives, as a word, and as the copy that an engine is given, each with room to spare.
const BYTES_PER_DIGIT: u64 = 4;
const SIGNS: [char; 4] = ['+', '-', '−', '–'];

/// Waits until a read would not, and gives false if the run is cancelled first.
#[cfg(unix)]
fn wait_for_input(run: &Cancellation) -> bool {
    use rustix::event::{PollFd, PollFlags, Timespec, poll};

    const BETWEEN_LOOKS: Timespec = Timespec { tv_sec: 0, tv_nsec: 50_000_000 };
    let stdin = io::stdin();
    while !run.is_requested() {
        match poll(&mut [PollFd::new(&stdin, PollFlags::IN)], Some(&BETWEEN_LOOKS)) {
            Ok(0) | Err(rustix::io::Errno::INTR) => {}
            Ok(_) | Err(_) => return true,
        }
    }
    false
}

#[cfg(not(unix))]
fn wait_for_input(run: &Cancellation) -> bool {
    !run.is_requested()
}

pub struct Input {
    words: Words,
    /// How many bytes of the unfinished word are known to be a sign and the characters of a numeral.
    numeral_length: usize,
    /// Every integer is reduced to a fixed width, so a numeral's last digits are the ones that count.
    wraps: bool,
    limits: Limits,
    /// It is absent once there is nothing more to read.
    decoder: Option<InputDecoder>,
    lookout: Lookout,
    empty_cells: EmptyCells,
    fault: Option<io::Error>,
    /// The input was cut before a numeral that would not fit the memory limit.
    is_cut: bool,
    /// A run has asked for that numeral.
    has_met_cut: bool,
    /// What is shown on standard error before a wait, unless the program has begun a line itself.
    pub prompt: Option<String>,
    /// A wait ends when this is requested, and the input then seems to have ended.
    cancellation: Option<Cancellation>,
}

impl Input {
    /// The input of one run, which reads it as it needs it.
    pub fn of(job: &Job) -> Self {
        let given = job.options().chosen_input();
        Self {
            words: given.map(whole_words).unwrap_or_default(),
            numeral_length: 0,
            wraps: job.settings.dialect.integers.wrapping_bits().is_some(),
            limits: job.settings.limits,
            decoder: given.is_none().then(InputDecoder::default),
            lookout: Lookout::default(),
            empty_cells: EmptyCells::default(),
            fault: None,
            is_cut: false,
            has_met_cut: false,
            prompt: None,
            cancellation: job.settings.cancellation.clone(),
        }
    }

    pub fn peek(&mut self) -> InputItem {
        while self.words.is_empty() && self.decoder.is_some() {
            self.begin_wait();
            if self.cancellation.as_ref().is_some_and(|run| !wait_for_input(run)) {
                return InputItem::End;
            }
            let length = self.read_more();
            self.end_wait(length);
        }
        self.has_met_cut |= self.is_cut && self.words.is_empty();
        peek(&mut self.words).unwrap_or(InputItem::End)
    }

    fn begin_wait(&self) {
        // A prompt must show before the wait. If it cannot, the next print says so.
        let _ = Stdout.flush();
        let mut screen = status_line::make_room();
        screen.is_reading = true;
        if let Some(prompt) = self.prompt.as_ref().filter(|_| !screen.is_line_open) {
            let _ = io::stderr().write_all(prompt.as_bytes());
        }
    }

    fn end_wait(&self, length: usize) {
        let mut screen = status_line::make_room();
        screen.is_reading = false;
        if self.prompt.is_some() {
            // A terminal echoes the end of a line, but not that of the input.
            screen.is_line_open = false;
            if length == 0 {
                let _ = io::stderr().write_all(b"\n");
            }
        }
    }

    pub fn advance(&mut self) {
        self.words.advance();
    }

    /// As [`mentre_outcome::Console::take_word`]. It declines a word that has yet to arrive, which `peek` waits for.
    #[inline]
    pub fn take_word(&mut self) -> Option<i64> {
        self.words.take_integer()
    }

    /// Whether the input seemed to end only because its next numeral exceeds the memory limit. This forgets it.
    pub fn take_memory_limit(&mut self) -> bool {
        std::mem::take(&mut self.has_met_cut)
    }

    /// To the program, input that could not be read has ended. This tells the two apart.
    pub fn finish(mut self) -> Result<(), Failure> {
        // A run may have read the `1` of a last `1,000` without meeting the end of the input.
        self.lookout.scan("", true);
        if self.has_met_cut {
            let why = describe_limit(Limit::Memory, &self.limits);
            return Err(Failure::new(format!("cannot keep a numeral of standard input: {why}")));
        }
        self.fault.map_or(Ok(()), |error| Err(Failure::new(format!("cannot read standard input: {error}"))))
    }

    /// Reads to the end. Gives nothing if the words would exceed `memory_limit`.
    pub fn into_words(mut self, memory_limit: u64) -> Result<Option<Vec<InputItem>>, Failure> {
        // The word, its text's allocation, the vector's spare room, and a copy of all that for the run.
        const BYTES_PER_WORD: u64 = 200;
        let mut text_bytes = 0;
        let mut words: Vec<_> = iter::from_fn(|| pop(&mut self.words)).collect();
        while self.decoder.is_some() {
            text_bytes += self.read_more() as u64;
            words.extend(iter::from_fn(|| pop(&mut self.words)));
            if self.is_cut || 2 * text_bytes + BYTES_PER_WORD * words.len() as u64 > memory_limit {
                return Ok(None);
            }
        }
        self.finish().map(|()| Some(words))
    }

    /// Gives the number of bytes that came.
    fn read_more(&mut self) -> usize {
        let Some(decoder) = &mut self.decoder else { return 0 };
        let mut stdin = io::stdin().lock();
        let piece = match stdin.fill_buf() {
            Ok(piece) => piece,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => return 0,
            Err(error) => {
                (self.fault, self.decoder) = (Some(error), None);
                return 0;
            }
        };
        let (length, mut text) = (piece.len(), String::new());
        decoder.decode(piece, &mut text);
        stdin.consume(length);
        self.lookout.scan(&text, length == 0);
        self.empty_cells.scan(&text, length == 0);

        self.words.push(&text);
        if length == 0 {
            self.words.end();
            self.decoder = None;
        } else if !self.words.is_empty() || self.words.unfinished().len() <= LONGEST_OTHER_WORD {
            self.numeral_length = 0;
        } else if let Some(word) = self.cut_endless_word() {
            self.words = Words::default();
            self.words.push(&word);
            self.words.end();
            self.decoder = None;
        }
        length
    }

    /// If the rest of the long unfinished word cannot matter, gives what its reader is to get in its place.
    fn cut_endless_word(&mut self) -> Option<String> {
        let word = self.words.unfinished();
        // Cut short, a word could be taken for another numeral, unless it is marked as bad.
        let as_bad = || format!("{}…", &word[..word.floor_char_boundary(LONGEST_OTHER_WORD)]);
        let magnitude = word.strip_prefix(SIGNS).unwrap_or(word);
        let unseen = &word[self.numeral_length.max(word.len() - magnitude.len())..];
        if !unseen.bytes().all(|byte| byte.is_ascii_digit() || b"_.,eE+-\"".contains(&byte)) {
            return Some(as_bad());
        }
        self.numeral_length = word.len();
        // A digit carries more than three bits, so a longer numeral exceeds the limit on integers.
        if !self.wraps && magnitude.len() as u64 > self.limits.bits / 3 + 2 {
            let is_plain = !magnitude.starts_with('0') && magnitude.bytes().all(|byte| byte.is_ascii_digit());
            return Some(if is_plain { word.to_owned() } else { as_bad() });
        }
        self.is_cut = BYTES_PER_DIGIT * word.len() as u64 > self.limits.memory;
        self.is_cut.then(String::new)
    }
}
