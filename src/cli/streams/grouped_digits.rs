//! Notices input such as `1,000`, which is two numbers to a program and may be one to its user, and `1.000`.

use std::sync::Once;

use mentre::Problem;

use super::terminal;

/// The separators of input that also stand between thousands: the comma, and no-break and thin spaces.
const MARKS: [char; 4] = [',', '\u{a0}', '\u{2009}', '\u{202f}'];
/// In bytes. Anything longer is taken for a list.
const LONGEST_NUMBER: usize = 64;

/// Follows input as it arrives in pieces.
#[derive(Default)]
pub struct Lookout {
    /// What has come since the last other white space.
    field: String,
    /// The first field that looked like one number.
    found: Option<String>,
    /// Beside semicolons a comma separates nothing.
    has_semicolon: bool,
}

impl Lookout {
    pub fn scan(&mut self, piece: &str, is_last: bool) {
        static WARNED: Once = Once::new();
        if WARNED.is_completed() {
            return;
        }
        self.has_semicolon = self.has_semicolon || piece.contains(';');
        if self.has_semicolon {
            // Where semicolons end the cells, a plain space may stand between thousands too.
            self.search(&piece.replace(' ', "\u{a0}"), is_last);
        } else {
            self.search(piece, is_last);
        }
        if let Some(field) = &self.found {
            WARNED.call_once(|| {
                let (count, joined) = (field.split(MARKS).count(), field.replace(MARKS, ""));
                let spaced = field.replace(MARKS, ", ");
                terminal::report_problem(&Problem::warning(
                    format!("the input `{field}` is read as {count} numbers"),
                    format!("write `{joined}` for one number, or `{spaced}` for {count}"),
                ));
            });
        }
    }

    fn search(&mut self, piece: &str, is_last: bool) {
        let mut parts = piece.split(ends_field);
        self.extend_field(parts.next().unwrap_or_default());
        if let Some(last) = parts.next_back() {
            self.end_field();
            if may_have_group(piece) {
                parts.for_each(|field| self.judge(field));
            }
            self.extend_field(last);
        }
        if is_last {
            self.end_field();
        }
    }

    fn extend_field(&mut self, part: &str) {
        if self.field.len() <= LONGEST_NUMBER {
            self.field.push_str(part);
        }
    }

    fn end_field(&mut self) {
        let field = std::mem::take(&mut self.field);
        self.judge(&field);
    }

    fn judge(&mut self, field: &str) {
        let trimmed = field.trim_matches(MARKS);
        let is_split = !(self.has_semicolon && trimmed.contains(','));
        if self.found.is_none() && is_split && field.len() <= LONGEST_NUMBER && looks_like_one_number(trimmed)
        {
            self.found = Some(trimmed.to_owned());
        }
    }
}

/// Warns once of a word such as `1.000`, which is read as 1 and may be meant as a thousand.
pub fn notice_decimal_thousands(word: &str) {
    static WARNED: Once = Once::new();
    let number = word.trim_matches('"');
    if let Some(whole) = number.strip_suffix("000").and_then(|rest| rest.strip_suffix(['.', ',']))
        && whole.len() <= LONGEST_NUMBER
        && looks_like_one_number(&format!("{whole},000"))
    {
        WARNED.call_once(|| {
            terminal::report_problem(&Problem::warning(
                format!("the input `{number}` is read as {whole}"),
                format!("write `{whole}000` for thousands, or else `{whole}`"),
            ));
        });
    }
}

fn ends_field(character: char) -> bool {
    character == ';' || (character.is_whitespace() && !MARKS.contains(&character))
}

/// A quick test that most input fails. It has no early exit, so that it compiles to vector instructions.
fn may_have_group(piece: &str) -> bool {
    let bytes = piece.as_bytes();
    let pairs = bytes.iter().zip(bytes.get(1..).unwrap_or_default());
    !piece.is_ascii()
        || pairs.fold(false, |seen, (&byte, next)| seen | ((byte == b',') & next.is_ascii_digit()))
}

/// Groups of three digits after a short first one, or a group such as `000`, which no list would have.
fn looks_like_one_number(field: &str) -> bool {
    let Some((first, rest)) = field.trim_start_matches(['+', '-', '−', '–']).split_once(MARKS) else {
        return false;
    };
    let is_digits = |group: &str| !group.is_empty() && group.bytes().all(|byte| byte.is_ascii_digit());
    let mut groups = rest.split(MARKS);
    is_digits(first)
        && first.len() <= 3
        && !first.starts_with('0')
        && groups.clone().all(is_digits)
        && (groups.clone().all(|group| group.len() == 3)
            || groups.any(|group| group.len() == 3 && group.starts_with('0')))
}

#[cfg(test)]
pub(super) mod tests {
    use fastrand::Rng;

    use super::*;

    /// Up to thirty fragments, which may run together.
    pub fn drawn_text(random: &mut Rng, fragments: &[&str]) -> String {
        (0..random.usize(..30)).map(|_| fragments[random.usize(..fragments.len())]).collect()
    }

    /// Pieces of any length, empty ones included.
    pub fn cut<'t>(random: &mut Rng, mut text: &'t str) -> Vec<&'t str> {
        let longest = random.usize(3..80);
        let mut pieces = Vec::new();
        while !text.is_empty() {
            let (piece, rest) = text.split_at(text.floor_char_boundary(random.usize(..=longest)));
            pieces.push(piece);
            text = rest;
        }
        pieces
    }

    #[test]
    fn the_first_grouped_number_is_found_wherever_the_input_is_cut() {
        let fragments =
            ["1", "12", "000", "345", "-", ",", ",", ",500", " ", " ", "\n", "\u{a0}", "\u{3000}"];
        let mut random = Rng::with_seed(1);
        let mut warnings = 0;
        for _ in 0..20_000 {
            let text = drawn_text(&mut random, &fragments);
            let mut lookout = Lookout::default();
            cut(&mut random, &text).into_iter().for_each(|piece| lookout.search(piece, false));
            lookout.search("", true);
            let fields = text.split(ends_field).filter(|field| field.len() <= LONGEST_NUMBER);
            let first =
                fields.map(|field| field.trim_matches(MARKS)).find(|field| looks_like_one_number(field));
            assert_eq!(lookout.found.as_deref(), first, "{text:?}");
            warnings += usize::from(first.is_some());
        }
        assert!((1_000..19_000).contains(&warnings), "{warnings}");
    }
}
