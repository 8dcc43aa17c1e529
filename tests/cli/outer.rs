//! `--outer`, and decoding from both ends.

use crate::support::{Desk, Number};

const SUB_BLOCK: usize = 20_480;

#[test]
fn five_megabytes_arrive_whole_where_the_bare_code_has_its_floor() {
    let desk = Desk::with_stream("--outer", 5_000_000, 0.9);
    desk.run("decode --outer --threads 2 llrs.f32 out").exits(0).quietly();
    assert!(desk.read("out") == desk.read("data"));
}

#[test]
fn gaps_are_mended_or_named_alike_on_any_number_of_threads() {
    let desk = Desk::with_stream("--outer --length 60", 200_000, 1.5);
    let mut llrs = desk.llrs();
    llrs[20 * SUB_BLOCK + 77..][..2 * SUB_BLOCK].fill(0.0);
    desk.write_llrs("short.f32", llrs.clone());
    llrs[85 * SUB_BLOCK..][..20 * SUB_BLOCK].fill(0.0);
    desk.write_llrs("long.f32", llrs);
    let decode = |rest: &str| desk.run(&format!("decode --outer --length 60 {rest} out"));

    decode("short.f32").exits(0).says("were mended");
    assert!(desk.read("out") == desk.read("data"));
    decode("--one-way short.f32").exits(1).says("to 59 failed the outer code");
    decode("--reach 10 short.f32").exits(1).says("goes one way there: raise --reach");
    let results = [1, 3].map(|threads| {
        let run = decode(&format!("--threads {threads} long.f32")).exits(1);
        (run.says("of the 200000 written are damaged: sub-blocks 7").err, desk.read("out"))
    });
    assert!(results[0] == results[1]);
}

#[test]
fn a_stream_with_or_without_it_is_not_taken_for_the_other() {
    Desk::with_stream("--outer", 50_000, 3.0).run("decode llrs.f32 out").exits(1).says("--outer");
    Desk::with_stream("", 50_000, 3.0).run("decode --outer llrs.f32 out").exits(1).says("--outer");
    Desk::new()
        .run("simulate --outer --blocks 20")
        .exits(2)
        .says("--blocks is 20, but must be from 37");
    Desk::new().run("simulate --outer-strength 0").exits(2).says("--outer-strength is 0");
}

#[test]
fn figures_count_payload_bits_and_the_prediction_fits_the_measured_law() {
    let desk = Desk::new();
    let options = "--outer --memory 3 --json";
    let design = desk.run(&format!("design {options}")).json().remove(0);
    assert_eq!((&design["latency_bits"], &design["version"]), (&(7 * 10_096).into(), &2.into()));
    let predicted = &design["outer"]["predictions"][1];
    let found = desk
        .run(&format!(
            "simulate {options} --schedule wave --ebn0 {} --max-bits 10096000",
            predicted["ebn0_db"]
        ))
        .json()
        .remove(0);
    let law: Vec<f64> = serde_json::from_value(found["wrong_symbols"].clone()).unwrap();
    assert_eq!((law.iter().sum::<f64>(), &found["bit_errors"]), (1000.0, &0.into()));
    let mean =
        law.iter().zip(0..).map(|(count, wrong)| count * f64::from(wrong)).sum::<f64>() / 1000.0;
    assert!((0.3..1.2).contains(&(mean / predicted["wrong_blocks"].as_f64().unwrap())), "{law:?}");
    let gap = found["ebn0_db"].as_f64().unwrap() - found["esn0_db"].as_f64().unwrap();
    approx::assert_abs_diff_eq!(gap, 10.0 * (20_480.0f64 / 10_096.0).log10(), epsilon = 1e-9);

    let bench =
        desk.run("bench --outer --ebn0 3 --seconds 0.01 --backend wide --json").json().remove(0);
    assert_eq!(bench["bits"].as_u64().unwrap() % 10_096, 0);
    assert!(bench["latency_bits"].number() <= 120_000.0, "{bench}");
}
