//! A plan file, as `send` and `channel` open it.

use crate::failure::{Outcome, cannot};
use crate::files::{input_name, is_live, is_special, open};
use bmst::io::{Plan, Reader};
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

/// How long the first line of a live plan is waited for.
pub const PATIENCE: Duration = Duration::from_secs(5);

/// A named pipe, once for each writer. It stays open in between, so that no writer has to wait.
fn writers(path: PathBuf) -> impl Iterator<Item = io::Result<Reader>> {
    const PAUSE: Duration = Duration::from_millis(10);
    let mut pipe = None::<File>;
    std::iter::repeat_with(move || {
        let pipe = match &mut pipe {
            Some(pipe) => {
                std::thread::sleep(PAUSE);
                pipe
            }
            None => pipe.insert(File::open(&path)?),
        };
        Ok(Box::new(pipe.try_clone()?) as Reader)
    })
}

pub fn open_plan(path: &Path) -> Outcome<Plan> {
    // Asking a named pipe for its size would open it, and use up its writer.
    let plan = if path == "-" && is_live(path) {
        Plan::listen([Ok(open(path)?)].into_iter(), PATIENCE)
    } else if is_special(path) {
        Plan::listen(writers(path.into()), PATIENCE)
    } else {
        Plan::read(open(path)?)
    };
    plan.map_err(cannot("use the plan", input_name(path)))
}
