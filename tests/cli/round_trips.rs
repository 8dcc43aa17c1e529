//! Whatever `send` or `encode` accepts, the other end decodes.

use crate::support::{Desk, random_bytes};
use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::IndexedRandom;

const CODES: &[&str] =
    &["", "--code 2,1", "--code 8,1", "--code 8,7", "--code 16,11", "--code 16,15", "--rate 1/3"];
const SHARED: [&[&str]; 6] = [
    &["", "", "--preset fast", "--preset small", "--preset limit"],
    &["--blocks 1", "--blocks 33", "--blocks 64", "--blocks 197", "--blocks 256", "--blocks 500"],
    &["", "--memory 0", "--memory 1", "--memory 2", "--memory 9"],
    &["", "--length 1", "--length 2", "--length 7"],
    &["", "", "--outer-strength 1", "--outer-strength 8"],
    &["", "", "--interleaver random", "--interleaver-seed 9"],
];

/// Runs `case` on seeded mixes of options. It says whether the sender accepted them.
fn for_mixes(own: &[&[&str]], case: impl Fn(&Desk, &[&str], &str) -> bool) {
    let (desk, mut accepted) = (Desk::new(), 0);
    for seed in 0..150 {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        desk.write("data", random_bytes(*[0, 1, 700, 4096].choose(&mut random).unwrap()));
        let mut pick = |lists: &[&[&'static str]]| -> Vec<&str> {
            lists.iter().map(|list| *list.choose(&mut random).unwrap()).collect()
        };
        let shared = pick(&SHARED).join(" ");
        let own: Vec<_> = own.iter().map(|list| *list.choose(&mut random).unwrap()).collect();
        if case(&desk, &own, &shared) {
            assert!(desk.read("out") == desk.read("data"), "{own:?} {shared}");
            accepted += 1;
        }
    }
    assert!(accepted > 50, "{accepted}");
}

fn accepts(desk: &Desk, line: &str) -> bool {
    let run = desk.run(line);
    run.status == Some(0) || run.exits(2).err.is_empty()
}

#[test]
fn receive_decodes_whatever_send_accepts() {
    let rates = [
        CODES,
        &["--esn0 3 --name 1", "--esn0 -2 --name 2", "--esn0 30 --name 3", "--esn0 9 --name 4"],
    ]
    .concat();
    let modulations = ["bpsk", "qpsk", "8psk", "16qam", "64qam"];
    let own: [&[&str]; 4] = [&rates, &modulations, &["1", "1", "2", "5"], &["", "--one-way"]];
    for_mixes(&own, |desk, own, shared| {
        let [rate, modulation, spread, way] = own else { unreachable!() };
        let line =
            format!("send {rate} --modulation {modulation} --spread {spread} {shared} data sent");
        let product = if rate.contains("1/3") { rate } else { "" };
        accepts(desk, &line) && {
            let run = desk.run(&format!("receive {product} {way} sent out"));
            assert_eq!(run.status, Some(0), "{line}\n{}", run.err);
            true
        }
    });
}

#[test]
fn decode_decodes_whatever_encode_accepts() {
    for_mixes(&[CODES, &["", "", "--packets", "--packets --spread 3"]], |desk, own, shared| {
        let [code, framing] = own else { unreachable!() };
        if !framing.is_empty() {
            desk.write("data", bmst::io::kiss_frame(&[&desk.read("data")[..], b"!"].concat()));
        }
        accepts(desk, &format!("encode {code} {framing} {shared} data sent")) && {
            desk.run(&format!("channel {code} {shared} --esn0 15 sent llrs.i8")).exits(0);
            desk.run(&format!("decode {code} {framing} {shared} llrs.i8 out")).exits(0);
            true
        }
    });
}
