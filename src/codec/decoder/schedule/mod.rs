//! Which node to update next, and when to stop. `docs/arithmetic.md` specifies each schedule.
//!
//! This file is the table of schedules, and the dispatcher. Each schedule has a file of its own,
//! with its state and its [`Rules`]. All other code asks the rules, and never which schedule runs.

mod attempts;
mod fixed;
mod lean;
mod run;
mod strategy;
mod sweep;
mod swift;
mod wave;

pub(crate) use run::{Effort, Layers, Plan, Run, Span, Traced};
pub(crate) use strategy::{Finding, Rules};

use crate::codec::choice::choice;
use strategy::Strategy;

/// Declares [`Schedule`], and the [`Scheduler`] that holds the state of any one.
macro_rules! schedules {
    (
        $(#[doc = $first_doc:literal])+ $first:ident = $first_name:literal => $first_state:ty,
        $($(#[doc = $doc:literal])+ $value:ident = $name:literal => $state:ty,)*
    ) => {
        choice! {
            /// The order of node updates in the window.
            #[derive(Default)]
            pub enum Schedule { $(#[doc = $first_doc])+ #[default] $first = $first_name, }
            /// A [`Schedule`] as files store it.
            pub enum ScheduleName { $(#[doc = $first_doc])+ $first = $first_name, }
            both { $($(#[doc = $doc])+ $value = $name,)* }
        }
        schedules!(@dispatch $first => $first_state, $($value => $state,)*);
    };
    (@dispatch $($value:ident => $state:ty,)*) => {
        /// A schedule, with what it has learnt in this frame.
        #[derive(Clone, Copy, Debug)]
        #[allow(clippy::large_enum_variant, reason = "the core has no heap to box a state in")]
        pub(crate) enum Scheduler {
            $($value($state),)*
        }

        impl Schedule {
            pub(crate) const fn rules(self) -> &'static Rules {
                match self { $(Self::$value => &<$state>::RULES,)* }
            }

            /// Its state at the start of a frame.
            pub(crate) fn start(self) -> Scheduler {
                match self { $(Self::$value => Scheduler::$value(<$state>::default()),)* }
            }
        }

        impl Scheduler {
            /// See [`Strategy::decide`].
            pub fn decide<L: Layers>(&mut self, run: &mut Run<L>) -> Option<Finding> {
                match self { $(Self::$value(state) => state.decide(run),)* }
            }

            /// See [`Strategy::forget_plan`].
            #[cfg(feature = "stream")]
            pub fn forget_plan(&mut self) {
                match self { $(Self::$value(state) => state.forget_plan(),)* }
            }
        }
    };
}

// The first is the default.
schedules! {
    /// For the bare code. It works only on the layers at the front of the decoding wave.
    Wave = "wave" => wave::Wave,
    /// The paper's, and slow. It updates the whole window again and again, until the oldest layer settles.
    Sweep = "sweep" => sweep::Sweep<true>,
    /// Like sweep, but it never stops early, so every sub-block takes the same work.
    FixedSweep = "fixed-sweep" => sweep::Sweep<false>,
    /// Like wave, but with less work on a strong signal.
    ///
    /// With an outer code it gives each sub-block as soon as that is verified, so call `poll` after each push.
    Lean = "lean" => lean::Lean,
    /// For real time and hardware. Each sub-block takes the same list of updates, in the least RAM.
    Fixed = "fixed" => fixed::Fixed,
    /// The fastest. It works only until the outer code verifies a sub-block, so it needs that code.
    ///
    /// It picks each first pass from a ladder of programs, and retries until the sub-block is
    /// verified. Call `poll` after each push.
    Swift = "swift" => swift::Swift,
}

impl Schedule {
    /// Whether it is made of [`Program`](crate::options::Program)s, and so can be given one.
    pub const fn runs_programs(self) -> bool {
        self.rules().runs_programs
    }

    /// Whether it runs a single program once for each sub-block, whatever the input.
    pub const fn runs_one_pass(self) -> bool {
        self.rules().runs_one_pass
    }

    /// Whether it chooses its programs from a [`Ladder`](crate::options::Ladder).
    pub(crate) const fn climbs_ladder(self) -> bool {
        self.runs_programs() && !self.runs_one_pass()
    }

    /// Whether it gives a sub-block as soon as an outer code verifies it.
    pub const fn verifies_early(self) -> bool {
        self.rules().verifies_early
    }
}
