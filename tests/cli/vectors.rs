//! Golden sets: making them, replaying them, and finding what differs.

use crate::support::{Desk, finish, fixture};

const SET: &str =
    "vectors --blocks 33 --memory 2 --length 3 --ebn0 2 --trace --units 20 --total-bits 7";

fn files(desk: &Desk, folder: &str) -> Vec<(String, String)> {
    let mut names: Vec<String> = std::fs::read_dir(desk.path(folder))
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .collect();
    names.sort();
    names.into_iter().map(|name| (name.clone(), desk.text(&format!("{folder}/{name}")))).collect()
}

fn with_line_changed(text: &str, index: usize) -> String {
    let change = |(at, line): (usize, &str)| {
        format!("{:x}\n", u32::from_str_radix(line, 16).unwrap() ^ u32::from(at == index))
    };
    text.lines().enumerate().map(change).collect()
}

#[test]
fn the_stored_sets_and_the_self_test_pass() {
    let desk = Desk::new();
    assert!(desk.run("verify").exits(0).out.contains("match on scalar"));
    let sets: Vec<_> =
        std::fs::read_dir(fixture("golden")).unwrap().map(|entry| entry.unwrap().path()).collect();
    assert!(sets.len() >= 10);
    for set in sets {
        finish("verify", desk.command("verify").arg(set)).exits(0);
    }
}

#[test]
fn every_back_end_writes_the_same_files() {
    let desk = Desk::new();
    desk.run(&format!("{SET} --backend model model")).exits(0);
    for backend in bmst::options::Backend::available() {
        desk.run(&format!("{SET} --backend {} set", backend.name())).exits(0);
        assert!(files(&desk, "set") == files(&desk, "model"));
    }
}

#[test]
fn any_changed_cut_or_missing_file_is_pointed_at() {
    let desk = Desk::new();
    desk.run("interleaver --blocks 33 --memory 2 tables").exits(0);
    for interleaver in ["qc", "tables"] {
        desk.run(&format!("{SET} --interleaver {interleaver} set")).exits(0);
        for (name, text) in
            files(&desk, "set").into_iter().filter(|(name, _)| name.ends_with(".hex"))
        {
            let path = format!("set/{name}");
            let count = text.lines().count();
            for index in [0, count / 2, count - 1] {
                desk.write(&path, with_line_changed(&text, index));
                desk.run("verify set")
                    .exits(1)
                    .says(&format!("{name}, line {}:", index + 1))
                    .says("expected");
            }
            desk.write(&path, &text[..=text.trim_end().rfind('\n').unwrap()]);
            desk.run("verify set").exits(1).says(&format!("{name} is cut"));
            desk.write(&path, format!("{text}0\n"));
            desk.run("verify set").exits(1).says(&format!("{name} has more"));
            std::fs::remove_file(desk.path(&path)).unwrap();
            desk.run("verify set").exits(2).says(&format!("{name} is missing"));
            desk.write(&path, text);
        }
        desk.run("verify set").exits(0);
    }
}

#[test]
fn a_changed_cut_or_newer_manifest_is_named() {
    let desk = Desk::new();
    desk.run(&format!("{SET} set")).exits(0);
    let text = desk.text("set/manifest.json");
    let cases = [
        (text.replace("\"patience\": 8", "\"patience\": 9"), 1, "receiver.tuning.patience"),
        (text.replace("\"version\": 1", "\"version\": 99"), 2, "has version 99"),
        (text[..text.len() / 2].into(), 2, "is cut"),
    ];
    for (changed, status, cause) in cases {
        desk.write("set/manifest.json", changed);
        desk.run("verify set").exits(status).says(cause);
    }
}

#[test]
fn a_dump_is_compared_down_to_the_node_and_position() {
    let desk = Desk::new();
    desk.run(&format!("{SET} set")).exits(0);
    std::fs::create_dir(desk.path("dump")).unwrap();
    desk.run("verify set --dump dump").exits(2).says("holds none");
    let trace = desk.text("set/trace.hex");
    desk.write(
        "dump/trace.hex",
        format!("// 0x00000000\r\n@0\r\n{}", trace.to_uppercase().replace('\n', " \r\n")),
    );
    desk.run("verify set --dump dump").exits(0);
    // The first update has one edge, so three planes of 264. This is in the fifth.
    desk.write("dump/trace.hex", with_line_changed(&trace, 4 * 264 + 35));
    desk.run("verify set --dump dump")
        .exits(1)
        .says("sub-block 0, update 1, ")
        .says("position 35 (row 1, block 2): expected");
    desk.write("dump/trace.hex", "xx\n");
    desk.run("verify set --dump dump")
        .exits(1)
        .says("no hex word")
        .says("update 0, check node of layer 0");
}

#[test]
fn a_new_set_replaces_an_old_one_and_nothing_else() {
    let desk = Desk::new();
    desk.run(&format!("{SET} set")).exits(0);
    desk.write("set/notes.txt", "mine");
    desk.run("vectors --blocks 40 --ebn0 3 set").exits(0);
    assert!(!desk.path("set/trace.hex").exists() && desk.text("set/notes.txt") == "mine");
    std::fs::remove_file(desk.path("set/manifest.json")).unwrap();
    desk.run("vectors --blocks 40 --ebn0 3 set").exits(2).says("belongs to no intact set");
}

#[test]
fn a_dump_may_be_written_as_simulators_do() {
    let desk = Desk::new();
    desk.run("vectors --blocks 20 --memory 1 --length 1 --ebn0 3 --total-bits 6 --trace set")
        .exits(0);
    std::fs::create_dir(desk.path("dump")).unwrap();
    let text = desk.text("set/trace.hex");
    let values = || text.lines().map(|word| i64::from_str_radix(word, 16).unwrap() << 58 >> 58);
    let dump = |spell: &dyn Fn(i64) -> String, end: &str| {
        desk.write("dump/trace.hex", values().map(spell).collect::<String>() + end);
        desk.run("verify set --dump dump")
    };
    dump(&|value| format!("{:02x}\n", value as u8), "xx\nXX\n").exits(0);
    dump(&|value| format!("{:03x}// note\n", value & 0x3FF), "").exits(0);
    dump(&|value| format!("/* a\n b */{value:016x}/**/ "), "").exits(0);
    assert_eq!(dump(&|value| format!("{:04x}\n", value as u8), "").exits(1).out, "");
    dump(&|value| format!("{value:x}\n"), "xx\n00\n").exits(1).says("more than");
}

#[test]
fn extras_and_the_full_trace_are_right_and_checked_in_a_dump() {
    let desk = Desk::new();
    for schedule in ["lean", "wave"] {
        let options = "--outer --blocks 64 --memory 2 --length 6 --ebn0 6.5 --extras --full-trace";
        desk.run(&format!("vectors {options} --schedule {schedule} set")).exits(0);
        desk.run("verify set").exits(0);
        let words = |name: &str| -> Vec<u32> {
            desk.text(&format!("set/{name}.hex"))
                .lines()
                .map(|word| u32::from_str_radix(word, 16).unwrap())
                .collect()
        };
        let decisions = words("decisions");
        assert!(words("soft").iter().map(|soft| soft >> 7).eq(decisions.iter().copied()));
        let sent = words("outer_sent");
        let payload = sent.chunks(64).flat_map(|row| &row[..decisions.len() / 24]);
        assert!(payload.eq(&decisions) && words("tail") == [1]);
        for ((sent, heard), verdict) in
            sent.chunks(256).zip(words("outer_heard").chunks(256)).zip(words("verdicts").chunks(2))
        {
            assert!(verdict[0] == 1 && (verdict[1] == 0 || sent != heard));
        }
        let updates = words("updates");
        let kinds: std::collections::BTreeSet<u32> =
            updates.chunks(5).map(|update| update[1]).collect();
        assert_eq!(
            Vec::from_iter(kinds),
            if schedule == "lean" { &[0, 1, 4][..] } else { &[0, 1, 2, 3, 4] }
        );
        assert_eq!(words("schedule").len() / 9, updates.len() / 5);
    }
    for name in ["soft", "tail", "outer_sent", "outer_heard", "verdicts", "schedule"] {
        std::fs::create_dir(desk.path(name)).unwrap();
        desk.write(
            &format!("{name}/{name}.hex"),
            with_line_changed(&desk.text(&format!("set/{name}.hex")), 0),
        );
        desk.run(&format!("verify set --dump {name}"))
            .exits(1)
            .says(&format!("{name}.hex, line 1"));
    }
}

#[test]
fn soft_output_and_corrections_are_true_where_only_some_outer_words_pass() {
    let desk = Desk::new();
    let options = "--outer --code 16,15 --blocks 64100 --memory 0 --length 3 --ebn0 7.9 --iterations 1 --extras";
    desk.run(&format!("vectors {options} g")).exits(0);
    let (soft, decisions) = (desk.text("g/soft.hex"), desk.text("g/decisions.hex"));
    assert!(soft.lines().zip(decisions.lines()).all(|(soft, bit)| (soft >= "80") == (bit == "1")));
    let verdicts = desk.text("g/verdicts.hex");
    assert!(verdicts.lines().collect::<Vec<_>>().chunks(2).any(|pair| pair == ["0000", "0003"]));
}

#[test]
fn a_set_whose_rate_changes_is_the_same_on_every_back_end_and_decodes_to_its_data() {
    let desk = Desk::new();
    let set = "vectors --outer --blocks 200 --memory 2 --length 5 --rates 7,1,4 --ebn0 9 --trace --extras";
    desk.run(&format!("{set} --backend model model")).exits(0);
    for backend in bmst::options::Backend::available() {
        desk.run(&format!("{set} --backend {} set", backend.name())).exits(0);
        assert!(files(&desk, "set") == files(&desk, "model"));
    }
    assert_eq!(desk.text("set/rates.hex"), "7\n1\n4\n7\n1\n4\n7\n");
    assert!(desk.text("set/decisions.hex") == desk.text("set/info.hex"));
    assert!(desk.text("set/manifest.json").contains("\"version\": 4"));
    desk.run("verify set").exits(0);
    desk.write("set/rates.hex", with_line_changed(&desk.text("set/rates.hex"), 2));
    desk.run("verify set").exits(1).says("rates.hex");

    for (options, cause) in [
        ("--rates 4,8", "from 1 to 7, not 8"),
        ("--rates 0", "from 1 to 7, not 0"),
        ("--rates 1 --code 4,1+4,2", "is a product"),
        ("--rates 4,1 --outer --blocks 64", "blocks"),
    ] {
        desk.run(&format!("vectors --ebn0 3 {options} other")).exits(2).says(cause);
    }
}
