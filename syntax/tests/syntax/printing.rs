//! What is printed reads back as the same tree, in every style and dialect.

use bumpalo::Bump;
use mentre_outcome::{Dialect, ForBound, Printing, Unset};
use mentre_syntax::{Bodies, ParseOptions, Separators, Style, print, same_tree};

use crate::{accepted, in_dialect};

const PROGRAMS: &[&str] = &[
    "let var u; fun f(val a, b, res c) is while a < f(g(b)) do (a := a ^ -b ^ 2; c := (a ^ b) ^ 2);
       fun g() is if x > 0 then return else (x := 1; return -1); proc h(ref r) is for (; r < 9; r++) continue;
     in print f(1, 2, u), \"a\\n\"; halt end",
    "while x < n do (p(1)); if a[0] = abs(x) then (return a or b) or (p := a < b) or (print f(1)) or read a[1]; x := 1e99",
    "for (; p; ((x++; if x > 1 then continue) or skip)) (if x < 1e99 then (q(1)); break); p := (a or y = b); print (a or b), [[], 1]",
    "repeat (while p do p := not p; continue); a[i][j] := [true] until len(a) > 0; begin var v; if p then return; v := 1 end",
    "p := true; if not (true == p) then q := false",
];

#[test]
fn every_style_reads_back() {
    let unusual = Dialect {
        greedy: true,
        print: Printing::Raw,
        for_bound: Some(ForBound::Exclusive),
        ..Dialect::USUAL
    };
    let styles = [
        Style::default(),
        Style { one_line: true, always_brackets: true, ..Style::default() }
            .spell("do", "")
            .spell("then", "")
            .spell("call", ""),
        Style { separators: Separators::Lines, upper_case: true, ..Style::default() }
            .with_unicode_signs()
            .spell("print", "writeln"),
        Style {
            separators: Separators::After,
            parenthesised_io: true,
            parenthesised_conditions: true,
            full_parentheses: true,
            ..Style::default()
        }
        .with_c_signs()
        .spell(":=", "=")
        .spell("do", "")
        .spell("then", "")
        .spell("call", ""),
    ];
    for dialect in [Dialect::USUAL, unusual].map(|dialect| Dialect { unset: Unset::Stuck, ..dialect }) {
        for text in PROGRAMS {
            let arena = Bump::new();
            let program = accepted(&arena, text, in_dialect(Dialect { greedy: false, ..dialect })).program;
            for (style, bodies) in styles.iter().flat_map(|style| Bodies::ALL.map(|bodies| (style, bodies))) {
                let printed = print(&program, &Style { bodies, dialect, ..style.clone() });
                let options = ParseOptions { layout: bodies == Bodies::Layout, ..in_dialect(dialect) };
                let again = accepted(&arena, &printed, options).program;
                assert!(
                    same_tree(&program, &again),
                    "{printed}\nis read as\n{}",
                    print(&again, &Style::default())
                );
            }
        }
    }
}
