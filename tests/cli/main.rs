//! The program, run as a user runs it.

mod adaptive;
mod air;
mod damage;
mod faults;
mod hardships;
mod inputs;
mod outer;
mod packets;
mod pipe;
mod programs;
mod radio;
mod refusals;
mod release;
mod reports;
mod silent_loss;
mod simulate;
mod support;
mod threads;
mod vectors;
