//! Mistakes in lowering the tree to bytecode.

use crate::edit::Bug;

pub const BUGS: &[Bug] = &[
    Bug {
        name: "goto-keeps-bindings",
        mistake: "a binding is not restored when a `goto` leaves its block",
        file: "compiler/src/lower/goto.rs",
        correct: "self.bind(other); } «self.restore_cells(block, at)»;",
        faulty: "()",
    },
    Bug {
        name: "goto-is-free",
        mistake: "a `goto` out of a block or call spends no fuel",
        file: "compiler/src/lower/goto.rs",
        correct: "«self.spend_at_head(at)»; let pending",
        faulty: "()",
    },
    Bug {
        name: "first-label-wins",
        mistake: "of two equal labels the earlier counts",
        file: "compiler/src/lower/goto.rs",
        correct: "«self.labels[label as usize].occurrences_left += 1»;",
        faulty: "self.labels[label as usize].occurrences_left = 1",
    },
    Bug {
        name: "copy-back-order",
        mistake: "value-result parameters are copied back right to left",
        file: "compiler/src/lower/routine.rs",
        correct: "for (argument, copy) in «copies» {",
        faulty: "copies.into_iter().rev().collect()",
    },
    Bug {
        name: "name-sees-callee",
        mistake: "under dynamic scope a by-name argument sees the callee's names",
        file: "compiler/src/lower/call.rs",
        correct: "let cells = if «role == Role::Part» {",
        faulty: "false",
    },
    Bug {
        name: "name-call-sees-callee",
        mistake: "the same, but only inside a function that the argument calls",
        file: "compiler/src/lower/call.rs",
        correct: "if «calls» { self.cells",
        faulty: "false",
    },
    Bug {
        name: "short-circuit",
        mistake: "`and` and `or` stop early in `small`",
        file: "compiler/src/lower/expression.rs",
        correct: "-> bool { «self.traits.short_circuits» &&",
        faulty: "self.traits.domain != mentre_outcome::Domain::Naturals",
    },
    Bug {
        name: "link-too-short",
        mistake: "a variable two functions out is looked for one function out",
        file: "compiler/src/lower/access.rs",
        correct: "let hops = «(self.depth() - slot.depth) as u32»;",
        faulty: "(self.depth() - slot.depth).min(1) as u32",
    },
    Bug {
        name: "l1-store-first",
        mistake: "`l1` checks the location before it evaluates the right side",
        file: "compiler/src/lower/access.rs",
        correct: "if «self.traits.undeclared == Undeclared::OutsideStore» {",
        faulty: "false",
    },
    Bug {
        name: "repeat-is-free",
        mistake: "`repeat` spends no fuel",
        file: "compiler/src/lower/loops.rs",
        correct: "self.test(until, true, end, at); «self.spend_at_head(at)»;",
        faulty: "()",
    },
    Bug {
        name: "goto-copies-back",
        mistake: "a `goto` out of a call copies value-result parameters back, as a return does",
        file: "compiler/src/lower/routine.rs",
        correct: "let end = «routine.body.span.end»; if",
        faulty: "let block = self.innermost_block(); \
            if !copies.is_empty() && block.labels.is_empty() && let Some(landing) = block.landing.take() { \
                self.bind(landing) \
            } \
            routine.body.span.end",
    },
];
