//! An adaptive link: the rate follows a slow fade, from one sub-block to the next inside a frame.
//!
//! Run it with `cargo run --release --example rate_switching`.

use bmst::{Channel, Code, Decided, Decoder, Encoder, Params, Settings};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};
use std::collections::VecDeque;

const LENGTH: usize = 240;
const MEMORY: usize = 6;

/// The link's Es/N0 in dB at sub-block `t`.
fn esn0_db(t: usize) -> f64 {
    1.0 + 5.0 * (t as f64 / 30.0).cos()
}

/// A sub-block is spread over the next `m` too, so its rate must suit the worst of them.
/// A real link would take this from a forecast, and signal the choice to the receiver.
fn code_at(t: usize) -> bmst::Result<Code> {
    let worst = (t..=t + MEMORY).map(esn0_db).fold(f64::MAX, f64::min);
    let mut k = 7;
    while k > 1 {
        let rate = k as f64 / 8.0;
        if bmst::analysis::shannon_limit_db(rate)? + 10.0 * rate.log10() + 2.0 < worst {
            break;
        }
        k -= 1;
    }
    Code::new(8, k)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // The code given here sets the row count, and the scale and thresholds for the whole frame.
    let params = Params::new(Code::new(8, 4)?, MEMORY).with_blocks(1280);
    let mut encoder = Encoder::owned(&params)?;
    let mut decoder = Decoder::<i8, _>::owned(&params, &Settings::new())?;
    let mut llrs = vec![0.0; params.code_bits()];
    let mut counts = vec![0; params.code_bits()];
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut in_flight = VecDeque::new();

    let mut bits = 0;
    let mut wrong = 0;
    let mut deliver = |decided: Decided<i8>, sent: Option<Vec<u8>>| {
        let t = decided.status().index() as usize;
        let is_right = sent.as_deref() == Some(decided.bits());
        bits += 8 * decided.bits().len();
        wrong += usize::from(!is_right);
        if t.is_multiple_of(16) {
            println!(
                "sub-block {t:3}: Es/N0 {:4.1} dB, code [{}], right: {is_right}",
                esn0_db(t),
                decided.code()
            );
        }
    };
    for t in 0..LENGTH + MEMORY {
        let code_bits = if t < LENGTH {
            let code = code_at(t)?;
            let mut info = vec![0; code.info_rows() * params.blocks() / 8];
            rng.fill_bytes(&mut info);
            encoder.set_code(code)?;
            decoder.set_code(code)?;
            let code_bits = encoder.push(&info)?;
            in_flight.push_back(info);
            code_bits
        } else {
            encoder.finish().ok_or("the tail is short")?
        };
        // At rate 1, Eb/N0 is Es/N0.
        Channel::new(esn0_db(t), 1.0, t as u64)?.transmit(code_bits, &mut llrs)?;
        decoder.format().quantise(&llrs, &mut counts)?;
        if let Some(decided) = decoder.push(&counts)? {
            deliver(decided, in_flight.pop_front());
        }
    }
    while let Some(decided) = decoder.finish()? {
        deliver(decided, in_flight.pop_front());
    }
    let rate = bits as f64 / ((LENGTH + MEMORY) * params.code_bits()) as f64;
    println!("{bits} bits at a mean rate of {rate:.2}; {wrong} of {LENGTH} sub-blocks wrong");
    if wrong == 0 { Ok(()) } else { Err("the link lost data".into()) }
}
