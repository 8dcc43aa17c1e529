//! The program, run as a user runs it.

mod adaptive;
mod air;
mod damage;
mod faults;
#[cfg(unix)]
mod feedback;
mod hardships;
mod inputs;
mod options;
mod outer;
mod packets;
mod pipe;
mod programs;
mod radio;
mod refusals;
mod release;
mod reports;
mod round_trips;
mod silent_loss;
mod simulate;
mod support;
mod threads;
mod vectors;
