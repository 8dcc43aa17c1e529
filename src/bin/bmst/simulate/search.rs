//! Finds the Eb/N0 that a BER needs, by bisection. Every trial sees the same data and noise.

use super::batch::interrupted;
use super::point::{Limits, Simulator};
use crate::failure::{Failure, Outcome};
use crate::options::receiver::Receiver;
use crate::results::record::{Record, Search};
use bmst::analysis::Spectrum;

/// The search gives up this many hundredths of a dB above the Shannon limit.
const WIDEST_GAP: i32 = 2000;

/// The record of the point found or, with `loss`, float's and then fixed point's.
pub fn required(
    simulator: &Simulator,
    receiver: &Receiver,
    target_ber: f64,
    limits: Limits,
    loss: bool,
) -> Outcome<Vec<Record>> {
    let link = simulator.link;
    let genie_db = Spectrum::new(link.code).required_db(link.memory, target_ber)?;
    let guess = (link.limit_db() + 0.6).max(genie_db);
    let mut found = lowest(simulator, receiver, target_ber, limits, (guess, 16))?;
    let mut records = Vec::new();
    if loss {
        let float = receiver.in_float();
        let mut baseline =
            lowest(simulator, &float, target_ber, limits, (found.ebn0_db - 0.04, 4))?;
        let loss_db = ((found.ebn0_db - baseline.ebn0_db) * 100.0).round() / 100.0;
        found.search = Some(Search { target_ber, loss_db: Some(loss_db) });
        simulator.complete(&mut baseline, &float)?;
        records.push(baseline);
    }
    simulator.complete(&mut found, receiver)?;
    records.push(found);
    Ok(records)
}

/// Steps away from a guess, ever faster, until the answer is bracketed. Works in hundredths of a dB.
fn lowest(
    simulator: &Simulator,
    receiver: &Receiver,
    target_ber: f64,
    limits: Limits,
    (guess_db, mut step): (f64, i32),
) -> Outcome<Record> {
    let limits = Limits { errors: (target_ber * limits.bits as f64) as u64 + 1, ..limits };
    let floor = (100.0 * simulator.link.limit_db()).floor() as i32;
    let mut failing: Option<i32> = None;
    let mut passing: Option<(i32, Record)> = None;
    let mut trial = (100.0 * guess_db).round() as i32;
    loop {
        let mut record = simulator.probe(receiver, f64::from(trial) / 100.0, limits)?;
        if interrupted() {
            return Err(Failure::Interrupted);
        }
        record.search = Some(Search { target_ber, loss_db: None });
        if record.counts.bit_errors < limits.errors && record.counts.ber() <= target_ber {
            passing = Some((trial, record));
        } else {
            failing = Some(trial);
        }
        trial = match (failing, &passing) {
            (Some(low), Some((high, record))) if high - low == 1 => return Ok(record.clone()),
            (Some(low), Some((high, _))) => low + (high - low) / 2,
            (None, _) => trial - step,
            (Some(low), None) if low < floor + WIDEST_GAP => (low + step).min(floor + WIDEST_GAP),
            (Some(low), None) => low + 1,
        };
        step *= 2;
        if (trial - floor).abs() > WIDEST_GAP {
            let reach = WIDEST_GAP / 100;
            return Err(Failure::Data(format!(
                "the BER does not cross {target_ber:e} within {reach} dB of the Shannon limit"
            )));
        }
    }
}
