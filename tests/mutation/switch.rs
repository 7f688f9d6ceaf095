//! Turns on the mutant that `MUTANT=site:number` names. Without it, prints each site when it is first reached.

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
    let choice = match std::env::var("MUTANT") {
        Ok(wanted) => wanted.strip_prefix(&format!("{site}:")).map_or(0, |number| number.parse().unwrap()),
        Err(_) => {
            eprintln!("reached site {site}");
            0
        }
    };
    CHOICES[site].store(choice, Relaxed);
    choice
}
