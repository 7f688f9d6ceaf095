//! Turns on the mutants that `MUTANTS=site:number,…` names, and lists the sites that are reached in the file `REACHED`.

use std::io::Write;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

const UNSEEN: u32 = u32::MAX;

static CHOICES: [AtomicU32; 1 << 14] = [const { AtomicU32::new(UNSEEN) }; 1 << 14];

#[inline(always)]
pub fn at(site: usize) -> u32 {
    match CHOICES[site].load(Relaxed) {
        UNSEEN => choose(site),
        choice => choice,
    }
}

#[cold]
fn choose(site: usize) -> u32 {
    let list = std::fs::File::options().append(true).open(std::env::var("REACHED").unwrap());
    // A test of full disks leaves no room for this.
    let _ = list.unwrap().write_all(format!("{site}\n").as_bytes());
    let (wanted, prefix) = (std::env::var("MUTANTS").unwrap(), format!("{site}:"));
    let choice = wanted.split(',').find_map(|own| own.strip_prefix(&prefix)).map_or(0, |number| number.parse().unwrap());
    CHOICES[site].store(choice, Relaxed);
    choice
}
