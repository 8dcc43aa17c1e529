//! Puts the memory map where the linker finds it, and turns a golden set into bytes.

use std::path::Path;
use std::{env, fs};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let out = env::var("OUT_DIR")?;
    fs::copy("memory.x", Path::new(&out).join("memory.x"))?;
    println!("cargo::rustc-link-search={out}");
    println!("cargo::rerun-if-changed=memory.x");
    for name in ["info", "code", "decisions", "llrs"] {
        let path = format!("../../fixtures/golden/fixed/{name}.hex");
        println!("cargo::rerun-if-changed={path}");
        let words: Result<Vec<u8>, _> =
            fs::read_to_string(path)?.lines().map(|line| u8::from_str_radix(line, 16)).collect();
        let mut bytes = words?;
        if name != "llrs" {
            bytes = bytes
                .chunks(8)
                .map(|bits| bits.iter().fold(0, |byte, bit| byte << 1 | bit))
                .collect();
        }
        fs::write(Path::new(&out).join(name), bytes)?;
    }
    Ok(())
}
