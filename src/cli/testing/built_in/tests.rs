use std::collections::VecDeque;

use mentre_outcome::{Language, Limits};

use super::*;

const ORACLE: &str = "oracle";
const BOUNDS: RunBounds = RunBounds { fuel: 100, timeout: Duration::MAX, waits_for_oracle: false };

/// Gives the replies that its script has for a request. If they break off, any time is up at once.
struct Scripted {
    script: fn(&Request) -> Vec<Reply>,
    replies: VecDeque<Reply>,
}

impl Worker for Scripted {
    fn send(&mut self, request: &Request) {
        self.replies = (self.script)(request).into();
    }

    fn receive(&mut self, _: Duration) -> Result<String, RecvTimeoutError> {
        let reply = self.replies.pop_front().ok_or(RecvTimeoutError::Timeout)?;
        Ok(serde_json::to_string(&reply).unwrap())
    }

    fn end(&mut self) -> io::Result<String> {
        Ok("memory allocation of 4096 bytes failed".into())
    }
}

fn scripted(script: fn(&Request) -> Vec<Reply>) -> io::Result<Box<dyn Worker>> {
    Ok(Box::new(Scripted { script, replies: VecDeque::new() }))
}

fn target(start_worker: fn() -> io::Result<Box<dyn Worker>>) -> BuiltInEngines {
    BuiltInEngines { start_worker, worker: None, timeout: BOUNDS.timeout, is_memory_capped: false }
}

fn case() -> Case {
    Case::least(Language::While)
}

fn running(engine: &str) -> Reply {
    let purpose = if engine == ORACLE { Purpose::Oracle } else { Purpose::UnderTest };
    let limits = Limits { depth: 9, ..Limits::default() };
    Reply::Running { engine: engine.into(), start: RunStart { purpose, fuel: Some(7), seed: 8, limits } }
}

fn agreeing(engine: &str) -> Row {
    Row { engine: engine.into(), status: "done".into(), verdict: Verdict::Agrees }
}

/// Of the engines `a` to `d`, the second and the last hang.
fn with_two_that_hang(request: &Request) -> Vec<Reply> {
    let Request::Compare { selection, .. } = request else { panic!("no comparison") };
    let is_selected = |engine: &&str| match selection {
        Selection::AllBut(names) => !names.iter().any(|name| name == engine),
        Selection::Only(names) => names.iter().any(|name| name == engine),
    };
    let (mut replies, mut rows) = (vec![running(ORACLE)], vec![agreeing(ORACLE)]);
    for engine in ["a", "b", "c", "d"].into_iter().filter(is_selected) {
        replies.push(running(engine));
        if matches!(engine, "b" | "d") {
            return replies;
        }
        rows.push(agreeing(engine));
    }
    replies.push(Reply::Compared(Ok(Comparison { rows, fuel: Some(7) })));
    replies
}

fn rows(mut target: BuiltInEngines, selection: &Selection) -> Vec<Row> {
    target.compare(&case(), selection, BOUNDS).unwrap().rows
}

fn trial(mut target: BuiltInEngines) -> Trial {
    target.trial(&GeneratorOptions::default(), 0, 1).unwrap()
}

#[test]
fn a_comparison_names_each_engine_that_hangs_and_goes_on_without_it() {
    let target = || target(|| scripted(with_two_that_hang));
    assert_eq!(
        rows(target(), &Selection::ALL),
        [agreeing(ORACLE), agreeing("a"), agreeing("c"), Row::hung("b"), Row::hung("d")]
    );
    assert_eq!(rows(target(), &Selection::Only(vec!["d".into()])), [Row::hung("d")]);
}

#[test]
fn refused_memory_is_a_finding_only_without_a_cap() {
    struct Starved(Scripted);

    impl Worker for Starved {
        fn send(&mut self, request: &Request) {
            self.0.send(request);
        }

        fn receive(&mut self, within: Duration) -> Result<String, RecvTimeoutError> {
            self.0.receive(within).map_err(|_| RecvTimeoutError::Disconnected)
        }

        fn end(&mut self) -> io::Result<String> {
            self.0.end()
        }
    }

    let last_row = |is_memory_capped| {
        let start = || -> io::Result<Box<dyn Worker>> {
            Ok(Box::new(Starved(Scripted { script: with_two_that_hang, replies: VecDeque::new() })))
        };
        let mut target = target(start);
        target.is_memory_capped = is_memory_capped;
        rows(target, &Selection::ALL).pop().unwrap()
    };
    assert_eq!(last_row(true), Row::out_of_memory("d"));
    assert!(last_row(false).verdict.is_failure());
}

#[test]
fn a_comparison_ends_with_an_oracle_that_hangs() {
    assert_eq!(rows(target(|| scripted(|_| vec![running(ORACLE)])), &Selection::ALL), [Row::hung(ORACLE)]);
}

#[test]
fn a_trial_that_hangs_twice_is_a_finding_with_the_engine_and_its_bounds() {
    let trial = trial(target(|| {
        scripted(|request| match request {
            Request::Trial { announces: true, .. } => {
                vec![Reply::Generated(case()), running(ORACLE), running("b")]
            }
            _ => Vec::new(),
        })
    }));
    let finding = trial.finding.unwrap();
    assert_eq!(finding.comparison.rows, [Row::hung("b")]);
    assert_eq!(finding.case.to_file(), "// mentre: --fuel 7 --max-depth 9 --seed 8\nx := 1\n");
}

#[test]
fn a_trial_that_hangs_once_is_put_down_to_a_slow_machine() {
    let trial = trial(target(|| {
        scripted(|request| match request {
            Request::Trial { announces: true, .. } => {
                vec![Reply::Trial(Some(Trial::new(&case(), "done")))]
            }
            _ => Vec::new(),
        })
    }));
    assert_eq!(trial, Trial::new(&case(), "done"));
}
