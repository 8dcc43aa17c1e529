//! `encode` and `decode` with `--packets`, and what else a modem asks of the program.

use crate::support::{Desk, Number, random_bytes};
use bmst::io::kiss_frame;
use std::io::{Read, Write};
use std::process::Stdio;

const SMALL: &str = "--preset small --length 10";
const SUB_BLOCK: usize = 8192;

fn kiss(sizes: impl IntoIterator<Item = usize>) -> Vec<u8> {
    sizes.into_iter().flat_map(|size| kiss_frame(&random_bytes(size))).collect()
}

/// A desk with `input`, its code bits and their LLRs. `encode` must exit with `status`.
fn sent(input: &[u8], options: &str, status: i32, words: &str) -> Desk {
    let desk = Desk::new();
    desk.write("in", input);
    desk.run(&format!("encode --packets {SMALL} {options} in sent")).exits(status).says(words);
    desk.run(&format!("channel {SMALL} --ebn0 3 sent llrs.f32")).exits(0);
    desk
}

#[test]
fn packets_of_any_port_come_back_on_port_0_and_other_commands_are_skipped() {
    let odd = b"\xC0\xC0\x01\x32\xC0\xDB\xDCport 12\xC0\x30\xDB\xDD\xDB\xDC\xC0\xFF\xC0\x00\xC0";
    let desk = sent(&[&odd[..], &kiss([1, 65_535, 200])].concat(), "--spread 4", 0, "");
    desk.run(&format!("decode --packets {SMALL} --spread 4 llrs.f32 out")).exits(0).quietly();
    let expected =
        [kiss_frame(b"port 12"), b"\xC0\x00\xDB\xDD\xDB\xDC\xC0".into(), kiss([1, 65_535, 200])];
    assert!(desk.read("out") == expected.concat());
}

#[test]
fn bad_kiss_is_named_by_its_place_and_the_packets_before_it_are_sent() {
    let good = kiss([300, 40]);
    let at = good.len();
    for (bad, words) in [
        (b"\x00ab\xDBc\xC0".to_vec(), format!("at byte {}, packet 3 has the escape", at + 3)),
        (b"\x00abc".to_vec(), format!("at byte {at}, packet 3 is cut")),
        (kiss([65_536, 5]), format!("at byte {}, packet 3 is too long", at + 1)),
        (kiss([400_000]), "packet 3 is too long".into()),
    ] {
        let desk = sent(&[&good[..], &bad].concat(), "", 2, &words);
        desk.run(&format!("decode --packets {SMALL} llrs.f32 out")).exits(0);
        assert!(desk.read("out") == good, "{words}");
    }
    sent(b"a plain file", "", 2, "does not start with 0xC0");
}

#[test]
fn a_loss_is_counted_and_a_late_start_is_none() {
    let desk = sent(&kiss(200..300), "", 0, "");
    let (decode, mut llrs) = (format!("decode --packets {SMALL} heard.f32 out"), desk.llrs());
    desk.write_llrs("heard.f32", llrs[5 * SUB_BLOCK..].iter().copied());
    desk.run(&decode).exits(0).says("23 packets were sent before");
    assert!(desk.read("out") == kiss(223..300));
    desk.write_llrs("heard.f32", llrs[..26 * SUB_BLOCK].iter().copied());
    desk.run(&decode).exits(1).says("the end of a transmission is missing");
    llrs.drain(13 * SUB_BLOCK..26 * SUB_BLOCK);
    desk.write_llrs("heard.f32", llrs);
    desk.run(&decode).exits(1).says("packets were lost");
    desk.run("decode --packets --preset small --rate 3/4 llrs.f32 out")
        .exits(1)
        .says("options differ");
    desk.run(&format!("{decode} --two-way")).exits(2).says("one way");

    let file = Desk::with_stream(SMALL, 3000, 3.0);
    file.run(&format!("decode --packets {SMALL} llrs.f32 out"))
        .exits(1)
        .says("leave out --packets");
}

#[test]
fn the_layer_takes_at_most_three_percent_of_the_payload() {
    let desk = Desk::new();
    desk.write("in", kiss([200; 5000]));
    desk.run("encode --packets --preset small --length 10000 in sent").exits(0);
    let payload_bytes = (desk.read("sent").len() / 1024 - 3) * 478;
    assert!(5000.0 * 200.0 / payload_bytes as f64 >= 0.97, "{payload_bytes}");
}

#[test]
fn one_packet_comes_through_pipes_that_stay_open() {
    let desk = Desk::new();
    let lines = ["encode --packets --fill", "channel --ebn0 3", "decode --packets"];
    let mut children: Vec<std::process::Child> = Vec::new();
    for line in lines {
        let input =
            children.last_mut().map_or(Stdio::piped(), |last| last.stdout.take().unwrap().into());
        let mut command = desk.command(&format!("{line} --preset small - -"));
        children.push(command.stdin(input).stdout(Stdio::piped()).spawn().unwrap());
    }
    let (frame, mut input) = (kiss([50]), children[0].stdin.take().unwrap());
    input.write_all(&frame).unwrap();
    let mut heard = vec![0; frame.len()];
    children[2].stdout.as_mut().unwrap().read_exact(&mut heard).unwrap();
    assert_eq!(heard, frame);
    drop(input);
    children.iter_mut().for_each(|child| assert!(child.wait().unwrap().success()));
}

#[test]
fn small_goes_through_send_and_receive_at_its_own_size() {
    let desk = Desk::new();
    desk.write("data", random_bytes(900));
    desk.run("send --preset small --modulation qpsk data sent.cf32").exits(0);
    desk.run("channel --esn0 3 sent.cf32 heard.cf32").exits(0);
    for options in ["", "--preset small"] {
        desk.run(&format!("receive {options} heard.cf32 out")).exits(0).says("B=1024");
        assert!(desk.read("out") == desk.read("data"));
    }
}

#[test]
fn a_preset_with_a_bound_on_its_work_does_not_mend() {
    let desk = Desk::new();
    let simulate =
        |options: &str| desk.run(&format!("simulate --ebn0 3 --max-bits 1e4 --json {options}"));
    let mends = |options: &str| simulate(options).json()[0]["receiver"].get("reach").is_some();
    assert!(mends("--preset fast") && mends("--preset small --two-way"));
    assert!(!mends("--preset small") && !mends("--preset fast --max-updates 40"));
    simulate("--preset fast --max-updates 40 --two-way")
        .exits(2)
        .says("--max-updates needs one-way");
    simulate("--outer --max-updates 40").exits(0).says("does not bound the work of mending");
}

#[test]
fn design_names_what_needs_the_least_signal_within_limits() {
    let desk = Desk::new();
    let design = |options: &str| desk.run(&format!("design --json {options}")).json().remove(0);
    let mut needed_db = f64::INFINITY;
    for most in [40_000, 210_000, 1_000_000, 20_000_000] {
        let found = design(&format!("--max-ram {most}"));
        assert!(found["workspace_bytes"].number() <= f64::from(most), "{most}");
        assert!(found["fit"]["ebn0_db"].number() < needed_db, "{most}");
        needed_db = found["fit"]["ebn0_db"].number();
        // What it names delivers there.
        let options = found["fit"]["options"].as_str().unwrap();
        let ebn0_db = needed_db - found["termination_loss_db"].number();
        let run = desk.run(&format!(
            "simulate {options} --one-way --ebn0={ebn0_db:.2} --max-bits 2e6 --json"
        ));
        assert_eq!(run.json()[0]["bit_errors"], 0, "{options}");
    }
    assert_eq!(design("--max-ram 2e7")["fit"]["is_measured"], true);
    let quick = design("--rate 3/4 --max-latency 9000");
    assert!(quick["latency_bits"].number() <= 9000.0);
    assert_eq!(quick["fit"]["is_measured"], false);
    desk.run("design --max-ram 100").exits(2).says("nothing fits");
    assert_eq!(
        design("--preset fast --schedule fixed --max-updates 13")["receiver"]["schedule"],
        "fixed"
    );
}
