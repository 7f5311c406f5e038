//! Mistakes in the interpreter and its search.

use crate::edit::Bug;

pub const BUGS: &[Bug] = &[
    Bug {
        name: "add-wraps",
        mistake: "adding a constant lacks its overflow check",
        file: "vm/src/register/fast_path.rs",
        correct: "Quickened::AddConstant(to, a, b) => «compute!(Add, to, word!(a), b.into())»",
        faulty: "set!(at!(to), Some(Value::small(word!(a).wrapping_add(b.into()))))",
    },
    Bug {
        name: "floor-division",
        mistake: "division by a power of two rounds down",
        file: "vm/src/register/fast_path.rs",
        correct: "Value::small(«toward_zero(word!(a), power)» >> power)",
        faulty: "word!(a)",
    },
    Bug {
        name: "least-by-minus-one",
        mistake: "−2⁶³ / −1 wraps",
        file: "vm/src/operator.rs",
        correct: "Divide => «left.checked_div(right)»",
        faulty: "(right != 0).then(|| left.wrapping_div(right))",
    },
    Bug {
        name: "stale-operand",
        mistake: "an operand that waits on the stack sees a later assignment",
        file: "vm/src/register/translate.rs",
        correct: "«self.spill_if(|deferred| deferred == Operand::Slot(variable))»;",
        faulty: "()",
    },
    Bug {
        name: "stale-operand-call",
        mistake: "an operand that waits on the stack sees what a call assigns",
        file: "vm/src/register/translate.rs",
        correct: "self.pop_spilled(pops); «self.spill_shared()»;",
        faulty: "()",
    },
    Bug {
        name: "stuck-side-ends-run",
        mistake: "a stuck side of a `par` does not wait for the other",
        file: "vm/src/register/threads.rs",
        correct: "Err(halt) if «matches!(*halt.0, Status::Stuck(_))» =>",
        faulty: "false",
    },
    Bug {
        name: "sides-share-bindings",
        mistake: "under dynamic scope the sides of a `par` see each other's locals",
        file: "vm/src/register/threads.rs",
        correct: "«machine.memory.slots[cell as usize] = binding»;",
        faulty: "()",
    },
    Bug {
        name: "sweep-drops-new-operand",
        mistake: "a sweep of digits takes the operand that has just been pushed for dead",
        file: "vm/src/register/machine.rs",
        correct: "self.address(«self.code.slots_in_use(self.pc) + 1»)",
        faulty: "self.code.slots_in_use(self.pc)",
    },
    Bug {
        name: "sweep-forgets-other-sides",
        mistake: "a sweep of digits in one side of a `par` frees those in the frames above its own",
        file: "vm/src/register/machine.rs",
        correct: "if «self.has_threads» { usize::MAX }",
        faulty: "false",
    },
    Bug {
        name: "widest-bound-wraps",
        mistake: "`x <= c` is quickened to `x < c + 1` even where that leaves 32 bits",
        file: "vm/src/register/quickened.rs",
        correct: "«right.checked_add(1)?»",
        faulty: "right.wrapping_add(1)",
    },
    Bug {
        name: "fifth-operand-lost",
        mistake: "a call's result pushes a waiting operand out of sight before it is in its slot",
        file: "vm/src/register/translate.rs",
        correct: "self.in_use = first + 1; «self.make_room()»;",
        faulty: "()",
    },
    Bug {
        name: "par-restarts-depth",
        mistake: "calls in a `par` do not count those that wait around it",
        file: "vm/src/register/threads.rs",
        correct: "self.depth >= «self.machine.calls_left()»",
        faulty: "self.machine.settings.limits.depth",
    },
    Bug {
        name: "product-refused-early",
        mistake: "a product is refused by the most bits that it could have, not the fewest",
        file: "vm/src/register/arithmetic.rs",
        correct: "«a + b - 1»",
        faulty: "a + b",
    },
    Bug {
        name: "undo-keeps-digits",
        mistake: "`explore` goes back to a configuration without restoring the digits that a step has changed",
        file: "vm/src/explore/values.rs",
        correct: "«memory.share_digits(address, &digits)»,",
        faulty: "if memory.slots[address].tag != Tag::Big { memory.share_digits(address, &digits) }",
    },
];
