//! Runs 1e10 bits through one stream's decoder on a link that fades, and holds its memory and its
//! flags to account: bare and one way, then with the outer code and both ways.
//!
//! Run with `cargo bench --bench soak`, and add `-- bare` or `-- outer` for one of the two.

use bmst::any_decoder::{AnyDecided, Llrs};
use bmst::stream::{Event, StreamConfig, StreamDecoder};
use bmst::{Channel, Code, Encoder, Params};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, RngExt, SeedableRng};
use std::collections::VecDeque;

const BITS: usize = 10_000_000_000;
const LENGTH: usize = 200;
const EBN0_DB: f64 = 2.0;

#[derive(Debug, Default)]
struct Counts {
    sub_blocks: u64,
    mended: u64,
    wrong: u64,
    wrong_and_unflagged: u64,
    most_errors_unflagged: u32,
    right_but_flagged: u64,
}

impl Counts {
    fn add(&mut self, decision: AnyDecided, sent: Option<Vec<u8>>) {
        let errors: u32 =
            sent.iter().flatten().zip(decision.bits()).map(|(a, b)| (a ^ b).count_ones()).sum();
        let settled = decision.status().settled();
        self.sub_blocks += 1;
        self.mended += u64::from(decision.status().mended());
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

/// The counts of calm frames and of faded ones.
fn soak(params: Params, reach: u64) -> bmst::Result<[Counts; 2]> {
    let config = StreamConfig::new(params).with_length(LENGTH as u64).with_records(false);
    let mut encoder = Encoder::owned(&params)?;
    let mut decoder = StreamDecoder::owned(&config.with_reach(reach))?;
    let mut llrs = vec![0.0; params.code_bits()];
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut in_flight = VecDeque::new();
    let [mut calm, mut faded] = [Counts::default(), Counts::default()];
    let mut sizes = Vec::new();
    let frames = BITS.div_ceil(LENGTH * params.payload_bits()).next_multiple_of(10);
    for frame in 1..=frames {
        // Every second frame loses 1 to 20 dB for 1 to 8 sub-blocks. In half of those the receiver
        // does not know it, and the extra noise comes as a burst of overrated LLRs.
        let start = rng.random_range(0..LENGTH);
        let depth_db = rng.random_range(1.0..20.0);
        let fade = start..start + if frame % 2 == 0 { rng.random_range(1..=8) } else { 0 };
        let overrating = if frame % 4 == 0 { 10f32.powf(depth_db as f32 / 10.0) } else { 1.0 };
        let counts = if fade.is_empty() { &mut calm } else { &mut faded };
        for t in 0.. {
            let code_bits = if t < LENGTH {
                let mut payload = vec![0; params.payload_bits() / 8];
                rng.fill_bytes(&mut payload);
                in_flight.push_back(payload.clone());
                encoder.push(&payload)?
            } else {
                let Some(tail) = encoder.finish() else { break };
                tail
            };
            let loss_db = if fade.contains(&t) { depth_db } else { 0.0 };
            Channel::new(EBN0_DB - loss_db, params.rate(), rng.next_u64())?
                .transmit(code_bits, &mut llrs)?;
            if fade.contains(&t) {
                llrs.iter_mut().for_each(|llr| *llr *= overrating);
            }
            decoder.push(Llrs::F32(&llrs), &mut |event| {
                if let Event::SubBlock(decision) = event {
                    counts.add(decision, in_flight.pop_front());
                }
            })?;
        }
        if frame % (frames / 10) == 0 {
            let bits = (frame * LENGTH * params.payload_bits()) as f64;
            sizes
                .extend(resident().inspect(|size| println!("{bits:.0e} bits, resident {size} kB")));
        }
    }
    println!("calm frames:  {calm:?}\nfaded frames: {faded:?}");
    assert!(sizes.iter().all(|size| *size <= sizes[0] + 512), "memory grows");
    assert!(in_flight.is_empty() && faded.wrong > 1000, "the link is not the one intended");
    Ok([calm, faded])
}

fn main() -> bmst::Result<()> {
    let code = Code::new(8, 4)?;
    let is_named = |name: &str| std::env::args().any(|argument| argument == name);
    if !is_named("outer") {
        let [calm, faded] = soak(Params::new(code, 5), 0)?;
        // Only the floor may go unflagged.
        assert!(
            calm.wrong < 50 && faded.wrong_and_unflagged < 50 && faded.most_errors_unflagged < 30
        );
    }
    if !is_named("bare") {
        let [calm, faded] = soak(Params::outer(code), LENGTH as u64)?;
        assert_eq!((calm.wrong, faded.wrong_and_unflagged), (0, 0));
    }
    Ok(())
}
