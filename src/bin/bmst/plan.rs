//! A plan file, as `send` and `channel` open it.

use crate::failure::{Outcome, cannot};
use crate::files::{input_name, is_live, open};
use bmst::io::Plan;
use std::path::Path;

/// `input` is the command's other input. A pipe is waited for only until its first line.
pub fn open_plan(path: &Path, input: &Path) -> Outcome<Plan> {
    if path == "-" && input == "-" {
        refuse!("--plan and IN cannot both be standard input");
    }
    // Asking a named pipe for its size would open it, and use up its writer.
    let is_pipe = if path == "-" { is_live(path) } else { !path.is_file() };
    let read = if is_pipe { Plan::follow } else { Plan::read };
    read(open(path)?).map_err(cannot("use the plan", input_name(path)))
}
