//! Decodes a frame in either precision.
#![no_std]
#![no_main]

mod job;
mod system;

fn run(job: job::Job) -> Option<()> {
    if job.precision == bmst::options::Precision::I8 {
        job.decode::<i8>()
    } else {
        job.decode::<i16>()
    }
}
