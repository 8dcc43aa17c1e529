//! The Es/N0 of an adaptive transmission, written as a plan that its sender can follow.

use crate::failure::{Failure, Outcome};
use crate::files::Output;
use std::path::Path;

/// A sender waits for its plan's first line. This one starts it at the lowest rate in any modulation.
const FIRST_LINE: &[u8] = b"-9\n";

/// Holds the file until writing to it has failed.
pub struct Feedback(Outcome<Output>);

impl Feedback {
    pub fn create(path: &Path, others: [&Path; 2]) -> Outcome<Self> {
        if path == others[1] {
            refuse!("--feedback and OUT must differ");
        }
        let mut feedback = Self(Ok(Output::create(path, others)?));
        feedback.write(FIRST_LINE);
        Ok(feedback)
    }

    pub fn tell(&mut self, esn0_db: f32) {
        self.write(format!("{esn0_db:.2}\n").as_bytes());
    }

    fn write(&mut self, line: &[u8]) {
        let Ok(output) = &mut self.0 else { return };
        if let Err(failure) = output.write(line).and_then(|()| output.flush()) {
            self.0 = Err(failure);
        }
    }

    /// A sender that has finished closes its plan, and that is no fault.
    pub fn conclude(self) -> Outcome {
        match self.0 {
            Ok(_) | Err(Failure::ClosedPipe) => Ok(()),
            Err(failure) => Err(failure),
        }
    }
}
