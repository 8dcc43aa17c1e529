//! Decodes a frame in i8 alone, to show the flash that this takes.
#![no_std]
#![no_main]

mod job;
mod system;

fn run(job: job::Job) -> Option<()> {
    job.decode::<i8>()
}
