//! The white space between the tokens of a printed program. Strings and indentation are left alone.

/// `x:=y-1`. Two signs stay apart, since `--` and `<-` may be tokens.
pub(super) fn tight(text: &str) -> String {
    let is_operand = |it: char, bracket| is_in_word(it) || it == bracket;
    respace(text, |left, was_spaced, right| {
        was_spaced && !(is_sign(left) && is_operand(right, '(')) && !(is_operand(left, ')') && is_sign(right))
    })
}

/// `x := ( y - 1 ) ;`, for a lexer that splits at white space. A minus stays with its numeral.
pub(super) fn spaced(text: &str) -> String {
    respace(text, |left, was_spaced, right| {
        let is_one_token = (is_in_word(left) && is_in_word(right))
            || (is_sign(left) && is_sign(right) && left != right && right != ';')
            || (left == right && "=&|/*".contains(left))
            || (left == '-' && right.is_ascii_digit());
        was_spaced || !is_one_token
    })
}

/// Asks for each two neighbours on a line whether a space goes between them.
fn respace(text: &str, has_space: impl Fn(char, bool, char) -> bool) -> String {
    let mut result = String::with_capacity(text.len());
    let (mut left, mut was_spaced, mut is_quoted, mut is_escaped) = (None, false, false, false);
    for character in text.chars() {
        if is_quoted {
            is_quoted = is_escaped || character != '"';
            is_escaped = !is_escaped && character == '\\';
        } else if character == '\n' {
            left = None;
        } else if character == ' ' && left.is_some() {
            was_spaced = true;
            continue;
        } else if character != ' ' {
            if left.is_some_and(|left| has_space(left, was_spaced, character)) {
                result.push(' ');
            }
            (left, was_spaced, is_quoted) = (Some(character), false, character == '"');
        }
        result.push(character);
    }
    result
}

fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '\'')
}

fn is_sign(character: char) -> bool {
    !is_in_word(character) && !"()[]{}\"".contains(character)
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "if !!(x <= -1 && y == 2) then\n  print \"a - \\\" b\", (x - -y) * 2;\nskip";

    #[test]
    fn tight_spacing_joins_no_two_signs_or_words() {
        assert_eq!(tight(TEXT), "if!!(x<= -1&&y==2) then\n  print \"a - \\\" b\",(x- -y)*2;\nskip");
    }

    #[test]
    fn wide_spacing_splits_no_token() {
        assert_eq!(
            spaced(TEXT),
            "if ! ! ( x <= -1 && y == 2 ) then\n  print \"a - \\\" b\" , ( x - - y ) * 2 ;\nskip"
        );
    }
}
