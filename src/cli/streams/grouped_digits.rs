//! Notices input such as `1,000`, which is two numbers to a program and may be one to its user.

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
}

impl Lookout {
    pub fn scan(&mut self, piece: &str, is_last: bool) {
        let ends_field = |character: char| character.is_whitespace() && !MARKS.contains(&character);
        for (index, part) in piece.split(ends_field).chain(is_last.then_some("")).enumerate() {
            if index > 0 {
                self.end_field();
            }
            if self.field.len() <= LONGEST_NUMBER {
                self.field.push_str(part);
            }
        }
    }

    fn end_field(&mut self) {
        static WARNED: Once = Once::new();
        let field = self.field.trim_matches(MARKS);
        if self.field.len() <= LONGEST_NUMBER && looks_like_one_number(field) {
            WARNED.call_once(|| {
                let (count, joined) = (field.split(MARKS).count(), field.replace(MARKS, ""));
                let spaced = field.replace(MARKS, ", ");
                terminal::report_problem(&Problem::warning(
                    format!("the input `{field}` is read as {count} numbers"),
                    format!("write `{joined}` for one number, or `{spaced}` for {count}"),
                ));
            });
        }
        self.field.clear();
    }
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
