//! Any bytes as a plan, under a header or none. What is read must be in range, and mean the same when written plainly.
#![no_main]

use bmst::io::Plan;

fn steps(plan: &Plan) -> Vec<(u64, f64)> {
    let starts = std::iter::successors(Some(0), |&symbol| plan.next_step(symbol));
    starts.map(|symbol| (symbol, plan.lowest_db(symbol..symbol))).collect()
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [header, text @ ..] = data else { return };
    let header = ["", "esn0,symbol\n", "name;symbol;Es/N0 (dB)\n"][usize::from(header % 3)];
    let Ok(plan) = Plan::read(bmst_fuzz::reader(&[header.as_bytes(), text].concat())) else {
        return;
    };
    let read = steps(&plan);
    assert!(read.iter().all(|(_, esn0_db)| esn0_db.abs() <= 60.0));
    let plain: String =
        read.iter().map(|(symbol, esn0_db)| format!("{symbol} {esn0_db}\n")).collect();
    assert_eq!(steps(&Plan::read(bmst_fuzz::reader(plain.as_bytes())).unwrap()), read);
});
