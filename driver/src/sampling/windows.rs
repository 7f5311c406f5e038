//! The run that stops at both ends of each window, and has the rules follow it in between.
//!
//! The rules cannot return from the call that a snapshot is in. Where it ends too soon, the window goes on in a further
//! *segment*, from the next head of a loop further out.

use std::cell::RefCell;

use dashu_int::IBig;
use mentre_difftest::{Difference, Rng};
use mentre_outcome::snapshot::{Snapshot, Token};
use mentre_semantics_ref::{Arrival, Resumed};
use mentre_vm::{Itinerary, Stop};

use super::landmarks::Landmark;
use super::tape::{Port, Tape};
use super::{Disagreement, Ending, Subject, Unsampled};

/// A head is looked for among the calls of so many windows' length.
const SEARCHED_WINDOWS: u64 = 16;
const MOST_SEGMENTS: u32 = 16;
/// A window is shorter where a round by the rules may handle an integer of more words than this.
const WORDS_AT_FULL_LENGTH: u64 = 1 << 10;
const SHORTEST_WINDOW: u64 = 16;

pub(super) struct Windows<'w, 's> {
    subject: &'w Subject<'s>,
    tape: &'w RefCell<Tape<'s>>,
    rounds: &'w IBig,
    random: Rng,
    /// The rounds before the end of the present leg.
    position: IBig,
    windows_begun: u64,
    search: Option<Search>,
    segment: Option<Segment<'s>>,
    /// Why the latest window that has been left out was.
    obstacle: Unsampled,
    checked: Checked<'s>,
}

#[derive(Default)]
pub(super) struct Checked<'s> {
    pub windows: u64,
    pub rounds: u64,
    pub landmarks: Vec<Landmark<'s>>,
    pub disagreement: Option<Disagreement>,
}

/// The search for a head at which a window can start or go on.
struct Search {
    from: IBig,
    stops_left: u64,
    segments_left: u32,
    /// The head must be in fewer calls than this.
    depth: u64,
    is_counted: bool,
}

/// What the rules have done, and the engine is about to.
struct Segment<'s> {
    start: IBig,
    place: String,
    resumed: Resumed,
    tape: Tape<'s>,
    ends_window: bool,
}

impl<'w, 's> Windows<'w, 's> {
    /// The run must be longer than its windows together.
    pub fn new(subject: &'w Subject<'s>, rounds: &'w IBig, tape: &'w RefCell<Tape<'s>>) -> Self {
        Self {
            subject,
            tape,
            rounds,
            random: subject.query.rng_for("windows"),
            position: IBig::ZERO,
            windows_begun: 0,
            search: None,
            segment: None,
            obstacle: "none of the places is near the head of a loop".into(),
            checked: Checked::default(),
        }
    }

    pub fn conclude(mut self, ending: &Ending) -> Result<Checked<'s>, Unsampled> {
        self.subject.admit_resources(&ending.outcome)?;
        if let Some(segment) = self.segment.take() {
            let rounds = &self.position - &segment.start;
            let difference = match &segment.resumed.arrival {
                Arrival::Ended(outcome) => {
                    let expected = Ending { outcome: outcome.clone(), tape: segment.tape.clone() };
                    let spent = Some(segment.resumed.spent.into());
                    let in_rounds = || Difference::of("the number of rounds to the end", spent, Some(rounds));
                    self.subject.in_endings(&expected, ending).or_else(in_rounds)
                }
                Arrival::Paused(_) | Arrival::Returned => {
                    Some(Difference::new("status", "running", ending.outcome.status.word()))
                }
            };
            self.record(&segment, difference);
        }
        if self.checked.windows == 0 { Err(self.obstacle) } else { Ok(self.checked) }
    }

    /// Each window lies in its own share of the run. The last of several ends with the run, which nothing else would check.
    fn begin_window(&mut self) {
        let (plan, number) = (self.subject.plan, self.windows_begun);
        self.windows_begun += 1;
        self.search = (number < plan.windows).then(|| {
            let [start, end] = [number, number + 1].map(|number| self.rounds * number / plan.windows);
            let room = end - &start - plan.rounds_per_window;
            let is_last = number > 0 && number + 1 == plan.windows;
            let from = start + if is_last { room } else { self.draw_up_to(room) };
            let stops_left = SEARCHED_WINDOWS * plan.rounds_per_window;
            Search { from, stops_left, segments_left: MOST_SEGMENTS, depth: u64::MAX, is_counted: false }
        });
    }

    /// All digits are drawn, so that no period of the loop is favoured.
    fn draw_up_to(&mut self, most: IBig) -> IBig {
        let (mut drawn, bound) = (IBig::ZERO, &most << u64::BITS as usize);
        let mut range = IBig::ONE;
        while range <= bound {
            drawn = (drawn << u64::BITS as usize) + self.random.u64(..);
            range <<= u64::BITS as usize;
        }
        drawn % (most + 1)
    }

    fn leg_to(&mut self, end: IBig) -> IBig {
        let start = std::mem::replace(&mut self.position, end);
        &self.position - start
    }

    /// The round at which the engine is to stop next.
    fn next_stop(&mut self, stop: &mut Stop) -> IBig {
        while let Some(search) = &mut self.search {
            if self.position < search.from {
                return search.from.clone();
            } else if search.stops_left == 0 || search.segments_left == 0 {
                self.begin_window();
                continue;
            }
            search.stops_left -= 1;
            if stop.is_at_head() && stop.depth() < search.depth {
                (search.depth, search.segments_left) = (stop.depth(), search.segments_left - 1);
                match self.follow_by_rules(stop) {
                    Ok(Some(segment)) => return &self.position + self.segment.insert(segment).resumed.spent,
                    Ok(None) => {}
                    Err(obstacle) => {
                        self.obstacle = obstacle;
                        self.begin_window();
                    }
                }
            }
            return &self.position + 1;
        }
        self.rounds.clone()
    }

    /// Gives nothing if the call ends within the present round.
    fn follow_by_rules(&self, stop: &mut Stop) -> Result<Option<Segment<'s>>, Unsampled> {
        let too_large = || format!("its state has more than {} elements and words", Snapshot::MOST_SIZE);
        let snapshot = stop.snapshot().ok_or_else(too_large)?;
        let (query, place) = (self.subject.query, self.subject.place(snapshot.innermost().at));
        self.tape.borrow_mut().forget_output();
        let resume = |rounds| {
            let tape = RefCell::new(self.tape.borrow().clone());
            let resumed = mentre_semantics_ref::resume(
                query.program,
                query.settings,
                &snapshot,
                rounds,
                &mut Port(&tape),
            );
            let refusal = || format!("the rules cannot take over the run at {place}");
            resumed.map(|resumed| (resumed, tape.into_inner())).ok_or_else(refusal)
        };
        let left = u64::try_from(self.rounds - &self.position).unwrap_or(u64::MAX);
        let (mut resumed, mut tape) = resume(self.length_from(&snapshot).min(left))?;
        let mut ends_window = true;
        match &resumed.arrival {
            Arrival::Returned if resumed.spent == 1 => return Ok(None),
            Arrival::Returned => ((resumed, tape), ends_window) = (resume(resumed.spent - 1)?, false),
            Arrival::Ended(outcome) => self.subject.admit_resources(outcome)?,
            Arrival::Paused(_) => {}
        }
        Ok(Some(Segment { start: self.position.clone(), place, resumed, tape, ends_window }))
    }

    fn length_from(&self, snapshot: &Snapshot) -> u64 {
        let longest = snapshot.values().flatten().map(Token::size).max().unwrap_or(0);
        let whole = self.subject.plan.rounds_per_window;
        (whole / (1 + longest / WORDS_AT_FULL_LENGTH)).max(SHORTEST_WINDOW).min(whole)
    }

    fn end_segment(&mut self, segment: Segment<'s>, stop: &mut Stop) {
        let tape = self.tape.borrow();
        match (&segment.resumed.arrival, stop.snapshot()) {
            (Arrival::Ended(outcome), _) => {
                self.record(&segment, Some(Difference::new("status", outcome.status.word(), "running")));
            }
            (Arrival::Paused(expected), Some(found)) => {
                let in_snapshots = || self.subject.in_snapshots(expected, &found);
                self.record(&segment, segment.tape.difference(&tape).or_else(in_snapshots));
                self.checked.landmarks.push(Landmark::new(
                    (segment.start, self.position.clone()),
                    found,
                    &tape,
                ));
            }
            (Arrival::Paused(_), None) => self.obstacle = "its state is too large".into(),
            (Arrival::Returned, _) => unreachable!("a segment ends before its call does"),
        }
        if segment.ends_window {
            self.begin_window();
        }
    }

    fn record(&mut self, segment: &Segment, difference: Option<Difference>) {
        let search = self.search.as_mut().expect("a segment is part of a window");
        self.checked.windows += u64::from(!std::mem::replace(&mut search.is_counted, true));
        self.checked.rounds += segment.resumed.spent;
        self.checked.disagreement = difference.map(|difference| Disagreement {
            difference,
            window: Some((segment.start.clone(), &segment.start + segment.resumed.spent)),
            circumstances: format!("Both went on from the same snapshot, at {}.", segment.place),
        });
    }
}

impl Itinerary for Windows<'_, '_> {
    fn first_leg(&mut self) -> IBig {
        self.begin_window();
        self.leg_to(self.search.as_ref().map_or(self.rounds, |search| &search.from).clone())
    }

    fn next_leg(&mut self, stop: &mut Stop) -> Option<IBig> {
        if let Some(segment) = self.segment.take() {
            self.end_segment(segment, stop);
        }
        if self.checked.disagreement.is_some() || self.position >= *self.rounds {
            return None;
        }
        let end = self.next_stop(stop);
        Some(self.leg_to(end))
    }

    fn end(&mut self, left: IBig) {
        self.position -= left;
    }
}
