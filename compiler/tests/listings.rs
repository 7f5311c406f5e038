//! Each optimisation has a snapshot of the bytecode without it and with it.

use bumpalo::Bump;
use mentre_compiler::{OPTIMISATIONS, Options, compile};
use mentre_outcome::{Language, Settings, Statistics, Topic};
use mentre_syntax::ParseOptions;

struct Example {
    snapshot: &'static str,
    optimisation: &'static str,
    language: Language,
    text: &'static str,
}

const EXAMPLES: &[Example] = &[
    Example {
        snapshot: "constant-folding",
        optimisation: "constant folded",
        language: Language::While,
        text: "print 2 + 3 * 4;\nif 1 < 2 then print 1 / 0",
    },
    Example {
        snapshot: "constant-propagation",
        optimisation: "constant propagated",
        language: Language::Lw,
        text: "int step = 3;\nint x = 4;\nx = x + step;",
    },
    Example {
        snapshot: "definite-assignment",
        optimisation: "value check dropped",
        language: Language::Lw,
        text: "int x, y;\n?(x);\nif (x > 0) y = x;\n!(y + y);",
    },
    Example {
        snapshot: "loop-rotation",
        optimisation: "loop rotated",
        language: Language::While,
        text: "while x > 0 do\nx := x / 2",
    },
    Example {
        snapshot: "last-use",
        optimisation: "array moved at its last use",
        language: Language::While,
        text: "fun put(a) is (a[0] := 1; return a);\nbegin var b := [0]; b := put(b); print b end",
    },
    Example {
        snapshot: "closed-form",
        optimisation: "closed form",
        language: Language::While,
        text: "read n;\nwhile i < n / 2 do\n(i := i + 1; s := s + i * i)",
    },
    Example {
        snapshot: "closed-form-of-a-nest",
        optimisation: "closed form",
        language: Language::While,
        text: "read n;\nwhile i < n do (\nj := 0;\nwhile j < i do j := j + 1;\ns := s + j; i := i + 1)",
    },
    Example {
        snapshot: "closed-form-with-a-countdown",
        optimisation: "closed form",
        language: Language::While,
        text: "begin proc p(n) is\nwhile i * i != n and i < n do\ni := i + 1;\ncall p(50) end",
    },
];

#[test]
fn each_optimisation_shows_what_it_does() {
    for example in EXAMPLES {
        let accelerate = example.optimisation == "closed form";
        let (before, _) =
            listing(example, Options { optimise: accelerate, accelerate: false, ..Options::default() });
        let (after, statistics) = listing(example, Options { accelerate, ..Options::default() });
        assert!(statistics.count(Topic::Optimisation, example.optimisation) > 0, "{}", example.snapshot);
        insta::with_settings!({prepend_module_to_snapshot => false, omit_expression => true}, {
            insta::assert_snapshot!(example.snapshot, format!("BEFORE\n{before}\nAFTER\n{after}"));
        });
    }
}

#[test]
fn no_optimisation_lacks_an_example() {
    for name in OPTIMISATIONS {
        assert!(EXAMPLES.iter().any(|example| example.optimisation == *name), "{name}");
    }
}

fn listing(&Example { language, text, .. }: &Example, options: Options) -> (String, Statistics) {
    let arena = Bump::new();
    let parsed = mentre_syntax::parse(&arena, text, ParseOptions::from(language)).unwrap();
    let mut statistics = Statistics::default();
    let bytecode = compile(&parsed.program, &Settings::default_for(language), &options, &mut statistics);
    let source_line = |at| {
        let index = text[..at as usize].matches('\n').count();
        (index + 1, text.lines().nth(index).unwrap().to_owned())
    };
    (mentre_vm::listing(&bytecode, &source_line), statistics)
}
