//! Runs 1e10 bits through one decoder on a link that fades, and watches its memory and its flags.
//!
//! Run with `cargo bench --bench soak`. Resident memory is shown on Linux.

use bmst::{Channel, Code, Decided, Decoder, Encoder, Params, Settings};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, RngExt, SeedableRng};
use std::collections::VecDeque;

const FRAMES: u64 = 10_000;
const LENGTH: usize = 200;
const EBN0_DB: f64 = 2.0;

#[derive(Debug, Default)]
struct Counts {
    sub_blocks: u64,
    wrong: u64,
    wrong_and_unflagged: u64,
    most_errors_unflagged: u32,
    right_but_flagged: u64,
}

impl Counts {
    fn add(&mut self, decided: Decided<i8>, sent: Option<Vec<u8>>) {
        let errors: u32 =
            sent.iter().flatten().zip(decided.bits()).map(|(a, b)| (a ^ b).count_ones()).sum();
        let settled = decided.status().settled();
        self.sub_blocks += 1;
        self.wrong += u64::from(errors > 0);
        self.right_but_flagged += u64::from(errors == 0 && !settled);
        if errors > 0 && settled {
            self.wrong_and_unflagged += 1;
            self.most_errors_unflagged = self.most_errors_unflagged.max(errors);
        }
    }
}

/// In kB, where the system tells.
fn resident() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:"))?;
    line.split_whitespace().next()?.parse().ok()
}

fn main() -> bmst::Result<()> {
    let params = Params::new(Code::new(8, 4)?, 5);
    let mut encoder = Encoder::owned(&params)?;
    let mut decoder = Decoder::<i8, _>::owned(&params, &Settings::new())?;
    let mut llrs = vec![0.0; params.code_bits()];
    let mut counts = vec![0; params.code_bits()];
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut in_flight = VecDeque::new();
    let [mut calm, mut faded] = [Counts::default(), Counts::default()];
    let mut sizes = Vec::new();
    for frame in 1..=FRAMES {
        // Every second frame loses 1 to 20 dB for 1 to 8 sub-blocks. In half of those the receiver
        // does not know it, and the extra noise comes as a burst of overrated LLRs.
        let start = rng.random_range(0..LENGTH);
        let depth_db = rng.random_range(1.0..20.0);
        let fade = start..start + if frame % 2 == 0 { rng.random_range(1..=8) } else { 0 };
        let overrating = if frame % 4 == 0 { 10f32.powf(depth_db as f32 / 10.0) } else { 1.0 };
        let tally = if fade.is_empty() { &mut calm } else { &mut faded };
        for t in 0.. {
            let code_bits = if t < LENGTH {
                let mut info = vec![0; params.info_bits() / 8];
                rng.fill_bytes(&mut info);
                in_flight.push_back(info.clone());
                encoder.push(&info)?
            } else {
                let Some(tail) = encoder.finish() else { break };
                tail
            };
            let loss_db = if fade.contains(&t) { depth_db } else { 0.0 };
            Channel::new(EBN0_DB - loss_db, 0.5, rng.next_u64())?.transmit(code_bits, &mut llrs)?;
            if fade.contains(&t) {
                llrs.iter_mut().for_each(|llr| *llr *= overrating);
            }
            decoder.format().quantise(&llrs, &mut counts)?;
            if let Some(decided) = decoder.push(&counts)? {
                tally.add(decided, in_flight.pop_front());
            }
        }
        while let Some(decided) = decoder.finish()? {
            tally.add(decided, in_flight.pop_front());
        }
        if frame % (FRAMES / 10) == 0 {
            let bits = (frame as usize * LENGTH * params.info_bits()) as f64;
            sizes
                .extend(resident().inspect(|size| println!("{bits:.0e} bits, resident {size} kB")));
        }
    }
    println!("calm frames:  {calm:?}\nfaded frames: {faded:?}");
    assert!(sizes.iter().all(|size| *size <= sizes[0] + 256), "memory grows");
    assert!(calm.wrong < 50 && faded.wrong > 1000, "the link is not the one intended");
    // Only the floor may go unflagged.
    assert!(faded.wrong_and_unflagged < 50 && faded.most_errors_unflagged < 30);
    Ok(())
}
